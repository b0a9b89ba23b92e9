import type { ConeProgram } from "../../canon/program.js";
import { forEachEntry, mirrored } from "../../linalg/algebra.js";
import { CompensatedSums } from "../../linalg/compensated.js";
import { denseMatrix, type SparseMatrix } from "../../linalg/matrix.js";
import { fromTriplets, toSparse, transposeSparse } from "../../linalg/sparse.js";
import type { Dependence, Relation } from "./dependence.js";

/** The change of variables x = Tξ, where T is the identity but for the column of each relation, which is that relation. */
export interface Separation {
  readonly source: ConeProgram;
  readonly program: ConeProgram;
  readonly dependences: readonly Dependence[];
}

/** The work spent on rounding a point, in products, and the error at which it stops, as a share of the point's own size. */
const ROUNDING_WORK = 1e5;
const MOST_NUDGES = 4000;
const WELL_ROUNDED = 1e-12;

function usable({ relations }: Dependence): Relation[] {
  return relations.filter(({ isLost }) => !isLost);
}

/** The stored columns of M·T, which keep their digits however much cancels. */
function timesBasis(matrix: SparseMatrix, dependences: readonly Dependence[]): SparseMatrix {
  const [rows, columns, values]: number[][] = [[], [], []];
  const put = (i: number, j: number, value: number): void => {
    rows.push(i);
    columns.push(j);
    values.push(value);
  };
  const isReplaced = new Uint8Array(matrix.cols);
  const sums = new CompensatedSums(matrix.rows);
  for (const dependence of dependences) {
    const group = dependence.columns;
    const touched = new Set(group.flatMap((j) => [...matrix.index.subarray(matrix.start[j], matrix.start[j + 1])]));
    for (const { column, weights } of usable(dependence)) {
      isReplaced[group[column]] = 1;
      weights.forEach((weight, k) => weight !== 0 && sums.addColumn(matrix, group[k], weight));
      for (const i of touched) {
        put(i, group[column], sums.value(i));
        sums.restart(i);
      }
    }
  }
  forEachEntry(matrix, (i, j, value) => isReplaced[j] || put(i, j, value));
  return fromTriplets(matrix.rows, matrix.cols, rows, columns, values);
}

function upperTriangle(matrix: SparseMatrix): SparseMatrix {
  const [rows, columns, values]: number[][] = [[], [], []];
  forEachEntry(matrix, (i, j, value) => i <= j && (rows.push(i), columns.push(j), values.push(value)));
  return fromTriplets(matrix.rows, matrix.cols, rows, columns, values);
}

export function separate(source: ConeProgram, dependences: readonly Dependence[]): Separation {
  const times = (matrix: SparseMatrix): SparseMatrix => timesBasis(matrix, dependences);
  const c = new Float64Array(source.c.length);
  forEachEntry(times(toSparse(denseMatrix(1, c.length, source.c))), (_, j, value) => (c[j] = value));
  const P = upperTriangle(times(transposeSparse(times(mirrored(source.P)))));
  const rows = transposeSparse(times(transposeSparse(source.rows)));
  return { source, dependences, program: { ...source, P, c, rows } };
}

/**
 * Tξ for one group, and how far rounding it moves the rows. Each entry is rounded before the entries that can make up
 * for that (Babai's nearest plane). The first is moved by `nudge` units in its last place.
 */
function roundGroup(dependence: Dependence, xi: Float64Array, nudge: number): { x: Float64Array; error: number } {
  const sums = new CompensatedSums(xi);
  let error = 0;
  usable(dependence)
    .reverse()
    .forEach(({ column, weights, length }, place) => {
      const exact = sums.value(column);
      const rounded = place === 0 ? exact * (1 + nudge * Number.EPSILON) : exact;
      const moved = rounded - exact - sums.remainder(column);
      weights.forEach((weight, k) => {
        if (k !== column) sums.add(k, weight, xi[column]);
        sums.add(k, weight, moved);
      });
      sums.restart(column, rounded);
      error += Math.abs(moved) * length;
    });
  dependence.lengths.forEach((length, k) => (error += Math.abs(sums.remainder(k)) * length));
  return { x: sums.values(), error };
}

/** x = Tξ. The last digit of a large intercept can be worth more than the tolerance, so a few nearby roundings are tried. */
export function fromSeparated({ dependences }: Separation, xi: Float64Array): Float64Array {
  const x = xi.slice();
  for (const dependence of dependences) {
    const { columns, lengths, relations } = dependence;
    const own = Float64Array.from(columns, (j) => xi[j]);
    const ownLengths = [...lengths];
    for (const { column, length } of usable(dependence)) ownLengths[column] = length;
    const size = ownLengths.reduce((total, length, k) => total + length * Math.abs(own[k]), 0);
    const nudges = Math.min(MOST_NUDGES, ROUNDING_WORK / (relations.length * columns.length * dependences.length));
    let best = roundGroup(dependence, own, 0);
    for (let nudge = 1; nudge <= nudges && best.error > WELL_ROUNDED * size; nudge++) {
      const other = roundGroup(dependence, own, nudge);
      if (other.error < best.error) best = other;
    }
    columns.forEach((j, k) => (x[j] = best.x[k]));
  }
  return x;
}
