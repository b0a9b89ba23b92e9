import type { Span } from "../../diagnostics/span.js";
import {
  add,
  combine,
  constant,
  isConstant,
  isLinear,
  linearPart,
  sameAffine,
  scale,
  withoutRounding,
  ZERO,
} from "../../ir/affine.js";
import { formsOfTerm } from "../../ir/forms.js";
import { LOG } from "../../ir/functions/log.js";
import type { Affine, AtomTerm, ProductTerm, Term } from "../../ir/model.js";
import { RATIO } from "../../ir/values/division.js";
import { timesLogarithm } from "./entropy.js";
import { logarithmOf } from "./logarithm.js";
import { monomialOf, multiplied, raised, type Monomial } from "./monomial.js";
import { asPowerOfNorm } from "./p-norm.js";
import { timesFunction } from "./perspective.js";
import { asOneFunction } from "./power-product.js";
import type { Workspace } from "./workspace.js";

const CANCELLED = 1e-13;

/**
 * Writes each term as the function that it is. The value is the same wherever the text is defined, and is its limit
 * on the edge of the domain, as 0 is for x log x. So points and duals need no way back.
 */
class Respelling {
  private readonly done: Map<Term, Affine> = new Map();

  constructor(private readonly work: Workspace) {}

  readonly form = (form: Affine): Affine =>
    this.work.terms.map(form, ({ term, unit }) => {
      const known = this.done.get(term) ?? this.term(term, unit);
      this.done.set(term, known);
      return known;
    });

  private term(term: Term, unit: Affine): Affine {
    const isPlain = formsOfTerm(term).every(isLinear);
    if (isPlain && !(term.kind === "atom" && (term.atom.refusal || term.atom.assumesNonnegative?.(0)))) return unit;
    const found =
      term.kind === "atom" ? this.atom(term, unit) : term.kind === "product" ? this.product(term, unit) : undefined;
    return found ?? this.work.terms.withArguments(term, this.form);
  }

  private atom(term: AtomTerm, unit: Affine): Affine | undefined {
    const { atom, args, span } = term;
    if (atom !== LOG)
      return (
        asPowerOfNorm(term, this.work) ??
        this.powers(unit, span) ??
        (atom === RATIO ? this.dividedOut(args[1], args[0], span) : undefined)
      );
    const logarithm = logarithmOf(args[0], span, this.work, this.form);
    if (!sameAffine(logarithm, unit)) this.work.remark(span, "is taken apart by the rules of logarithms");
    return logarithm;
  }

  private product({ left, right, span }: ProductTerm, unit: Affine): Affine | undefined {
    if (left.length > 1)
      return left === right
        ? undefined
        : this.form(combine(left.map((a, k) => this.work.terms.product(a, right[k], span))));
    const [factor, other] = isLinear(left[0]) ? [left[0], right[0]] : [right[0], left[0]];
    return this.powers(unit, span) ?? (isLinear(factor) ? this.multipliedOut(factor, other, span) : undefined);
  }

  private powers(unit: Affine, span: Span): Affine | undefined {
    const monomial = monomialOf(unit, this.work);
    if (monomial.factors.some(({ base }) => sameAffine(base, unit))) return undefined;
    const product = this.oneFunction(monomial, span);
    if (product && !sameAffine(product, unit)) this.work.remark(span, "is one product of powers");
    return product;
  }

  private oneFunction(monomial: Monomial, span: Span): Affine | undefined {
    return asOneFunction(monomial, span, this.work, this.form);
  }

  /** A linear factor goes into a sum, where each product may be a function of its own: x (log x − 1), x (1 + x⁴). */
  private multipliedOut(factor: Affine, written: Affine, span: Span): Affine | undefined {
    const { work } = this;
    const parts: Affine[] = [];
    // A perspective shows in the quotients as they were written, and an entropy in the logarithms once they are apart.
    const sum = work.terms.map(written, ({ term, unit, weight }) => {
      const perspective = term.kind === "atom" ? timesFunction(factor, term, span, work) : undefined;
      if (perspective) parts.push(scale(perspective, weight));
      return perspective ? ZERO : this.form(unit);
    });
    parts.push(work.terms.product(factor, linearPart(sum), span));
    for (const { term, unit, weight } of work.terms.summands(sum)) {
      const part =
        term.kind === "atom" && term.atom === LOG
          ? timesLogarithm(factor, term.args[0], sum, span, work)
          : this.oneFunction(multiplied(monomialOf(factor, work), monomialOf(unit, work)), span);
      if (!part) return undefined;
      parts.push(scale(part, weight));
    }
    return combine(parts);
  }

  /** Each term of a dividend is divided by itself, and a linear part by long division: x/(1 + x) is 1 − 1/(1 + x). */
  private dividedOut(dividend: Affine, divisor: Affine, span: Span): Affine | undefined {
    const { work } = this;
    const linear = linearPart(dividend);
    const whole = isConstant(linear) || !isLinear(divisor) ? 0 : linear.weights[0] / divisor.weights[0];
    const remainder = withoutRounding(add(linear, divisor, -whole), linear, CANCELLED);
    if (!isConstant(remainder)) return undefined;
    const inverse = raised(monomialOf(divisor, work), -1);
    const parts = [constant(whole)];
    for (const part of [remainder, ...work.terms.summands(dividend).map(({ unit, weight }) => scale(unit, weight))]) {
      if (isConstant(part) && part.constant === 0) continue;
      const quotient = this.oneFunction(multiplied(monomialOf(part, work), inverse), span);
      if (!quotient) return undefined;
      parts.push(quotient);
    }
    work.remark(span, "is divided out");
    return combine(parts);
  }
}

export function respell(form: Affine, work: Workspace): Affine {
  return new Respelling(work).form(form);
}
