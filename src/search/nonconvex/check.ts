import { legRows, noiseOf, quadraticAt, sizeAt, type QuadraticProgram } from "./program.js";

/**
 * How far a point breaks the rows of a program, and the domains of its cones, relative to their terms. They are
 * measured from its centre, so a far origin does not widen the tolerance.
 */
export function violationOfRows(program: QuadraticProgram, x: Float64Array, sizes: Float64Array): number {
  let worst = 0;
  for (const { body, lower, upper } of [...program.rows, ...legRows(program)]) {
    const value = quadraticAt(body, x);
    if (!(value >= lower && value <= upper))
      worst = Math.max(worst, (Math.max(lower - value, value - upper) - noiseOf(body, program)) / sizeAt(body, sizes));
  }
  return worst;
}
