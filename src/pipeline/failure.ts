import type { Lowered } from "../canon/lower.js";
import { warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { NOWHERE, type Span } from "../diagnostics/span.js";
import { nameOfColumn, variableOfColumn } from "../ir/layout.js";
import type { Model } from "../ir/model.js";
import { FEASIBILITY_MARGIN, type Verdict } from "../verify/verdict.js";

export function spanOfModel({ objective, constraints, variables }: Model): Span {
  return objective?.span ?? constraints[0]?.span ?? variables[0]?.span ?? NOWHERE;
}

/** Says where the check fails, and by how much. */
export function describeFailure(
  model: Model,
  lowered: Lowered,
  verdict: Verdict | undefined,
  tolerance: number,
): Diagnostic {
  const hint =
    "the constraints may leave no room inside them, or the optimum may never be reached; a looser tolerance accepts a rougher answer";
  if (!verdict)
    return warning(
      "inaccurate",
      spanOfModel(model),
      "the solver found neither a point nor a proof that there is none",
      hint,
    );
  const { primal, dual, gap, worst, worstRow, worstColumn, worstConstraint } = verdict;
  const by = (share: number, allowed: number = tolerance): string =>
    `${share < 1 ? share.toExponential(1) : "all"} of its size, where ${allowed.toExponential(0)} is allowed`;
  if (worst <= tolerance) {
    const message = "the best point found has small residuals, but a better point may lie far from it";
    return warning("inaccurate", spanOfModel(model), message, hint);
  }
  if (worst === FEASIBILITY_MARGIN * primal) {
    const constraint = model.constraints[worstConstraint >= 0 ? worstConstraint : lowered.owners[worstRow]];
    const subject = constraint ? `the constraint ${constraint.name}` : "a function of the objective";
    return warning(
      "inaccurate",
      constraint?.span ?? spanOfModel(model),
      `at the best point found, ${subject} is off by ${by(primal, tolerance / FEASIBILITY_MARGIN)}`,
      hint,
    );
  }
  if (worst === dual && worstColumn < model.size) {
    const message = `at the best point found, the slope along ${nameOfColumn(model, worstColumn)} is unbalanced by ${by(dual)}`;
    return warning("inaccurate", variableOfColumn(model, worstColumn).span, message, hint);
  }
  return warning(
    "inaccurate",
    spanOfModel(model),
    `at the best point found, the objective may be off by ${by(Math.max(dual, gap))}`,
    hint,
  );
}
