import { multiplierOf } from "../canon/duals.js";
import type { Lowered } from "../canon/lower.js";
import { isLinear } from "../ir/affine.js";
import { Evaluation } from "../ir/evaluate.js";
import type { Model } from "../ir/model.js";
import type { Optimality } from "./optimality.js";

/** What the model as written says of a point, with the user's own Q and functions in place of factors and stand-ins. */
export interface Written {
  readonly primal: number;
  readonly worstConstraint: number;
  /** In the program's sense, so negated for a maximum. */
  readonly objective: number;
  readonly objectiveSize: number;
  /** How far the objective may be off because the model and its cone program disagree at the point. */
  readonly error: number;
}

/** Evaluating a sum errs by about this share of its size, which is no fault of the point. */
const ROUNDING = 4 * Number.EPSILON;

export function assessAsWritten(
  model: Model,
  lowered: Lowered,
  { point, sizes, objective: coneObjective }: Optimality,
): Written {
  const evaluation = new Evaluation(model, point.x, sizes);
  let [primal, worstConstraint, weighedSlack] = [0, -1, 0];
  for (const side of lowered.sides) {
    const { body, lower, upper } = side.row;
    // A linear row stands in the program exactly as it was written, and has been checked there.
    if (isLinear(body)) continue;
    const bound = side.direction === 1 ? lower : upper;
    const slack = side.direction * (evaluation.value(body) - bound);
    const size = evaluation.size(body) + Math.abs(bound);
    const share = slack >= 0 ? 0 : Number.isFinite(slack) ? -slack / size : Infinity;
    if (share > primal) [primal, worstConstraint] = [share, side.constraint];
    const multiplier = multiplierOf(side, lowered, point);
    if (multiplier > 0 && multiplier < Infinity)
      weighedSlack += multiplier * Math.max(0, Math.abs(slack) - ROUNDING * size);
  }
  const objective = model.objective ? lowered.sign * evaluation.value(model.objective.value) : 0;
  const objectiveSize = model.objective ? evaluation.size(model.objective.value) : 0;
  const error = weighedSlack + Math.max(0, Math.abs(objective - coneObjective) - ROUNDING * objectiveSize);
  return {
    primal,
    worstConstraint,
    objective,
    objectiveSize,
    error: Number.isFinite(objective + error) ? error : Infinity,
  };
}
