import { decompose } from "../../../canon/decomposition.js";
import { hasLinearArguments } from "../../../canon/quadratic/expand.js";
import { column, isLinear } from "../../../ir/affine.js";
import { formsOfTerm } from "../../../ir/forms.js";
import type { Affine, Model, Row, Term } from "../../../ir/model.js";
import { QUOTIENT, RATIO } from "../../../ir/values/division.js";
import { asSumOfSquares } from "../lift/squares.js";

/** A model with a quadratic objective whose solution is one of the first, and the first one's bound from its own. */
export interface Surrogate {
  readonly model: Model;
  boundFrom(bound: number): number;
}

function isHomogeneousQuadratic(form: Affine, terms: readonly Term[]): boolean {
  const { quadratics, atoms, linear } = decompose(form, terms);
  const isPlain = quadratics.every(
    ({ term }) => hasLinearArguments(term) && formsOfTerm(term).every(({ constant }) => constant === 0),
  );
  return isPlain && atoms.length + linear.columns.length === 0 && linear.constant === 0;
}

/**
 * A norm is optimal where its square is. A Rayleigh quotient does not change with the length of x, so its divisor may be
 * held at 1, and only the constraints that do not depend on that length are kept. Bounds are of the minimized objective.
 */
export function surrogateOf(model: Model): Surrogate | undefined {
  const { objective, terms } = model;
  const term = objective?.value.columns.length === 1 ? terms[~objective.value.columns[0]] : undefined;
  if (!objective || term?.kind !== "atom") return undefined;
  const { atom, args, span } = term;
  const sign = objective.sense === "maximize" ? -1 : 1;
  const [weight, offset] = [sign * objective.value.weights[0], sign * objective.value.constant];
  const withObjective = (value: Affine, more: Term[] = []): Model => ({
    ...model,
    terms: [...terms, ...more],
    objective: { span, value, sense: weight > 0 ? "minimize" : "maximize" },
  });
  const squaresOf = (entries: readonly Affine[]): Term[] => [{ kind: "product", left: entries, right: entries, span }];
  const last = column(~terms.length);
  if (atom.isEuclideanNorm || atom.isSquareRoot) {
    const boundFrom = (bound: number): number => offset + weight * Math.sqrt(Math.max(0, Math.sign(weight) * bound));
    return { model: atom.isSquareRoot ? withObjective(args[0]) : withObjective(last, squaresOf(args)), boundFrom };
  }
  const [divisor, ...rest] = args;
  if (atom !== RATIO && atom !== QUOTIENT) return undefined;
  const ratio = atom === RATIO ? withObjective(rest[0]) : withObjective(last, squaresOf(rest));
  if (![divisor, ratio.objective?.value as Affine].every((form) => isHomogeneousQuadratic(form, ratio.terms)))
    return undefined;
  const { quadratics, linear } = decompose(divisor, terms);
  if (!asSumOfSquares({ terms: quadratics, linear }, span)) return undefined;
  const isThroughOrigin = ({ body, lower, upper }: Row): boolean =>
    isLinear(body) && lower === upper && lower === body.constant;
  const rows = model.constraints.flatMap((constraint) =>
    constraint.kind === "comparison" ? constraint.rows.filter(isThroughOrigin) : [],
  );
  rows.push({ body: divisor, lower: 1, upper: 1, entry: 0 });
  return {
    model: { ...ratio, constraints: [{ kind: "comparison", name: "", span, layout: { lengths: [] }, rows }] },
    boundFrom: (bound) => offset + Math.abs(weight) * bound,
  };
}
