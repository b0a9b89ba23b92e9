import { column, isConstant, scale } from "../../ir/affine.js";
import { ABS } from "../../ir/functions/abs.js";
import { GEO_MEAN } from "../../ir/functions/geo_mean.js";
import type { Span } from "../../diagnostics/span.js";
import type { Affine, Term } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { proportion } from "./terms.js";
import type { Workspace } from "./workspace.js";

export interface Factor {
  readonly base: Affine;
  readonly power: number;
  /** Whether the base is known not to be negative. */
  readonly isSigned?: boolean;
}

/** coefficient·Π base^power, in whatever order and nesting it was written. No two bases are multiples of each other. */
export interface Monomial {
  readonly coefficient: number;
  readonly factors: readonly Factor[];
}

/** Exponents such as 0.1 + 0.2 + 0.7 add up to a whole number only within this. */
const ROUNDING = 1e-12;

export function snapped(power: number): number {
  return Math.abs(power - Math.round(power)) <= ROUNDING ? Math.round(power) : power;
}

export function degreeOf(factors: readonly Factor[]): number {
  return snapped(factors.reduce((sum, { power }) => sum + power, 0));
}

export function raised({ coefficient, factors }: Monomial, power: number): Monomial {
  return {
    coefficient: coefficient ** power,
    factors: factors.map((factor) => ({ ...factor, power: snapped(factor.power * power) })),
  };
}

export function multiplied(...parts: readonly Monomial[]): Monomial {
  let coefficient = 1;
  const factors: Factor[] = [];
  for (const part of parts) {
    coefficient *= part.coefficient;
    for (const factor of part.factors) {
      const place = factors.findIndex(({ base }) => {
        const k = proportion(factor.base, base) ?? NaN;
        return k > 0 || (k < 0 && Number.isInteger(factor.power));
      });
      if (place < 0) {
        factors.push(factor);
        continue;
      }
      const { base, power, isSigned } = factors[place];
      const k = proportion(factor.base, base) as number;
      coefficient *= k ** factor.power;
      factors[place] = { base, power: snapped(power + factor.power), isSigned: isSigned || (factor.isSigned && k > 0) };
    }
  }
  return { coefficient, factors: factors.filter(({ power }) => power !== 0) };
}

function alone(base: Affine): Monomial {
  return { coefficient: 1, factors: [{ base, power: 1 }] };
}

/** (uv)ᵖ = uᵖvᵖ holds for a fractional p only if neither factor is negative. Otherwise the product stays one base. */
function rootOf(arg: Affine, power: number, span: Span, work: Workspace): Monomial {
  const inner = withSigns(monomialOf(arg, work), span, work);
  if (inner && inner.coefficient > 0) return raised(inner, power);
  work.keepDomain(arg);
  return { coefficient: 1, factors: [{ base: arg, power, isSigned: true }] };
}

function monomialOfTerm(term: Term, work: Workspace): Monomial | undefined {
  const of = (form: Affine): Monomial => monomialOf(form, work);
  if (term.kind === "form") return undefined;
  if (term.kind === "product") {
    if (term.left.length > 1) return undefined;
    return term.left === term.right ? raised(of(term.left[0]), 2) : multiplied(of(term.left[0]), of(term.right[0]));
  }
  const { atom, args, span } = term;
  if (atom === RATIO || atom === QUOTIENT) {
    const dividend = atom === RATIO ? args[1] : work.terms.products(args.slice(1), args.slice(1), span);
    return multiplied(of(dividend), raised(of(args[0]), -1));
  }
  if (atom === GEO_MEAN) return multiplied(...args.map((arg) => rootOf(arg, 1 / args.length, span, work)));
  if (atom.exponent === undefined) return undefined;
  return atom.needsNonnegative?.(0) ? rootOf(args[0], atom.exponent, span, work) : raised(of(args[0]), atom.exponent);
}

/** Any form is a monomial, if only as its own base. */
export function monomialOf(form: Affine, work: Workspace): Monomial {
  if (isConstant(form)) return { coefficient: form.constant, factors: [] };
  if (form.columns.length > 1 || form.constant !== 0) return alone(form);
  const lone = work.terms.lone(form);
  const { coefficient, factors } = (lone && monomialOfTerm(lone.term, work)) ?? alone(column(form.columns[0]));
  return { coefficient: coefficient * form.weights[0], factors };
}

/** The factor with a base that is never negative, and the sign that this moves to the coefficient. */
export function signedFactor(factor: Factor, span: Span, work: Workspace): [Factor, sign: number] | undefined {
  const { base, power, isSigned } = factor;
  const sign = isSigned ? 1 : work.signOf(base);
  if (sign !== 0) return [{ base: scale(base, sign), power, isSigned: true }, sign ** power];
  return power > 0 && power % 2 === 0
    ? [{ base: work.terms.atom(ABS, [base], span), power, isSigned: true }, 1]
    : undefined;
}

/** The same monomial over bases that are never negative, if each has a known sign or an even power. */
export function withSigns({ coefficient, factors }: Monomial, span: Span, work: Workspace): Monomial | undefined {
  const signed: Factor[] = [];
  for (const factor of factors) {
    const found = signedFactor(factor, span, work);
    if (!found) return undefined;
    signed.push(found[0]);
    coefficient *= found[1];
  }
  return Number.isFinite(coefficient) ? { coefficient, factors: signed } : undefined;
}
