import type { Span } from "../../diagnostics/span.js";
import { combine, isConstant, linearPart, ONE } from "../../ir/affine.js";
import { powerAtom } from "../../ir/functions/power.js";
import { SQRT } from "../../ir/functions/sqrt.js";
import type { Affine, Term } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";
import { proportion } from "./terms.js";
import type { Workspace } from "./workspace.js";

export interface Fraction {
  readonly dividend: Affine;
  readonly divisor: Affine;
  /** Of a term that divides. */
  readonly span: Span;
}

function fractionOfTerm(term: Term, work: Workspace): Fraction | undefined {
  const { terms } = work;
  const { span } = term;
  if (term.kind === "form") return undefined;
  if (term.kind === "product") {
    if (term.left.length > 1) return undefined;
    const sides = [term.left[0], term.right[0]];
    const parts = sides.map((side) => fractionOf(side, work));
    if (!parts[0] && !parts[1]) return undefined;
    const [a, b] = parts.map((part, k) => part ?? { dividend: sides[k], divisor: ONE });
    return {
      dividend: terms.product(a.dividend, b.dividend, span),
      divisor: terms.product(a.divisor, b.divisor, span),
      span,
    };
  }
  const { atom, args } = term;
  const [divisor, ...rest] = args;
  if (atom === RATIO) return { dividend: rest[0], divisor, span };
  if (atom === QUOTIENT) return { dividend: terms.products(rest, rest, span), divisor, span };
  if (atom.exponent === undefined || atom.exponent > 0) return undefined;
  if (atom.needsNonnegative?.(0) && atom.exponent === -1) work.keepDomain(divisor);
  if (atom.exponent === -1) return { dividend: ONE, divisor, span };
  if (atom.exponent === -2) return { dividend: ONE, divisor: terms.product(divisor, divisor, span), span };
  return {
    dividend: ONE,
    divisor: terms.atom(atom.exponent === -0.5 ? SQRT : powerAtom(-atom.exponent), args, span),
    span,
  };
}

/** The form over one divisor, if some of its terms divide and all of those divide by the same thing. */
export function fractionOf(form: Affine, work: Workspace): Fraction | undefined {
  const [above, weights]: [Affine[], number[]] = [[], []];
  const [others, otherWeights] = [[linearPart(form)], [1]];
  let first: Fraction | undefined;
  for (const { term, weight, unit } of work.terms.summands(form)) {
    const fraction = fractionOfTerm(term, work);
    if (!fraction || isConstant(fraction.divisor)) {
      others.push(unit);
      otherWeights.push(weight);
      continue;
    }
    first ??= fraction;
    const k = proportion(fraction.divisor, first.divisor);
    if (k === undefined) return undefined;
    above.push(fraction.dividend);
    weights.push(weight / k);
  }
  if (!first) return undefined;
  const rest = work.terms.product(combine(others, otherWeights), first.divisor, first.span);
  return { ...first, dividend: combine([...above, rest], [...weights, 1]) };
}
