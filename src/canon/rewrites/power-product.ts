import type { Span } from "../../diagnostics/span.js";
import { combine, constant, isLinear, ONE, scale } from "../../ir/affine.js";
import { NONNEGATIVE, type Atom } from "../../ir/atom.js";
import { EXP } from "../../ir/functions/exp.js";
import { lowerMean } from "../../ir/functions/geo_mean.js";
import { boundByMean, powerAtom } from "../../ir/functions/power.js";
import { SQRT } from "../../ir/functions/sqrt.js";
import type { Affine } from "../../ir/model.js";
import { degreeOf, snapped, withSigns, type Factor, type Monomial } from "./monomial.js";
import type { Workspace } from "./workspace.js";

/**
 * Π uᵢ^pᵢ on u ≥ 0, where it is convex or concave. Each case bounds something by a weighted geometric mean:
 * - all pᵢ > 0 with Σp ≤ 1: concave, the mean of u and 1;
 * - all pᵢ < 0: convex, and t is above it where the mean of t and u, with weights 1 and −p, is at least 1;
 * - one pᵢ > 0 with Σp ≥ 1: convex, and t is above it where a mean of t, the others and 1 is at least that uᵢ.
 */
function productAtom(powers: readonly number[], degree: number): Atom | undefined {
  const rising = powers.filter((power) => power > 0).length;
  const isConcave = rising === powers.length && degree <= 1;
  if (!isConcave && (rising > 1 || (rising === 1 && degree < 1))) return undefined;
  const top = powers.findIndex((power) => power > 0);
  return {
    name: "a product of powers",
    curvature: isConcave ? "concave" : "convex",
    sign: () => NONNEGATIVE,
    monotonicity: (index) => (powers[index] > 0 ? "increasing" : "decreasing"),
    needsNonnegative: () => true,
    value: (args) => (args[top] === 0 ? 0 : args.reduce((product, arg, k) => product * arg ** powers[k], 1)),
    lower(args, builder) {
      const bound = builder.variable();
      const legs = isConcave ? [] : [{ leg: bound, weight: 1 }];
      args.forEach((leg, k) => (isConcave || k !== top) && legs.push({ leg, weight: Math.abs(powers[k]) }));
      if (rising > 0 && degree !== 1) legs.push({ leg: ONE, weight: Math.abs(1 - degree) });
      const last = legs.pop() as (typeof legs)[number];
      const weights = legs.map(({ weight }) => weight);
      const mean = lowerMean(
        legs.map(({ leg }) => leg),
        weights,
        builder,
      );
      const share = weights.reduce((sum, weight) => sum + weight);
      boundByMean(mean, last.leg, isConcave ? bound : (args[top] ?? ONE), share / (share + last.weight), builder);
      return bound;
    },
  };
}

/** A squared norm counts as its norm, squared: (x'Qx)^0.75 and x'Qx/y are convex, though q^0.75 and q/y are not. */
function overNorms(factors: readonly Factor[], span: Span, work: Workspace): readonly Factor[] {
  return factors.map((factor) =>
    factor.power > 0 && work.isSquaredNorm(factor.base) && (factors.length > 1 || factor.power < 1)
      ? { base: work.terms.atom(SQRT, [factor.base], span), power: snapped(2 * factor.power) }
      : factor,
  );
}

/** Π base^power as one function, for bases that are never negative; undefined if it is neither convex nor concave. */
export function powerProduct(given: readonly Factor[], span: Span, work: Workspace): Affine | undefined {
  const { terms } = work;
  const factors = overNorms(given, span, work);
  if (factors.length === 0) return ONE;
  if (factors.length === 1) {
    const [{ base, power }] = factors;
    if (power === 1) return base;
    if (power === 2) return terms.product(base, base, span);
    if (power === 0.5) return terms.atom(SQRT, [base], span);
  }
  const atom = productAtom(
    factors.map(({ power }) => power),
    degreeOf(factors),
  );
  return (
    atom &&
    terms.atom(
      atom,
      factors.map(({ base }) => base),
      span,
    )
  );
}

/** u, if the form is exp(u). */
export function exponentOf(form: Affine, { terms }: Workspace): Affine | undefined {
  const lone = form.constant === 0 ? terms.lone(form) : undefined;
  return lone?.weight === 1 && lone.term.kind === "atom" && lone.term.atom === EXP ? lone.term.args[0] : undefined;
}

/**
 * A product of powers as one function. Signs are taken out first, so that x³ is −(−x)³ where x ≤ 0. Powers of
 * exponentials are one exponential. `respell` is applied to each base.
 */
export function asOneFunction(
  monomial: Monomial,
  span: Span,
  work: Workspace,
  respell: (form: Affine) => Affine,
): Affine | undefined {
  const { terms } = work;
  const { coefficient, factors } = monomial;
  if (factors.length === 0) return constant(coefficient);
  const exponents = factors.map(({ base }) => exponentOf(base, work));
  if (exponents.every((exponent) => exponent !== undefined)) {
    const exponent = combine(
      exponents.map(respell),
      factors.map(({ power }) => power),
    );
    return scale(terms.atom(EXP, [exponent], span), coefficient);
  }
  const [{ base, power }, second] = factors;
  if (!second && power === 1) return scale(respell(base), coefficient);
  if (factors.length === 2 && factors.every((factor) => factor.power === 1 && isLinear(factor.base)))
    return scale(terms.product(base, second.base, span), coefficient);
  const signed = !second && power > 0 && power % 2 === 0 ? undefined : withSigns(monomial, span, work);
  if (!signed) {
    if (second || !Number.isInteger(power)) return undefined;
    const inner = respell(base);
    return scale(
      power === 2 ? terms.product(inner, inner, span) : terms.atom(powerAtom(power), [inner], span),
      coefficient,
    );
  }
  const product = powerProduct(
    signed.factors.map((factor) => ({ ...factor, base: respell(factor.base) })),
    span,
    work,
  );
  return product && scale(product, signed.coefficient);
}
