import { multiplierOf } from "../canon/duals.js";
import type { Lowered } from "../canon/lower.js";
import type { Point } from "../canon/program.js";
import { withConstant } from "../ir/affine.js";
import { Evaluation } from "../ir/evaluate.js";
import type { Model } from "../ir/model.js";
import { isLinearRow, lastColumnOf } from "../ir/rows.js";
import { SharedSums } from "../ir/shared.js";
import { largestSize } from "../linalg/vector.js";
import type { Frame } from "../presolve/frame/frame.js";
import type { Optimality } from "./optimality.js";
import { beyondRounding, scaleOfViolation } from "./residuals.js";

/** A point as the user gets it, with the size of each variable, and how it fared in the frame that it came from. */
export interface Proposal {
  readonly point: Point;
  readonly sizes: Float64Array;
  readonly frame: Frame;
  readonly cone: Optimality;
}

/** What the model as written says of a point, with the user's own Q and functions in place of factors and stand-ins. */
export interface Written {
  readonly primal: number;
  readonly worstConstraint: number;
  /** In the program's sense, so negated for a maximum. The objective's `constant` is not part of it. */
  readonly objective: number;
  readonly constant: number;
  readonly objectiveSize: number;
  /** How far the objective may be off because the model and its cone program disagree at the point. */
  readonly error: number;
  /** For the result to read its values from. */
  readonly evaluated: { readonly model: Model; readonly evaluation: Evaluation };
}

/** `lowered` is the model without the constant of its objective. */
export function assessAsWritten(model: Model, lowered: Lowered, { point, sizes, frame, cone }: Proposal): Written {
  const evaluation = new Evaluation(model, point.x, sizes);
  // Where columns nearly cancel, the terms dwarf all else, so their rounding excuses nothing and every row is evaluated.
  const isMixed = frame.separations.length > 0;
  const beyond = (error: number, size: number): number => beyondRounding(error, isMixed ? 0 : size);
  const sums = SharedSums.of(model);
  let [primal, worstConstraint, weighedSlack] = [0, -1, 0];
  const note = (constraint: number, slack: number, size: number, scale: number): void => {
    const violation = slack >= 0 ? 0 : beyond(slack, size);
    const share = violation === 0 ? 0 : Number.isFinite(violation) ? violation / scale : Infinity;
    if (share > primal) [primal, worstConstraint] = [share, constraint];
  };

  for (const side of lowered.sides) {
    const { row } = side;
    const isLinear = isLinearRow(row);
    // Otherwise a linear row stands in the program exactly as it was written, and has been checked there.
    // One with a shared sum does not: the errors of the equalities behind that add up.
    if (isLinear && !isMixed && !sums?.has(lastColumnOf(row))) continue;
    const bound = side.direction === 1 ? row.lower : row.upper;
    const slack = side.direction * (evaluation.valueOfRow(row) - bound);
    if (isLinear) {
      const scale = cone.rowScales[lowered.rowOf(side.reduction.handle)];
      note(side.constraint, row.lower === row.upper ? -Math.abs(slack) : slack, evaluation.sizeOfRow(row), scale);
      continue;
    }
    const { body } = row;
    const size = evaluation.size(body) + Math.abs(bound);
    note(side.constraint, slack, size, scaleOfViolation(size, evaluation.sizeOfTerms(body)));
    const multiplier = multiplierOf(side, lowered, point);
    if (multiplier > 0 && multiplier < Infinity) weighedSlack += multiplier * beyond(slack, size);
  }
  model.constraints.forEach((constraint, id) => {
    if (!isMixed || constraint.kind !== "membership") return;
    const members = evaluation.valuesOf(constraint.members);
    note(id, constraint.cone.slack(members), 0, Math.max(1, largestSize(members)));
  });

  const form = model.objective && withConstant(model.objective.value, 0);
  const value = form ? lowered.sign * evaluation.value(form) : 0;
  const objectiveSize = form ? evaluation.size(form) : 0;
  // Far from the origin, a centred frame holds more digits of the optimum than the rounded point does.
  const isRounded = frame.origin !== undefined && beyond(value - cone.objective, objectiveSize) === 0;
  const error = weighedSlack + (isRounded ? 0 : Math.abs(value - cone.objective));
  return {
    primal,
    worstConstraint,
    objective: isRounded ? cone.objective : value,
    constant: lowered.sign * (model.objective?.value.constant ?? 0),
    objectiveSize,
    error: Number.isFinite(value + error) ? error : Infinity,
    evaluated: { model, evaluation },
  };
}
