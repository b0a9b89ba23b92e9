import type { ConeProgram, Sizes } from "../../canon/program.js";
import { mirrored } from "../../linalg/algebra.js";
import { sparseMatrix, type SparseMatrix } from "../../linalg/matrix.js";
import { transposeSparse } from "../../linalg/sparse.js";
import { lengthOf } from "../../linalg/vector.js";
import { columnGroups } from "./column-groups.js";
import { findRelations, type Block, type Relation } from "./orthogonalize.js";

/** Columns of a program that nearly cancel. The relations count places in `columns`, whose lengths are `lengths`. */
export interface Dependence {
  readonly columns: readonly number[];
  readonly lengths: readonly number[];
  readonly relations: readonly Relation[];
}

/**
 * How much each row counts: `y` for the rows of G, and `x` for those of P, so that all are in the units of the costs.
 * A column whose `shared.x` is 0 is left out.
 */
export interface Weighting {
  readonly shared: Sizes;
  /** For a row in which just one column of a group stands, such as a bound or a ridge. */
  readonly alone: Sizes;
}

/** The rows of G that count, then those of P, then the costs. */
function stackRows({ rows, P, c }: ConeProgram, { x, y }: Sizes): SparseMatrix {
  const curvature = mirrored(P);
  const capacity = rows.values.length + curvature.values.length + c.length;
  const [index, values] = [new Int32Array(capacity), new Float64Array(capacity)];
  const start = new Int32Array(y.length + x.length + 2);
  let [count, row] = [0, 0];
  const put = (j: number, value: number): void => {
    if (x[j] === 0 || value === 0) return;
    index[count] = j;
    values[count++] = value;
  };
  const append = (matrix: SparseMatrix, weights: Float64Array): void => {
    for (let i = 0; i < weights.length; i++) {
      for (let p = matrix.start[i]; weights[i] > 0 && p < matrix.start[i + 1]; p++)
        put(matrix.index[p], matrix.values[p]);
      start[++row] = count;
    }
  };
  append(rows, y);
  append(curvature, x);
  for (let j = 0; j < c.length; j++) put(j, c[j]);
  start[++row] = count;
  return sparseMatrix(c.length, row, start, index.subarray(0, count), values.subarray(0, count));
}

function weightOf({ x, y }: Sizes, row: number): number {
  return row < y.length ? y[row] : row < y.length + x.length ? x[row - y.length] : 1;
}

/** A row holds a column if it has this share of the column's largest entry. */
const HOLDS = 0.05;

/** A column that stands alone in a row that holds it cannot cancel. Once it is gone, others may stand alone. */
function heldColumns(rows: SparseMatrix, { cols, start, index, values }: SparseMatrix, alone: Sizes): Uint8Array {
  const isHeld = new Uint8Array(cols);
  const left = new Int32Array(rows.cols);
  const singles: number[] = [];
  for (let i = 0; i < rows.cols; i++) if ((left[i] = rows.start[i + 1] - rows.start[i]) === 1) singles.push(i);
  const largest = new Float64Array(cols);
  for (let j = 0; j < cols; j++)
    for (let p = start[j]; p < start[j + 1]; p++)
      largest[j] = Math.max(largest[j], Math.abs(values[p]) * weightOf(alone, index[p]));
  for (const i of singles) {
    if (left[i] !== 1) continue;
    let q = rows.start[i];
    while (isHeld[rows.index[q]]) q += 1;
    const j = rows.index[q];
    if (!(Math.abs(rows.values[q]) * weightOf(alone, i) > HOLDS * largest[j])) continue;
    isHeld[j] = 1;
    for (let p = start[j]; p < start[j + 1]; p++) if (--left[index[p]] === 1) singles.push(index[p]);
  }
  return isHeld;
}

/** `places` is −1 for every row, before and after. */
function blockOf(all: SparseMatrix, group: readonly number[], weighting: Weighting, places: Int32Array): Block {
  const start = new Int32Array(group.length + 1);
  group.forEach((j, k) => (start[k + 1] = start[k] + all.start[j + 1] - all.start[j]));
  const [index, values] = [new Int32Array(start[group.length]), new Float64Array(start[group.length])];
  const [touched, weights]: number[][] = [[], []];
  let count = 0;
  for (const j of group) {
    for (let p = all.start[j]; p < all.start[j + 1]; p++) {
      const i = all.index[p];
      const isNew = places[i] < 0;
      if (isNew) places[i] = touched.push(i) - 1;
      weights[places[i]] = weightOf(isNew ? weighting.alone : weighting.shared, i);
      index[count] = places[i];
      values[count++] = all.values[p];
    }
  }
  for (const i of touched) places[i] = -1;
  return {
    matrix: sparseMatrix(touched.length, group.length, start, index, values),
    weights: Float64Array.from(weights),
  };
}

/** Directions along which a program changes far less than along any of their columns. No column is in two of them. */
export function findDependences(program: ConeProgram, weighting: Weighting): Dependence[] {
  const rows = stackRows(program, weighting.shared);
  const all = transposeSparse(rows);
  const isTaken = heldColumns(rows, all, weighting.alone);
  const places = new Int32Array(all.rows).fill(-1);
  const found: Dependence[] = [];
  for (const columns of columnGroups(rows, all, isTaken)) {
    const block = blockOf(all, columns, weighting, places);
    const relations = findRelations(block);
    if (relations.length === 0) continue;
    const { start, index, values } = block.matrix;
    const weighed = values.map((entry, p) => entry * block.weights[index[p]]);
    found.push({ columns, relations, lengths: columns.map((_, k) => lengthOf(weighed, start[k], start[k + 1])) });
    for (const j of columns) isTaken[j] = 1;
  }
  return found;
}
