import type { Span } from "../../diagnostics/span.js";
import { combine, constant, isConstant, linearPart, scale, shift } from "../../ir/affine.js";
import { LOG } from "../../ir/functions/log.js";
import { LOG_SUM_EXP } from "../../ir/functions/log_sum_exp.js";
import type { Affine } from "../../ir/model.js";
import { fractionOf } from "./fraction.js";
import { monomialOf, multiplied, raised, signedFactor, type Factor, type Monomial } from "./monomial.js";
import { exponentOf } from "./power-product.js";
import type { Workspace } from "./workspace.js";

/** log(c + Σ wᵢ·exp(uᵢ)) is log_sum_exp of log c and each uᵢ + log wᵢ, where c ≥ 0 and each wᵢ > 0. */
function logOfExponentials(form: Affine, span: Span, work: Workspace): Affine | undefined {
  if (!isConstant(linearPart(form)) || form.constant < 0) return undefined;
  const entries = form.constant > 0 ? [constant(Math.log(form.constant))] : [];
  for (const { weight, unit } of work.terms.summands(form)) {
    const exponent = exponentOf(unit, work);
    if (!exponent || weight < 0) return undefined;
    entries.push(shift(exponent, Math.log(weight)));
  }
  return entries.length === 1 ? entries[0] : work.terms.atom(LOG_SUM_EXP, entries, span);
}

/**
 * A monomial that is positive, over positive bases. One base may lack a known sign if its power is odd, since the
 * others then fix it: y > 0 in log(x/y) with x ≥ 0.
 */
function overPositiveBases({ coefficient, factors }: Monomial, span: Span, work: Workspace): Monomial | undefined {
  const signed: Factor[] = [];
  let unsigned: Factor | undefined;
  for (const factor of factors) {
    const found = signedFactor(factor, span, work);
    if (found) {
      signed.push(found[0]);
      coefficient *= found[1];
    } else if (unsigned || Math.abs(factor.power % 2) !== 1) return undefined;
    else unsigned = factor;
  }
  if (!unsigned) return coefficient > 0 ? { coefficient, factors: signed } : undefined;
  const base = scale(unsigned.base, Math.sign(coefficient));
  return { coefficient: Math.abs(coefficient), factors: [...signed, { base, power: unsigned.power }] };
}

/**
 * log(form), with products, quotients, powers and exponentials taken apart. A sum is first put over its divisor, so
 * that log(1 + s/x) is log(x + s) − log x, and log(1 − 1/(1 + exp(u))) is u − log(1 + exp(u)).
 */
export function logarithmOf(form: Affine, span: Span, work: Workspace, respell: (form: Affine) => Affine): Affine {
  const logOfBase = (base: Affine): Affine => {
    const inner = respell(base);
    return logOfExponentials(inner, span, work) ?? work.terms.atom(LOG, [inner], span);
  };
  const fraction = fractionOf(form, work);
  const whole = fraction
    ? multiplied(monomialOf(fraction.dividend, work), raised(monomialOf(fraction.divisor, work), -1))
    : monomialOf(form, work);
  const monomial = overPositiveBases(whole, span, work);
  if (!monomial || !(monomial.coefficient > 0 && monomial.coefficient < Infinity)) return logOfBase(form);
  const { coefficient, factors } = monomial;
  const logs = combine(
    factors.map(({ base }) => logOfBase(base)),
    factors.map(({ power }) => power),
  );
  return shift(logs, Math.log(coefficient));
}
