import type { LoweringOptions } from "../canon/convexity.js";
import { lower, type Lowered } from "../canon/lower.js";
import type { Model } from "../ir/model.js";
import { expandChoices, type Expansion } from "./choices/expand.js";
import { aggregate, type Aggregated } from "./conic/aggregate.js";
import { mixedProblem } from "./conic/problem.js";

/** A convex model with whole numbers or choices, as the problem that is searched. */
export interface Mixed extends Aggregated {
  readonly expansion: Expansion;
  readonly lowered: Lowered;
}

/** Throws a `ModelError` if the model is not convex once its choices are made. */
export function toMixed(model: Model, lowering: LoweringOptions): Mixed {
  const expansion = expandChoices(model);
  const lowered = lower(expansion.model, { ...lowering, hasLinearObjective: true });
  const problem = mixedProblem(lowered.program, expansion.integers, expansion.implications);
  if (problem.cones.length > 0) return { expansion, lowered, ...aggregate(problem) };
  // HiGHS has its own presolve.
  return { expansion, lowered, problem, places: Int32Array.from(problem.isInteger.keys()), back: (x) => x };
}
