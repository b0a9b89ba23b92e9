import { Ints, Reals } from "../../../linalg/assembly/memory";
import { Sparse } from "../../../linalg/assembly/sparse";
import { triangle } from "./semidefinite/workspace";

/** The cones, in the order of their rows. */
export class ConeSizes {
  readonly semidefiniteStart: i32;
  readonly semidefiniteEnd: i32;

  constructor(
    readonly zero: i32,
    readonly nonnegative: i32,
    readonly secondOrder: i32,
    readonly lengths: Ints,
    readonly semidefinite: i32,
    readonly orders: Ints,
    readonly exponential: i32,
    readonly power: i32,
    readonly alphas: Reals,
  ) {
    let row = zero + nonnegative;
    for (let k = 0; k < secondOrder; k++) row += lengths[k];
    this.semidefiniteStart = row;
    for (let k = 0; k < semidefinite; k++) row += triangle(orders[k]);
    this.semidefiniteEnd = row;
  }
}

/** Minimize ½x'Px + c'x with Ax + s = b and s in the cones. A has m rows and n columns, and P is an upper triangle. */
export class Problem {
  constructor(
    readonly n: i32,
    readonly m: i32,
    readonly P: Sparse,
    readonly c: Reals,
    readonly A: Sparse,
    readonly b: Reals,
    readonly cones: ConeSizes,
  ) {}
}
