import { warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Model } from "../ir/model.js";
import type { Clock } from "../pipeline/clock.js";
import { spanOfModel } from "../pipeline/failure.js";
import { valuesAt } from "../pipeline/result.js";
import type { Result } from "../types.js";
import { holdsAt } from "./as-written.js";
import type { Incumbent } from "./incumbent.js";
import { OPEN_NODE_BYTES, type Searched } from "./tree.js";

/** The part of a result that describes a point. */
export type Answer = Pick<Result, "objective" | "variables" | "constraints" | "expressions" | "labels" | "residuals">;

export interface Summary extends Pick<Searched, "bound" | "ending" | "nodes"> {
  readonly solver: "search" | "highs";
  readonly iterations: number;
  readonly incumbent: Incumbent;
  readonly clock: Clock;
  readonly warnings: readonly Diagnostic[];
}

const REFUTING = 1e-5;

/** A feasible point without duals, for when there is no time to find them. */
export function plainAnswer(model: Model, x: Float64Array): Answer | undefined {
  return holdsAt(model, x) ? valuesAt(model, x) : undefined;
}

function explainEnding({ ending, clock }: Summary, hasPoint: boolean): [message: string, hint?: string] {
  const rest = hasPoint ? "before the gap was closed" : "before a feasible point was found";
  if (ending === "memory") {
    const message = `the open nodes of the search filled their ${OPEN_NODE_BYTES / 2 ** 20} MB ${rest}`;
    return [message, "a larger gap, tighter bounds or a good start make the search smaller"];
  }
  if (ending === "clock" || clock.isOver())
    return [`${clock.isCancelled ? "the solve was cancelled" : "the time limit passed"} ${rest}`];
  return [
    hasPoint
      ? "the point is feasible, but a part of the search could not be decided, so the gap stays open"
      : "the search found neither a point that passes the check nor a proof that there is none",
    "bounds on the variables, and smaller constants beside the whole numbers, make its relaxations easier to decide",
  ];
}

/** `optimal` needs a point that has been checked, and a bound within the gap of that point's own objective. */
export function searchResult(model: Model, answer: Answer | undefined, summary: Summary): Result {
  const { incumbent, ending, clock, solver, nodes, iterations } = summary;
  const sign = model.objective?.sense === "maximize" ? -1 : 1;
  const value = answer?.objective === undefined ? Infinity : sign * answer.objective;
  // A point that has failed the check on the model as written leaves its part of the search undecided.
  // One that clearly beats the bound refutes it.
  const isRefuted =
    value < summary.bound - Math.max(incumbent.gap, REFUTING) * Math.abs(value) - 100 * incumbent.rounding;
  const proved = isRefuted && summary.bound < Infinity ? -Infinity : Math.min(summary.bound, value);
  const isMet = value < Infinity && value - proved <= incumbent.rounding;
  const bound = isMet ? value : proved;
  const gap = isMet ? 0 : (value - bound) / Math.abs(value);
  // The clock may also have cut short the last node, or the check of the point.
  const isStopped = ending === "clock" || ending === "memory" || clock.isOver();
  const status =
    gap <= incumbent.gap ? "optimal" : bound === Infinity ? "infeasible" : isStopped ? "stopped" : "inaccurate";
  const diagnostics = [...model.warnings, ...summary.warnings];
  if (status === "stopped" || status === "inaccurate")
    diagnostics.push(warning(status, spanOfModel(model), ...explainEnding(summary, value < Infinity)));
  const { objective, variables = {}, constraints = {}, expressions = {}, labels, residuals } = answer ?? {};
  return {
    status,
    ...(objective !== undefined && { objective }),
    ...(Number.isFinite(bound) && { bound: sign * bound + 0 }),
    ...(Number.isFinite(gap) && { gap }),
    variables,
    constraints,
    expressions,
    ...(labels && { labels }),
    ...(residuals && { residuals }),
    solver: { name: solver, iterations, seconds: clock.seconds, nodes },
    diagnostics,
  };
}
