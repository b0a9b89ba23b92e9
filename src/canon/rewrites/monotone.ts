import type { Span } from "../../diagnostics/span.js";
import { withConstant } from "../../ir/affine.js";
import { EXP } from "../../ir/functions/exp.js";
import { LOG } from "../../ir/functions/log.js";
import type { Affine, Term } from "../../ir/model.js";
import { RATIO } from "../../ir/values/division.js";
import { monomialOf, withSigns, type Monomial } from "./monomial.js";
import type { Outer } from "./rewrite.js";
import type { Workspace } from "./workspace.js";

/** A form as a strictly monotone function of `inner`. */
export interface Monotone extends Outer {
  readonly inner: Affine;
  readonly isRising: boolean;
  readonly span: Span;
  /** NaN for a value that it never takes. */
  inverse(value: number): number;
}

type Curve = Pick<Monotone, "value" | "slope" | "inverse" | "isRising">;

const LOG_CURVE: Curve = { value: Math.log, slope: (u) => 1 / u, inverse: Math.exp, isRising: true };
export const EXP_CURVE: Curve = {
  value: Math.exp,
  slope: Math.exp,
  inverse: (v) => (v > 0 ? Math.log(v) : NaN),
  isRising: true,
};

/** uᵖ on u ≥ 0, or on all numbers if it `isOdd`. */
export function powerCurve(power: number, isOdd: boolean = false): Curve {
  const raise = (u: number, p: number): number => (u >= 0 ? u ** p : isOdd ? -((-u) ** p) : NaN);
  return {
    value: (u) => raise(isOdd ? u : Math.max(0, u), power),
    slope: (u) => power * Math.abs(u) ** (power - 1),
    inverse: (v) => (v === 0 && power < 0 ? NaN : raise(v, 1 / power)),
    isRising: power > 0,
  };
}

/** offset + weight·curve(inner) */
export function monotone(curve: Curve, weight: number, offset: number, inner: Affine, span: Span): Monotone {
  return {
    inner,
    span,
    isRising: curve.isRising === weight > 0,
    value: (u) => offset + weight * curve.value(u),
    slope: (u) => weight * curve.slope(u),
    inverse: (value) => curve.inverse((value - offset) / weight + 0),
  };
}

/** A power with its base left whole, as in (x/y)². */
function outerPower(term: Term, coefficient: number): Monomial | undefined {
  if (term.kind === "product" && term.left === term.right && term.left.length === 1)
    return { coefficient, factors: [{ base: term.left[0], power: 2 }] };
  if (term.kind !== "atom" || term.atom.exponent === undefined) return undefined;
  return { coefficient, factors: [{ base: term.args[0], power: term.atom.exponent }] };
}

/** log a − log b is log(a/b). */
function logOfRatio(form: Affine, work: Workspace): Monotone | undefined {
  const logs = form.columns.length === 2 ? work.terms.summands(form) : [];
  const args = logs.flatMap(({ term }) => (term.kind === "atom" && term.atom === LOG ? term.args : []));
  if (args.length !== 2 || logs[0].weight !== -logs[1].weight) return undefined;
  const above = logs[0].weight > 0 ? 0 : 1;
  const { weight, term } = logs[above];
  for (const arg of args) work.keepDomain(arg);
  return monotone(
    LOG_CURVE,
    weight,
    form.constant,
    work.terms.atom(RATIO, [args[1 - above], args[above]], term.span),
    term.span,
  );
}

/** The form as a logarithm, an exponential or a power of something else. The function's domain goes to the ledger. */
export function monotoneOf(form: Affine, work: Workspace): Monotone | undefined {
  const lone = work.terms.lone(form);
  if (!lone) return logOfRatio(form, work);
  const { term, weight } = lone;
  const { span } = term;
  if (term.kind === "atom" && (term.atom === LOG || term.atom === EXP)) {
    if (term.atom === LOG) work.keepDomain(term.args[0]);
    return monotone(term.atom === LOG ? LOG_CURVE : EXP_CURVE, weight, form.constant, term.args[0], span);
  }
  const whole = monomialOf(withConstant(form, 0), work);
  const monomial = whole.factors.length === 1 ? whole : outerPower(term, weight);
  if (!monomial) return undefined;
  const [{ base, power }] = monomial.factors;
  if (power === 1) return undefined;
  if (power > 0 && power % 2 === 1)
    return monotone(powerCurve(power, true), monomial.coefficient, form.constant, base, span);
  const signed = withSigns(monomial, span, work);
  return signed && monotone(powerCurve(power), signed.coefficient, form.constant, signed.factors[0].base, span);
}
