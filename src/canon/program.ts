import type { Cones } from "../cones/product.js";
import type { SparseMatrix } from "../linalg/matrix.js";

/** Minimize ½x'Px + c'x + offset, with s = Gx + h in the cones. */
export interface ConeProgram {
  /** The upper triangle. */
  readonly P: SparseMatrix;
  readonly c: Float64Array;
  readonly offset: number;
  /** G', so that each row of G is one stored column. */
  readonly rows: SparseMatrix;
  readonly h: Float64Array;
  readonly cones: Cones;
}

/** At an optimum Px + c = G'y, y is in the dual cones, and s'y = 0. */
export interface Point {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
}

/** A magnitude for each variable and each dual. */
export type Sizes = Pick<Point, "x" | "y">;

/** A rewritten program, with the way back to the program that it was made from. */
export interface Step {
  readonly program: ConeProgram;
  /** A solution comes back with `weight` 1. A certificate is a direction, and comes back with 0, which drops all constants. */
  back(point: Point, weight: 0 | 1): Point;
  backSizes(sizes: Sizes): Sizes;
  /** Where a row went, or −1 if it is gone. */
  rowOf(row: number): number;
  /** The same rewriting of a program that differs only in c, h and the offset. It may no longer suit: the check will tell. */
  readonly repeat?: (program: ConeProgram) => Step | undefined;
}

export function chain(first: Omit<Step, "program">, second: Step): Step {
  return {
    program: second.program,
    back: (point, weight) => first.back(second.back(point, weight), weight),
    backSizes: (sizes) => first.backSizes(second.backSizes(sizes)),
    rowOf: (row) => (first.rowOf(row) < 0 ? -1 : second.rowOf(first.rowOf(row))),
    repeat(program) {
      const one = second.repeat && first.repeat?.(program);
      const other = one && second.repeat?.(one.program);
      return other && chain(one, other);
    },
  };
}

export function unchanged(program: ConeProgram): Step {
  return { program, back: (point) => point, backSizes: (sizes) => sizes, rowOf: (row) => row };
}

/** The start of a chain that may be repeated. */
export function firstStep(program: ConeProgram): Step {
  return { ...unchanged(program), repeat: firstStep };
}

/** Gx + weight·h */
export function slackAt(
  { rows: { start, index, values }, h }: ConeProgram,
  x: Float64Array,
  weight: number = 1,
): Float64Array {
  const s = new Float64Array(h.length);
  for (let i = 0; i < s.length; i++) {
    let value = weight * h[i];
    for (let p = start[i], end = start[i + 1]; p < end; p++) value += values[p] * x[index[p]];
    s[i] = value;
  }
  return s;
}
