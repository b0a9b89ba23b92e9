import type { Evaluation } from "../../ir/evaluate.js";
import type { Model } from "../../ir/model.js";
import { largestSize } from "../../linalg/vector.js";
import { legRows, noiseOf, quadraticAt, sizeAt, type QuadraticProgram } from "./program.js";

/** How far a point breaks the model as written, relative to the terms of each constraint. It is NaN outside a domain. */
export function violationAsWritten({ constraints }: Model, evaluation: Evaluation): number {
  let worst = 0;
  const note = (excess: number, size: number): void => void (excess <= 0 || (worst = Math.max(worst, excess / size)));
  for (const constraint of constraints) {
    if (constraint.kind === "membership") {
      const { cone, members } = constraint;
      note(
        -cone.slack(members.map((member) => evaluation.value(member))),
        largestSize(members.map((member) => evaluation.size(member))),
      );
      continue;
    }
    for (const { body, lower, upper } of constraint.rows) {
      const value = evaluation.value(body);
      note(Number.isFinite(value) ? Math.max(lower - value, value - upper) : NaN, evaluation.size(body));
    }
  }
  return worst;
}

/** The same for the rows of a program, and the domains of its cones. They are measured from its centre, so a far origin does not widen the tolerance. */
export function violationOfRows(program: QuadraticProgram, x: Float64Array, sizes: Float64Array): number {
  let worst = 0;
  for (const { body, lower, upper } of [...program.rows, ...legRows(program)]) {
    const value = quadraticAt(body, x);
    if (!(value >= lower && value <= upper))
      worst = Math.max(worst, (Math.max(lower - value, value - upper) - noiseOf(body, program)) / sizeAt(body, sizes));
  }
  return worst;
}
