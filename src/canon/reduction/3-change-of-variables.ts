import type { Cone } from "../../cones/cone.js";
import { forEachCone } from "../../cones/product.js";
import { denseMatrix, sparseMatrix, type DenseMatrix, type SparseMatrix } from "../../linalg/matrix.js";
import { rowBasis, type Basis } from "../../linalg/row-basis.js";
import { triangleSize } from "../../linalg/triangle.js";
import {
  columnLengths,
  divideByTriangle,
  emptyTriangle,
  solveTriangle,
  upperRow,
  type UpperTriangle,
} from "../../linalg/upper.js";
import { dot, largestSize } from "../../linalg/vector.js";
import type { ConeProgram, Point, Sizes, Step } from "../program.js";

/** A cone whose body, the rows from `first` up to `end`, is Ωx + h over the variables `columns`, with Ω square and upper triangular. */
export interface Ellipsoid {
  readonly first: number;
  readonly end: number;
  readonly columns: Int32Array;
  /** The place of each variable among `columns`, or −1. */
  readonly placeOf: Int32Array;
  /** The other rows that have any of these variables. */
  readonly touching: readonly number[];
}

export interface VariableChange extends Step {
  readonly ellipsoid: Ellipsoid;
  /** How many new variables stand for x̃: fewer than it has entries if it is confined to a subspace. */
  readonly rank: number;
}

const SMALLEST_WORTH_CHANGING = 16;
/** Ω is well conditioned if each pivot is at least this share of its column. */
const WEAKEST_PIVOT = 1e-3;

function ellipsoidAt({ rows: { start, index }, c, h }: ConeProgram, first: number, end: number): Ellipsoid | undefined {
  const columns = new Int32Array(end - first);
  const placeOf = new Int32Array(c.length).fill(-1);
  for (let k = 0; k < columns.length; k++) {
    columns[k] = index[start[first + k]];
    if (start[first + k] === start[first + k + 1] || (k > 0 && columns[k] <= columns[k - 1])) return undefined;
    placeOf[columns[k]] = k;
  }
  // The columns of a row rise, so among consecutive variables only its last can lie outside.
  const isRun = columns[columns.length - 1] - columns[0] === columns.length - 1;
  for (let i = first; i < end; i++)
    for (let p = isRun ? start[i + 1] - 1 : start[i]; p < start[i + 1]; p++)
      if (placeOf[index[p]] < 0) return undefined;
  const touching: number[] = [];
  for (let i = 0; i < h.length; i++) {
    let p = i >= first && i < end ? start[i + 1] : start[i];
    while (p < start[i + 1] && placeOf[index[p]] < 0) p += 1;
    if (p < start[i + 1]) touching.push(i);
  }
  return { first, end, columns, placeOf, touching };
}

/** The cone with the most entries, if its body is a square triangle. */
export function findEllipsoid(program: ConeProgram): Ellipsoid | undefined {
  const { start } = program.rows;
  let [first, end] = [0, 0];
  forEachCone(program.cones, ({ family, legs }, top, bottom) => {
    const body = top + legs.length;
    if (family.isQuadratic && start[bottom] - start[body] > start[end] - start[first]) [first, end] = [body, bottom];
  });
  return end > first ? ellipsoidAt(program, first, end) : undefined;
}

/** Writes the coefficients of row i on the ellipsoid's variables, from the place `from` on. */
function gatherRow(
  { start, index, values }: SparseMatrix,
  i: number,
  placeOf: Int32Array,
  target: Float64Array,
  from: number,
): void {
  for (let p = start[i], end = start[i + 1]; p < end; p++) {
    const place = placeOf[index[p]];
    if (place >= 0) target[place - from] = values[p];
  }
}

/** Ω. Where it has no zeros, the program's rows hold it as it is. */
function omegaOf(rows: SparseMatrix, { first, end, placeOf }: Ellipsoid): UpperTriangle {
  const [order, values] = [end - first, rows.values.subarray(rows.start[first], rows.start[end])];
  if (values.length === triangleSize(order)) return { order, values };
  const omega = emptyTriangle(order);
  for (let k = 0; k < order; k++) gatherRow(rows, first + k, placeOf, upperRow(omega, k), k);
  return omega;
}

/** The other rows, and last the objective, over the ellipsoid's variables. */
function otherRows({ rows, c }: ConeProgram, { columns, placeOf, touching }: Ellipsoid): DenseMatrix {
  const result = denseMatrix(touching.length + 1, columns.length);
  touching.forEach((i, k) => gatherRow(rows, i, placeOf, result.values.subarray(k * columns.length), 0));
  columns.forEach((j, k) => (result.values[touching.length * columns.length + k] = c[j]));
  return result;
}

/** Whether x̃ = Ωx lowers the work: every row that touches x becomes dense, and Ω becomes the identity. */
export function isWorthChanging({ rows, P }: ConeProgram, ellipsoid: Ellipsoid): boolean {
  const { first, end, columns, placeOf, touching } = ellipsoid;
  const size = columns.length;
  const before = touching.reduce(
    (count, i) => count + rows.start[i + 1] - rows.start[i],
    rows.start[end] - rows.start[first],
  );
  const after = (touching.length + 1) * Math.min(size, touching.length + 1);
  const isDense = 8 * (rows.start[end] - rows.start[first]) > size * size;
  if (size < SMALLEST_WORTH_CHANGING || !isDense || after > 0.8 * before) return false;
  if (columns.some((j) => P.start[j] < P.start[j + 1]) || P.index.some((j) => placeOf[j] >= 0)) return false;
  return columnLengths(omegaOf(rows, ellipsoid)).every(
    (length, k) => Math.abs(rows.values[rows.start[first + k]]) >= WEAKEST_PIVOT * length,
  );
}

/** Writes a row that begins at the column `first` from the place `at` on, and returns the next place. */
function putNonzeros(row: Float64Array, first: number, index: Int32Array, values: Float64Array, at: number): number {
  for (let k = 0; k < row.length; k++) {
    if (row[k] === 0) continue;
    index[at] = first + k;
    values[at++] = row[k];
  }
  return at;
}

/** The rows over the variables that stay, followed by ξ. The body is ξ itself. */
function changedRows(
  { rows: { start, index, values }, h }: ConeProgram,
  ellipsoid: Ellipsoid,
  kept: Int32Array,
  dense: DenseMatrix,
  size: number,
): SparseMatrix {
  const { first, end, touching } = ellipsoid;
  const rank = dense.cols;
  const others = size > rank ? start[h.length] - (start[end] - start[first]) : 0;
  const capacity = others + dense.values.length + rank;
  const [starts, indices, weights] = [
    new Int32Array(h.length - (end - first) + rank + 1),
    new Int32Array(capacity),
    new Float64Array(capacity),
  ];
  let [count, row, next] = [0, 0, 0];
  for (let i = 0; i < h.length; i++) {
    if (i >= first + rank && i < end) continue;
    if (i >= first && i < end) {
      indices[count] = size - rank + i - first;
      weights[count++] = 1;
    } else if (size > rank) {
      for (let p = start[i]; p < start[i + 1]; p++) {
        if (kept[index[p]] < 0 || values[p] === 0) continue;
        indices[count] = kept[index[p]];
        weights[count++] = values[p];
      }
    }
    if (touching[next] === i)
      count = putNonzeros(dense.values.subarray(next * rank, ++next * rank), size - rank, indices, weights, count);
    starts[++row] = count;
  }
  return sparseMatrix(size, row, starts, indices.subarray(0, count), weights.subarray(0, count));
}

/**
 * Step 3. Rewrites the program over x̃ = Ωx + h: c̃ = Ω⁻ᵀc and Ã = AΩ⁻¹, by triangular solves. With `mayShrink`, x̃ is
 * confined to the span of the other rows.
 */
export function changeVariables(program: ConeProgram, ellipsoid: Ellipsoid, mayShrink: boolean): VariableChange {
  const { first, end, columns, placeOf, touching } = ellipsoid;
  const omega = omegaOf(program.rows, ellipsoid);
  const centre = program.h.slice(first, end);
  const B = otherRows(program, ellipsoid);
  divideByTriangle(B, omega);
  // Nothing but the ball sees the part of x̃ that is orthogonal to the rows B, so that part is 0.
  const basis: Basis = mayShrink && B.rows < 0.75 * B.cols ? rowBasis(B) : { rows: B, expand: (xi) => xi };
  const rank = basis.rows.cols;
  const dropped = columns.length - rank;
  const staying = Int32Array.from(placeOf.keys()).filter((j) => placeOf[j] < 0);
  const kept = new Int32Array(placeOf.length).fill(-1);
  staying.forEach((j, k) => (kept[j] = k));
  const size = staying.length + rank;

  const shiftOf = (k: number): number => dot(B.values.subarray(k * B.cols, (k + 1) * B.cols), centre);
  const shifted = program.h.slice().fill(0, first, end);
  touching.forEach((i, k) => (shifted[i] -= shiftOf(k)));
  const spliceBody = (values: Float64Array, length: number, body: Float64Array): Float64Array => {
    const result = new Float64Array(values.length - length + body.length);
    result.set(values.subarray(0, first));
    result.set(body, first);
    result.set(values.subarray(first + length), first + body.length);
    return result;
  };
  const c = new Float64Array(size);
  staying.forEach((j, k) => (c[k] = program.c[j]));
  c.set(basis.rows.values.subarray(touching.length * rank), staying.length);
  const pStart = Int32Array.from({ length: size + 1 }, (_, k) => program.P.start[staying[k] ?? placeOf.length]);
  let row = program.cones.zero + program.cones.nonnegative;
  const shortened = (cone: Cone): Cone =>
    (row += cone.size) === end ? cone.family.ofSize(cone.size - dropped, []) : cone;
  const changed: ConeProgram = {
    P: sparseMatrix(
      size,
      size,
      pStart,
      program.P.index.map((j) => kept[j]),
      program.P.values,
    ),
    c,
    offset: program.offset - shiftOf(touching.length),
    rows: changedRows(program, ellipsoid, kept, basis.rows, size),
    h: spliceBody(shifted, end - first, new Float64Array(rank)),
    cones: { ...program.cones, curved: program.cones.curved.map(shortened) },
  };

  const scatter = (values: Float64Array, inside: Float64Array): Float64Array =>
    Float64Array.from(placeOf, (place, j) => (place < 0 ? values[kept[j]] : inside[place]));
  const backRows = (values: Float64Array): Float64Array =>
    spliceBody(values, rank, basis.expand(values.slice(first, first + rank)));
  const back = ({ x, y, s }: Point, weight: 0 | 1): Point => {
    const image = basis.expand(x.slice(staying.length)).map((entry, k) => entry - weight * centre[k]);
    return { x: scatter(x, solveTriangle(omega, image)), y: backRows(y), s: backRows(s) };
  };
  let lengths: Float64Array | undefined;
  const backSizes = ({ x, y }: Sizes): Sizes => {
    const typical = largestSize(x.subarray(staying.length)) / Math.sqrt(columns.length / (rank || 1));
    const body = new Float64Array(columns.length).fill(largestSize(y.subarray(first, first + rank)));
    return {
      x: scatter(
        x,
        (lengths ??= columnLengths(omega)).map((length) => typical / length),
      ),
      y: spliceBody(y, rank, body),
    };
  };
  const rowOf = (i: number): number => (i < first + rank ? i : i < end ? -1 : i - dropped);
  return { program: changed, back, backSizes, rowOf, ellipsoid, rank };
}
