import type { SparseMatrix } from "../../../linalg/matrix.js";
import { fromTriplets } from "../../../linalg/sparse.js";
import type { ScsPoint, ScsProblem } from "../../problem.js";
import { blocksOf, rowLengths, type Recast } from "./blocks.js";

const NONE = -1;

/** The dual problem. Its optimum plus `offset` is minus that of the primal. */
export interface Dual extends Recast {
  readonly offset: number;
}

/**
 * For each variable, the place in A of an entry that is alone in a row of a semidefinite or nonnegative cone, or NONE.
 * The largest block has the first claim.
 */
function findPivots(problem: ScsProblem): Int32Array {
  const { A, cones } = problem;
  const lengths = rowLengths(problem);
  const claim = new Int32Array(A.rows).fill(1, cones.zero, cones.zero + cones.nonnegative);
  for (const { order, start, end } of blocksOf(problem)) claim.fill(order, start, end);
  const pivots = new Int32Array(A.cols).fill(NONE);
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.start[j], best = 0; p < A.start[j + 1]; p++) {
      const row = A.index[p];
      if (lengths[row] === 1 && claim[row] > best && A.values[p] !== 0) [pivots[j], best] = [p, claim[row]];
    }
  }
  return pivots;
}

function forEachEntry(
  { cols, start, index, values }: SparseMatrix,
  visit: (i: number, j: number, value: number) => void,
): void {
  for (let j = 0; j < cols; j++) for (let p = start[j]; p < start[j + 1]; p++) visit(index[p], j, values[p]);
}

/** The order of the Schur complement in each form: how many of its variables stand in a semidefinite cone. */
export function schurOrders(
  problem: ScsProblem,
  absent: readonly number[],
): { readonly primal: number; readonly dual: number } {
  const { A, P } = problem;
  const pivots = findPivots(problem);
  const [inBlock, ofX, ofW] = [A.rows, A.cols, A.cols].map((length) => new Uint8Array(length));
  for (const { start, end } of blocksOf(problem)) inBlock.fill(1, start, end);
  const ofY = inBlock.slice();
  const isPivotInBlock = (j: number): boolean => pivots[j] !== NONE && inBlock[A.index[pivots[j]]] === 1;
  forEachEntry(A, (i, j) => {
    ofX[j] |= inBlock[i];
    if (isPivotInBlock(j)) ofY[i] = 1;
  });
  forEachEntry(P, (i, j) => {
    if (isPivotInBlock(j)) ofW[i] = 1;
    if (isPivotInBlock(i)) ofW[j] = 1;
  });
  for (const p of pivots) if (p !== NONE) ofY[A.index[p]] = 0;
  for (const row of absent) ofY[row] = 0;
  const count = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);
  return { primal: count(ofX), dual: count(ofY) + count(ofW) };
}

/** The cones before this row are their own duals. */
function firstTriple({ b, cones }: Pick<ScsProblem, "b" | "cones">): number {
  return b.length - 3 * (cones.exponential + cones.power.length);
}

/** Visits the entries of the M that maps the duals of the other cones onto them, or those of its inverse. */
function forEachOfMap(
  { b, cones }: ScsProblem,
  isInverse: boolean,
  visit: (i: number, j: number, value: number) => void,
): void {
  let row = firstTriple({ b, cones });
  for (let k = 0; k < cones.exponential; k++, row += 3) {
    // M takes (u, v, w) to (u − v, −u, w).
    if (isInverse) visit(row + 1, row + 1, -1);
    else visit(row, row, 1);
    visit(row, row + 1, -1);
    visit(row + 1, row, -1);
    visit(row + 2, row + 2, 1);
  }
  for (const alpha of cones.power) {
    for (const weight of [alpha, 1 - alpha, 1]) visit(row, row++, isInverse ? weight : 1 / weight);
  }
}

/**
 * Minimize ½w'Pw + b'y with Pw + A'y + c = 0 and y in the dual cones. The equation of a variable with a pivot is solved
 * for the y of the pivot's row, so a matrix variable with few equalities becomes an inequality in few variables. The
 * `absent` rows have no y.
 */
export function dualOf(problem: ScsProblem, absent: readonly number[]): Dual {
  const { P, c, A, b, cones } = problem;
  const [n, m, pivots] = [c.length, b.length, findPivots(problem)];
  const [ofY, ofW] = [new Int32Array(m), new Int32Array(n).fill(NONE)];
  let count = 0;
  for (const p of pivots) if (p !== NONE) ofY[A.index[p]] = NONE;
  for (const row of absent) ofY[row] = NONE;
  for (let i = 0; i < m; i++) if (ofY[i] !== NONE) ofY[i] = count++;
  forEachEntry(P, (i, j) => (ofW[i] = ofW[j] = 0));
  for (let j = 0; j < n; j++) if (ofW[j] !== NONE) ofW[j] = count++;

  // The equations without a pivot come first, and then the rows of the cones, each moved down by `shift`.
  const zero = pivots.filter((p) => p === NONE).length;
  const shift = zero - cones.zero;
  let equation = 0;
  const rowOf = pivots.map((p) => (p === NONE ? equation++ : A.index[p] + shift));
  const divisor = (j: number): number => (pivots[j] === NONE ? 1 : A.values[pivots[j]]);
  const costOf = (j: number): number => (pivots[j] === NONE ? 0 : -b[A.index[pivots[j]]] / divisor(j));
  const [cost, bounds] = [new Float64Array(count), new Float64Array(m + shift)];
  const [rows, columns, values, firsts, seconds, curvatures]: number[][] = [[], [], [], [], [], []];
  const addToEquation = (j: number, variable: number, value: number): void => {
    rows.push(rowOf[j]);
    columns.push(variable);
    values.push(value / divisor(j));
    cost[variable] += costOf(j) * value;
  };
  forEachEntry(A, (i, j, value) => ofY[i] !== NONE && addToEquation(j, ofY[i], value));
  forEachEntry(P, (i, j, value) => {
    addToEquation(j, ofW[i], value);
    if (i !== j) addToEquation(i, ofW[j], value);
    firsts.push(ofW[i]);
    seconds.push(ofW[j]);
    curvatures.push(value);
  });
  const addToCone = (i: number, j: number, value: number): void => {
    rows.push(i + shift);
    columns.push(ofY[j]);
    values.push(-value);
  };
  const triples = firstTriple(problem);
  for (let i = cones.zero; i < triples; i++) if (ofY[i] !== NONE) addToCone(i, i, 1);
  forEachOfMap(problem, false, addToCone);
  let offset = 0;
  for (let i = 0; i < m; i++) if (ofY[i] !== NONE) cost[ofY[i]] += b[i];
  for (let j = 0; j < n; j++) {
    bounds[rowOf[j]] = -c[j] / divisor(j);
    offset += costOf(j) * c[j];
  }

  /** Slacks and duals change places. Both are read from inside the cones. */
  const back = (point: ScsPoint): ScsPoint => {
    const [x, y, s] = [new Float64Array(n), new Float64Array(m), new Float64Array(m)];
    y.set(point.x.subarray(0, cones.zero));
    y.set(point.s.subarray(zero, triples + shift), cones.zero);
    s.set(point.y.subarray(zero, triples + shift), cones.zero);
    forEachOfMap(problem, true, (i, j, value) => (y[i] += value * point.s[j + shift]));
    forEachOfMap(problem, false, (i, j, value) => (s[j] += value * point.y[i + shift]));
    for (let j = 0; j < n; j++) x[j] = -point.y[rowOf[j]] / divisor(j) - costOf(j);
    return { x, y, s };
  };
  return {
    problem: {
      P: fromTriplets(count, count, firsts, seconds, curvatures),
      c: cost,
      A: fromTriplets(m + shift, count, rows, columns, values),
      b: bounds,
      cones: { ...cones, zero },
    },
    offset,
    back,
  };
}
