import type { SparseMatrix } from "../../../linalg/matrix.js";
import { fromTriplets, transposeSparse } from "../../../linalg/sparse.js";
import { forEachInTriangle, trianglePlace } from "../../../linalg/triangle.js";
import type { ScsProblem } from "../../problem.js";
import { blocksOf, type Block } from "./blocks.js";
import { dualOf, type Dual } from "./dual.js";

// A Hermitian matrix reaches the engine as [Re −Im; Im Re], so each of its entries stands in two rows. Its dual may be
// taken of the same form. Otherwise the equality of those rows would give the dual problem a variable for each entry.

/** Scaling treats the two rows alike, but may round them differently. */
const ROUNDING = 1e-12;

/** A row that is `sign` times its leader. The diagonal of Im has the sign 0. */
export interface Twin {
  readonly row: number;
  readonly leader: number;
  readonly sign: number;
}

function isMultiple({ start, index, values }: SparseMatrix, b: Float64Array, { row, leader, sign }: Twin): boolean {
  const isNear = (own: number, given: number): boolean => Math.abs(own - sign * given) <= ROUNDING * Math.abs(given);
  const length = start[row + 1] - start[row];
  let isSame = length === start[leader + 1] - start[leader] && isNear(b[row], b[leader]);
  for (let k = 0; isSame && k < length; k++) {
    const [p, q] = [start[row] + k, start[leader] + k];
    isSame = index[p] === index[q] && isNear(values[p], values[q]);
  }
  return isSame;
}

function twinsOf({ order, start }: Block, rows: SparseMatrix, b: Float64Array): Twin[] {
  const half = order / 2;
  const at = (i: number, j: number): number => start + trianglePlace(order, i, j);
  const pairAt = (i: number, j: number): Twin[] => [
    { row: at(half + i, half + j), leader: at(i, j), sign: 1 },
    { row: at(j, half + i), leader: at(i, half + j), sign: i === j ? 0 : -1 },
  ];
  const holds = (twin: Twin): boolean => isMultiple(rows, b, twin);
  if (!Number.isInteger(half) || !pairAt(0, 0).every(holds)) return [];
  const twins: Twin[] = [];
  forEachInTriangle(half, (i, j) => twins.push(...pairAt(i, j)));
  return twins.every(holds) ? twins : [];
}

export function findTwins(problem: ScsProblem): Twin[] {
  const rows = transposeSparse(problem.A);
  return blocksOf(problem).flatMap((block) => twinsOf(block, rows, problem.b));
}

/** Each leader takes over the share of its twin in A'y and b'y. */
export function withoutTwins(problem: ScsProblem, twins: readonly Twin[]): ScsProblem {
  const { A, b } = problem;
  const factors = new Float64Array(b.length).fill(1);
  for (const { row, leader } of twins) [factors[leader], factors[row]] = [2, 0];
  const values = A.values.map((value, p) => value * factors[A.index[p]]);
  return { ...problem, A: { ...A, values }, b: b.map((entry, i) => entry * factors[i]) };
}

/** `dualOf`, in which a twin has no variable, and its row repeats that of its leader. */
export function dualWithTwins(folded: ScsProblem, twins: readonly Twin[]): Dual {
  const dual = dualOf(
    folded,
    twins.map(({ row }) => row),
  );
  if (twins.length === 0) return dual;
  const { A, b, cones } = dual.problem;
  const shift = cones.zero - folded.cones.zero;
  const twinOf = new Map(twins.map((twin) => [twin.leader + shift, twin]));
  const [rows, columns, values]: number[][] = [[], [], []];
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.start[j]; p < A.start[j + 1]; p++) {
      const twin = twinOf.get(A.index[p]);
      rows.push(A.index[p], twin ? twin.row + shift : 0);
      columns.push(j, j);
      values.push(A.values[p], (twin?.sign ?? 0) * A.values[p]);
    }
  }
  for (const { row, leader, sign } of twins) b[row + shift] = sign * b[leader + shift];
  return {
    offset: dual.offset,
    problem: { ...dual.problem, A: fromTriplets(A.rows, A.cols, rows, columns, values) },
    back(given) {
      const y = given.y.slice();
      for (const { row, leader, sign } of twins) y[leader + shift] += sign * y[row + shift];
      const point = dual.back({ ...given, y });
      for (const { row, leader, sign } of twins) point.s[row] = sign * (point.s[leader] /= 2);
      return point;
    },
  };
}
