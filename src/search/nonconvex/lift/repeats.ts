import { columnsOf, hasLinearArguments, type QuadraticTerm } from "../../../canon/quadratic/expand.js";
import { countTerms, sameAffine } from "../../../ir/affine.js";
import { formsOf, formsOfTerm } from "../../../ir/forms.js";
import type { FormTerm, Model, Term } from "../../../ir/model.js";
import { sameMatrix } from "../../../linalg/algebra.js";

/** A quadratic in at least so many variables that stands in at least so many places is worth a variable. */
const LEAST_VARIABLES = 5;
const LEAST_USES = 4;
const MOST_COMPARED = 8;

function isSameForm(a: FormTerm, b: FormTerm): boolean {
  const isSameVector =
    a.vector.length === b.vector.length && a.vector.every((entry, k) => sameAffine(entry, b.vector[k]));
  return isSameVector && sameMatrix(a.matrix, b.matrix);
}

/** The long quadratics that many rows have, as risk parity has w'Σw, each with the first term that says the same. */
export function repeatedTerms(model: Model): Map<Term, QuadraticTerm> {
  const firsts = new Map<Term, QuadraticTerm>();
  const uses = new Map<QuadraticTerm, number>();
  const recent: FormTerm[] = [];
  for (const form of formsOf(model)) {
    for (let k = countTerms(form) - 1; k >= 0; k--) {
      const term = model.terms[~form.columns[k]];
      if (term.kind === "atom") continue;
      const earlier =
        term.kind === "form" ? recent.slice(-MOST_COMPARED).find((other) => isSameForm(term, other)) : undefined;
      const first = firsts.get(term) ?? earlier ?? term;
      if (first.kind === "form" && !uses.has(first)) recent.push(first);
      firsts.set(term, first);
      uses.set(first, (uses.get(first) ?? 0) + 1);
    }
  }
  const isWorthIt = (term: QuadraticTerm): boolean =>
    hasLinearArguments(term) && columnsOf(formsOfTerm(term)).length >= LEAST_VARIABLES;
  const repeated = new Set(
    [...uses].filter(([term, count]) => count >= LEAST_USES && isWorthIt(term)).map(([term]) => term),
  );
  return new Map([...firsts].filter(([, first]) => repeated.has(first)));
}
