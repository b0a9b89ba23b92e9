import type { LoweringOptions } from "../canon/convexity.js";
import { lower, type Lowered } from "../canon/lower.js";
import type { Relowering } from "../canon/relower/relowering.js";
import { forEachCone } from "../cones/product.js";
import { fail } from "../diagnostics/diagnostic.js";
import { withConstant } from "../ir/affine.js";
import type { Model } from "../ir/model.js";
import { assessAsWritten } from "../verify/as-written.js";
import { spanOfModel } from "./failure.js";
import { solveProgram, type Outcome, type Plan } from "./strategy.js";

export interface Solved {
  readonly lowered: Lowered;
  readonly outcome: Outcome;
}

/** Each pass shrinks the effect of a quadratic that is convex only up to rounding by a factor of at least 1e5. */
const MOST_ANCHORS = 3;

function distanceOf({ outcome }: Solved): number {
  if ("certificate" in outcome || (outcome.status === "optimal" && outcome.isSettled)) return 0;
  return outcome.best?.verdict.worst ?? Infinity;
}

function refuseMatricesForScs({ constraints, objective }: Model, { program, owners }: Lowered): void {
  forEachCone(program.cones, ({ order }, row) => {
    if (order === undefined) return;
    fail(
      "bad-option",
      (constraints[owners[row]] ?? objective).span,
      "this needs a semidefinite cone, which the solver scs cannot take: scs-solver is built without LAPACK",
      "leave the solver at auto, or choose ipm. The SCS export has the cone, for a native SCS 3",
    );
  });
}

export function refuseForHighs(model: Model): never {
  return fail(
    "bad-option",
    spanOfModel(model),
    "the solver highs takes linear models only",
    "leave the solver at auto",
  );
}

/** Lowers a model and solves it, lowering it again in another way where that may help. */
export async function solveModel(
  model: Model,
  lowering: LoweringOptions,
  plan: Plan,
  relowering?: Relowering,
): Promise<Solved> {
  // The constant of the objective is kept from the engines, where it would only cost digits.
  const { objective } = model;
  const varying = objective
    ? { ...model, objective: { ...objective, value: withConstant(objective.value, 0) } }
    : model;
  let iterations = 0;
  const attempt = async (lowered: Lowered, isChecked: boolean, previous: Plan["previous"]): Promise<Solved> => {
    const asWritten: Plan["asWritten"] = isChecked
      ? (proposal) => assessAsWritten(model, lowered, proposal)
      : undefined;
    const outcome = await solveProgram(lowered.program, { ...plan, previous, asWritten });
    return { lowered, outcome: { ...outcome, iterations: (iterations += outcome.iterations) } };
  };
  const first =
    relowering && plan.reduction === "auto"
      ? relowering.lower(varying, lowering)
      : lower(varying, lowering, plan.reduction);
  if (plan.solver === "highs" && (first.program.cones.curved.length > 0 || first.program.P.values.length > 0))
    refuseForHighs(model);
  if (plan.solver === "scs") refuseMatricesForScs(model, first);
  let solved = await attempt(first, !first.isRepaired, plan.previous);

  // The factors of such a quadratic leave out its slight negative curvature, which is put back as a tangent at the solution.
  for (let pass = 0; first.isRepaired && pass < MOST_ANCHORS; pass++) {
    const { outcome } = solved;
    if (!("best" in outcome) || !outcome.best || (pass > 0 && outcome.status !== "inaccurate")) break;
    const next = await attempt(
      lower(varying, { ...lowering, anchor: outcome.best.verdict.point.x }),
      true,
      outcome.best,
    );
    solved = next.outcome.isWarm && !outcome.isWarm ? { ...next, outcome: { ...next.outcome, isWarm: false } } : next;
  }
  if (distanceOf(solved) === 0 || !first.hasChoice || plan.isProbe || plan.clock.isOver()) return solved;
  const other = await attempt(lower(varying, { ...lowering, completesOtherwise: true }), true, undefined);
  return distanceOf(other) < distanceOf(solved) ? other : solved;
}
