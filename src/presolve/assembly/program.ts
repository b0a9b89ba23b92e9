import { Ints, Reals } from "../../linalg/assembly/memory";
import { Sparse } from "../../linalg/assembly/sparse";

/** The `ConeProgram` of canon/program.ts. Of the curved cones, it knows only where they lie. */
export class Program {
  readonly n: i32;
  readonly m: i32;

  constructor(
    readonly P: Sparse,
    readonly c: Reals,
    readonly rows: Sparse,
    readonly h: Reals,
    /** The equalities end here, and then the linear rows. */
    readonly zero: i32,
    readonly linear: i32,
    readonly cones: i32,
    /** The first row of each curved cone, and then `m`. */
    readonly coneStart: Ints,
    /** For each cone with two legs their rows, and for any other NONE twice. */
    readonly legs: Ints,
  ) {
    this.n = P.cols;
    this.m = rows.cols;
  }

  /** The size of the diagonal entry of P. */
  curvature(j: i32): f64 {
    const P = this.P,
      last = P.start[j + 1] - 1;
    return last >= P.start[j] && P.index[last] === j ? abs(P.values[last]) : 0;
  }

  /** Whether a row is a linear inequality that x = 0 satisfies with room to spare. */
  @inline
  isSlack(i: i32): bool {
    return i >= this.zero && i < this.linear && this.h[i] > 0;
  }
}

export function describeProgram(
  P: Sparse,
  c: Reals,
  rows: Sparse,
  h: Reals,
  zero: i32,
  cones: i32,
  layout: Ints,
): Program {
  return new Program(P, c, rows, h, zero, layout[0], cones, layout, layout.from(cones + 1));
}
