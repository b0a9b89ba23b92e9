import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { combine, isLinear } from "../../ir/affine.js";
import type { Affine, Model } from "../../ir/model.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { checkSize } from "../../ir/values/value.js";
import type { ProgramBuilder } from "../builder.js";
import type { Convexity } from "../convexity.js";
import { expand, hasLinearArguments } from "../quadratic/expand.js";
import { choleskyRows, type Factorizer } from "./1-factor.js";
import { paraboloid, type Reduction } from "./2-rotated-cone.js";

function refuse(span: Span, reason: string): never {
  const hint =
    "it covers a linear objective, linear constraints and one x'Qx + q'x <= b with Q positive definite; the auto reduction has no such limits";
  return fail("not-textbook-form", span, `the textbook reduction does not apply: ${reason}`, hint);
}

/** Refuses a model that is not a linear program with exactly one more inequality. */
export function checkTextbookForm({ objective, constraints, variables }: Model): void {
  if (objective && !isLinear(objective.value)) refuse(objective.span, "the objective is not linear");
  let count = 0;
  for (const constraint of constraints) {
    if (constraint.kind === "membership") refuse(constraint.span, "this is a cone constraint");
    count += constraint.rows.filter(
      ({ body, lower, upper }) => !isLinear(body) && (lower > -Infinity || upper < Infinity),
    ).length;
    if (count > 1) refuse(constraint.span, "there is more than one nonlinear constraint");
  }
  if (count === 0) refuse(objective?.span ?? variables[0].span, "there is no quadratic constraint");
}

/** Steps 1 and 2 exactly as in the note: Ω is the upper Cholesky factor of Q, no square is completed, and z₂ is ½. */
export function reduceByTextbook(
  form: Affine,
  model: Model,
  builder: ProgramBuilder,
  convexity: Convexity,
  factorizer: Factorizer,
): Reduction {
  const { span } = builder.owner;
  const { quadratics, atoms, linear } = convexity.part(form);
  if (atoms.length > 0 || quadratics.some(({ term }) => !hasLinearArguments(term)))
    refuse(span, "this constraint is not quadratic");
  checkSize(model.size ** 2, LIMITS.nonzeros, "stored numbers for the textbook reduction", span);
  const expansion = expand(quadratics, span);
  if (expansion.columns.length < model.size)
    refuse(span, "Q is singular, since some variables are not in the quadratic");
  const factor = factorizer.factor(expansion.matrix, 1);
  if (factor.indefinite.length > 0) refuse(span, "Q has a negative eigenvalue, so it is not positive definite");
  const omega = factor.triangle().rows.length === model.size ? choleskyRows(expansion) : undefined;
  if (!omega) refuse(span, "Q is singular, not positive definite");
  return paraboloid(omega, combine([linear, expansion.linear]), builder);
}
