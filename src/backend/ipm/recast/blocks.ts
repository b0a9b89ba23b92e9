import { triangleSize } from "../../../linalg/triangle.js";
import { total } from "../../../linalg/vector.js";
import type { ScsPoint, ScsProblem } from "../../problem.js";

/** A problem in another form, with the way back to the points of the given one. */
export interface Recast {
  readonly problem: ScsProblem;
  back(point: ScsPoint): ScsPoint;
}

/** A semidefinite cone, whose rows run from `start` up to `end`. */
export interface Block {
  readonly order: number;
  readonly start: number;
  readonly end: number;
}

export function blocksOf({ cones }: ScsProblem): Block[] {
  let row = cones.zero + cones.nonnegative + total(cones.secondOrder);
  return cones.semidefinite.map((order) => ({ order, start: row, end: (row += triangleSize(order)) }));
}

/** The number of entries in each row of A. */
export function rowLengths({ A }: ScsProblem): Int32Array {
  const lengths = new Int32Array(A.rows);
  for (let p = 0; p < A.start[A.cols]; p++) lengths[A.index[p]] += 1;
  return lengths;
}
