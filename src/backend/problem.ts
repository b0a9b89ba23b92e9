import type { ConeSizes } from "../cones/cone.js";
import type { SparseMatrix } from "../linalg/matrix.js";

/** The SCS matrices, which both engines read: minimize ½x'Px + c'x with Ax + s = b and s in the cones. */
export interface ScsProblem {
  /** The upper triangle; without entries for a linear objective. */
  readonly P: SparseMatrix;
  readonly c: Float64Array;
  readonly A: SparseMatrix;
  readonly b: Float64Array;
  readonly cones: ConeSizes;
}

/** At an optimum Px + c + A'y = 0, y is in the dual cones, and s'y = 0. */
export interface ScsPoint {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
}
