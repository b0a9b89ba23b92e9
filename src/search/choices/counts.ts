import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { combine, countTerms, isLinear } from "../../ir/affine.js";
import { NONNEGATIVE, type Atom } from "../../ir/atom.js";
import type { Condition } from "../../ir/discrete.js";
import { formsOf, formsOfTerm } from "../../ir/forms.js";
import { ABS } from "../../ir/functions/abs.js";
import { COUNT } from "../../ir/functions/nnz.js";
import type { Affine, AtomTerm, Model, Term } from "../../ir/model.js";
import { total } from "../../linalg/vector.js";

/** A switch may be on though its entry is 0, so the sum of the switches can be anything from the count up, as for a convex function. */
export const SUM_OF_SWITCHES: Atom = {
  name: "nnz",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  value: total,
  lower: (switches) => combine(switches),
};

function isCount(term: Term): term is AtomTerm {
  return term.kind === "atom" && term.atom === COUNT;
}

/** The places of the terms on which these forms depend. */
export function termsUnder(forms: Iterable<Affine>, terms: readonly Term[]): Set<number> {
  const found = new Set<number>();
  const note = (form: Affine): void => {
    for (let k = countTerms(form) - 1; k >= 0; k--) found.add(~form.columns[k]);
  };
  for (const form of forms) note(form);
  for (const place of found) formsOfTerm(terms[place]).forEach(note);
  return found;
}

/** The places of the counts that the objective or a constraint depends on. One in a `let` alone is only reported. */
export function countsOf(model: Model): number[] {
  if (!model.terms.some(isCount)) return [];
  return [...termsUnder(formsOf(model), model.terms)].filter((place) => isCount(model.terms[place]));
}

/** The forms that are all 0 exactly if this one is: for a modulus or a Euclidean norm its arguments, and else itself. */
export function vanishingParts(form: Affine, terms: readonly Term[]): readonly Affine[] {
  const term = form.columns.length === 1 && form.constant === 0 ? terms[~form.columns[0]] : undefined;
  return term?.kind === "atom" && (term.atom.isEuclideanNorm || term.atom === ABS) ? term.args : [form];
}

/** Entries as near to 0 as one likes are not zero, so a count that is pushed up has no optimum. */
export function checkCounts(model: Model, counts: readonly number[]): void {
  const { objective, constraints, discrete = [], terms } = model;
  for (const place of counts) {
    const { args, span } = terms[place] as AtomTerm;
    if (!args.every((arg) => vanishingParts(arg, terms).every(isLinear)))
      fail("not-convex", span, `${excerpt(span)} counts entries that are not affine`);
  }
  const check = ({ body, lower, upper }: Condition): void => {
    for (let k = countTerms(body) - 1; k >= 0; k--) {
      const term = terms[~body.columns[k]];
      if (!isCount(term) || (body.weights[k] > 0 ? lower === -Infinity : upper === Infinity)) continue;
      const message = `${excerpt(term.span)} can be bounded from above or minimized, but here it is pushed up, which the tiniest entries would satisfy`;
      const hint =
        "for at most K, write nnz(w) <= K; for at least K entries of w >= 0, give them a least size with binary z: w >= 0.01z, sum(z) >= K";
      fail("not-convex", term.span, message, hint);
    }
  };
  if (counts.length === 0) return;
  if (objective)
    check({
      body: objective.value,
      ...(objective.sense === "minimize" ? { lower: -Infinity, upper: 0 } : { lower: 0, upper: Infinity }),
    });
  for (const item of constraints) if (item.kind === "comparison") item.rows.forEach(check);
  for (const item of discrete) if (item.kind === "choice") item.entries.flat(2).forEach(check);
}
