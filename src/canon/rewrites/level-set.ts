import { constant, isConstant, linearPart, sameAffine, scale, shift, subtract } from "../../ir/affine.js";
import { ABS } from "../../ir/functions/abs.js";
import { MAX } from "../../ir/functions/max.js";
import { MIN } from "../../ir/functions/min.js";
import type { Affine, Term } from "../../ir/model.js";
import { fractionOf } from "./fraction.js";
import { degreeOf, monomialOf, multiplied, raised, withSigns } from "./monomial.js";
import { monotoneOf } from "./monotone.js";
import { powerProduct } from "./power-product.js";
import { respell } from "./respell.js";
import { SAME, through, type Claim, type Piece } from "./rewrite.js";
import type { Workspace } from "./workspace.js";

/** The same set as other claims, or undefined if the rule does not apply. */
type Rule = (claim: Claim, work: Workspace) => readonly Piece[] | undefined;

/** No more functions than this are taken off one constraint. */
const DEEPEST = 6;

/** f(u) ≤ 0 is u ≤ f⁻¹(0) for a rising f. Its bound moves by 1/f′ for each unit. */
export const inverted: Rule = ({ form, isEquality }, work) => {
  const f = monotoneOf(form, work);
  if (!f) return undefined;
  const level = f.inverse(0);
  if (!Number.isFinite(level)) {
    // The function never reaches the bound, so one value tells whether it always holds or never.
    const holds = !isEquality && f.value(1) <= 0;
    return holds || Number.isNaN(level)
      ? [{ form: constant(holds ? -1 : 1), isEquality: false, rate: SAME }]
      : undefined;
  }
  work.remark(f.span, "is monotone, so the bound is put on its argument");
  const rate = 1 / Math.abs(f.slope(level));
  return [{ form: scale(shift(f.inner, -level), f.isRising ? 1 : -1), isEquality, rate: () => rate }];
};

/** N/D ≤ 0 is N ≤ 0 where D > 0, and a unit on the ratio is D units on N. */
export const multipliedOut: Rule = ({ form, isEquality }, work) => {
  const fraction = fractionOf(form, work);
  const sign = fraction ? work.signOf(fraction.divisor) : 0;
  if (!fraction || sign === 0) return undefined;
  const { dividend, divisor, span } = fraction;
  work.remark(span, `is multiplied out, since its divisor is never ${sign > 0 ? "negative" : "positive"}`);
  return [{ form: scale(dividend, sign), isEquality, rate: (at) => sign * at.value(divisor) }];
};

/** The values of which weight·term is the largest, if it is such a function. */
export function entriesOfLargest(term: Term, weight: number): Affine[] | undefined {
  if (term.kind !== "atom") return undefined;
  const { atom, args } = term;
  if (weight > 0 && (atom === ABS || atom.normOrder === Infinity))
    return args.flatMap((arg) => [scale(arg, weight), scale(arg, -weight)]);
  return atom === (weight > 0 ? MAX : MIN) ? args.map((arg) => scale(arg, weight)) : undefined;
}

/** A bound on the largest of some values is a bound on each. */
const eachEntry: Rule = ({ form, isEquality }, { terms }) => {
  const lone = isEquality ? undefined : terms.lone(form);
  const entries = lone && entriesOfLargest(lone.term, lone.weight);
  return entries?.map((entry) => ({ form: shift(entry, form.constant), isEquality, rate: SAME }));
};

/**
 * P ≤ Q between monomials, as in xyz ≥ 1. With A the degree of the factors on the large side, the A-th roots compare
 * a geometric mean G with a power of what is left. A unit on Q is G/(A·Q) units on G.
 */
const asRoots: Rule = ({ form, isEquality }, work) => {
  const summands = work.terms.summands(form);
  const rest = linearPart(form);
  const parts = [
    ...summands.map(({ unit, weight }) => scale(unit, weight)),
    ...(isConstant(rest) && rest.constant === 0 ? [] : [rest]),
  ];
  if (isEquality || parts.length !== 2) return undefined;
  const { span } = summands[0].term;
  const [first, second] = parts.map((part) => withSigns(monomialOf(part, work), span, work));
  if (!first || !second || first.coefficient * second.coefficient >= 0) return undefined;
  const [small, large] = first.coefficient > 0 ? [first, second] : [second, first];
  const { coefficient, factors } = multiplied(large, raised(small, -1));
  // A factor of both sides cannot be cancelled: where it is 0, the others are free.
  if (factors.length < small.factors.length + large.factors.length) return undefined;
  const above = factors.filter(({ power }) => power > 0);
  const below = factors.filter(({ power }) => power < 0);
  const degree = degreeOf(above);
  if (above.length === 0) return undefined;
  const [mean, power] = [
    raised({ coefficient: 1, factors: above }, 1 / degree),
    raised({ coefficient: 1, factors: below }, -1 / degree),
  ].map((side) =>
    powerProduct(
      side.factors.map((factor) => ({ ...factor, base: respell(factor.base, work) })),
      span,
      work,
    ),
  );
  if (!mean || !power) return undefined;
  work.remark(span, "is bounded through its root, which is a geometric mean");
  const [G, Q] = [scale(mean, (-coefficient) ** (1 / degree)), scale(parts[large === first ? 0 : 1], -1)];
  return [{ form: subtract(power, G), isEquality, rate: (at) => at.value(G) / (degree * at.value(Q)) }];
};

const RULES: readonly Rule[] = [inverted, multipliedOut, eachEntry, asRoots];

/** Convex claims whose set is that of `claim`, within the domain that the ledger keeps. */
export function convexPieces(claim: Claim, work: Workspace, depth: number = 0): readonly Piece[] | undefined {
  if (work.isConvexSet(claim)) return [{ ...claim, rate: SAME }];
  const attempts: Rule[] = [
    ({ form, isEquality }) => {
      const piece = { form: respell(form, work), isEquality, rate: SAME };
      return !sameAffine(piece.form, form) && work.isConvexSet(piece) ? [piece] : undefined;
    },
    ...(depth < DEEPEST ? RULES : []).map((rule): Rule => () => {
      const sides = rule(claim, work);
      const pieces: Piece[] = [];
      for (const side of sides ?? []) {
        const found = convexPieces(side, work, depth + 1);
        if (!found) return undefined;
        pieces.push(...through(side, found));
      }
      return sides && pieces;
    }),
  ];
  return work.firstOf(attempts.map((attempt) => () => attempt(claim, work)));
}
