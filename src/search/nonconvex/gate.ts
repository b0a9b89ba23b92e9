import { ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Model } from "../../ir/model.js";
import type { Clock } from "../../pipeline/clock.js";
import type { Solver } from "../../pipeline/solver.js";
import type { ReductionOptions, Result, SolveOptions } from "../../types.js";
import { withoutChoices } from "./lift/choices.js";
import { lift } from "./lift/lift.js";
import { relaxNonconvex } from "./relaxed-model.js";

const REFUSALS: ReadonlySet<Diagnostic["code"]> = new Set(["not-convex", "needs-sign", "nonlinear-equality"]);
const OFFER =
  "if it is meant not to be convex, add the statement nonconvex, or --nonconvex (the option nonconvex), to seek its global optimum";

/** Throws a `ModelError` if no quadratics describe the model. */
export function liftWhole(model: Model): void {
  lift(withoutChoices(model).model);
}

function canBeSearched(model: Model): boolean {
  try {
    liftWhole(model);
    return true;
  } catch (fault) {
    if (fault instanceof ModelError) return false;
    throw fault;
  }
}

/**
 * Returns if a model was refused only because it is not convex, and it is allowed not to be. Otherwise it throws the
 * fault, with a hint at that permission where it would help.
 */
export function passRefusal(fault: unknown, model: Model, { nonconvex, reduction }: ReductionOptions): void {
  const isError = ({ severity }: Diagnostic): boolean => severity === "error";
  if (!(fault instanceof ModelError) || reduction === "textbook") throw fault;
  if (!fault.diagnostics.filter(isError).every(({ code }) => REFUSALS.has(code))) throw fault;
  if (model.isNonconvex || nonconvex) return;
  if (!canBeSearched(model)) throw fault;
  throw new ModelError(
    fault.diagnostics.map((item) =>
      isError(item) ? { ...item, hint: item.hint ? `${item.hint}; ${OFFER}` : OFFER } : item,
    ),
  );
}

/** A model that may be nonconvex has a bound and a gap, even if it has turned out to be convex. */
export function withBound(result: Result, model: Model, { nonconvex }: SolveOptions): Result {
  const isDue = (model.isNonconvex || nonconvex) && result.status === "optimal" && result.bound === undefined;
  return isDue ? { ...result, bound: result.objective, gap: 0 } : result;
}

/** Solves a model that the convex methods have refused. The global search is loaded by the first one that needs it. */
export async function solveRefused(
  fault: unknown,
  model: Model,
  options: SolveOptions,
  clock: Clock,
  solver: Solver,
): Promise<Result> {
  passRefusal(fault, model, options);
  if (!options.relax) return (await import("./solve.js")).solveNonconvex(model, options, clock);
  const result = await solver.solve({ ...relaxNonconvex(model).model, variables: model.variables }, options, clock);
  return result.status === "optimal" ? { ...result, bound: result.objective } : result;
}
