import type { Span } from "../../diagnostics/span.js";
import { column, combine, countTerms, isLinear, subtract, withConstant } from "../affine.js";
import type { Atom } from "../atom.js";
import { formsOfTerm } from "../forms.js";
import type { Affine, AtomTerm, Term } from "../model.js";
import type { TermList } from "./terms.js";

/** The identity, which gives a sum of functions one stand-in. Messages call it by the first of them. */
function subtotalAtom(name: string, curvature: Atom["curvature"]): Atom {
  return {
    name,
    curvature,
    sign: ([sign]) => sign,
    monotonicity: () => "increasing",
    value: ([sum]) => sum,
    lower([sum], builder) {
      const total = builder.variable();
      builder.zero(subtract(total, sum));
      return total;
    },
  };
}

const subtotals = new WeakSet<Atom>();

export function isSubtotal(term: Term): term is AtomTerm {
  return term.kind === "atom" && subtotals.has(term.atom);
}

/** 1 if it is convex and −1 if it is concave whatever stands beside it, and otherwise 0. */
function plainCurvature(term: Term): number {
  const isPlain = isSubtotal(term) || formsOfTerm(term).every(isLinear);
  if (term.kind !== "atom") return Number(isPlain && term.kind === "product" && term.left === term.right);
  return !isPlain || term.atom.refusal ? 0 : term.atom.curvature === "convex" ? 1 : -1;
}

function curvaturesIn(form: Affine, terms: readonly Term[]): Set<number> {
  return new Set(
    curvedPart(form).columns.map((index, k) => plainCurvature(terms[~index]) * Math.sign(form.weights[k])),
  );
}

/** The terms of a form, without its variables and its constant. */
export function curvedPart(form: Affine): Affine {
  const count = countTerms(form);
  return { columns: form.columns.slice(0, count), weights: form.weights.slice(0, count), constant: 0 };
}

/** A sum of terms as one term, if they all curve the same way. Squares are then no longer judged with the rest of their row. */
export function subtotal(sum: Affine, takesSquares: boolean, terms: TermList, span: Span): Affine {
  const parts = sum.columns.map((index) => terms.terms[~index]);
  if (!takesSquares && parts.some(({ kind }) => kind !== "atom")) return sum;
  const ways = curvaturesIn(sum, terms.terms);
  if (parts.length < 2 || ways.size > 1 || ways.has(0)) return sum;
  const first = parts[parts.length - 1];
  const atom = subtotalAtom(first.kind === "atom" ? first.atom.name : "a square", ways.has(1) ? "convex" : "concave");
  subtotals.add(atom);
  return terms.atom(atom, [sum], span);
}

/** Beside a term that curves the other way, subtotals are written out, since it may cancel one of theirs. */
export function withoutOpposedSubtotals(form: Affine, terms: TermList): Affine {
  const open = (own: Affine): Affine => {
    const parts = own.columns.map((index) => {
      const term = index < 0 ? terms.terms[~index] : undefined;
      return term && isSubtotal(term) ? open(term.args[0]) : column(index);
    });
    return withConstant(combine(parts, own.weights), own.constant);
  };
  const first = curvedPart(form).columns.find((index) => isSubtotal(terms.terms[~index]));
  const ways = first === undefined ? undefined : curvaturesIn(form, terms.terms);
  if (first === undefined || !ways?.has(1) || !ways.has(-1)) return form;
  const opened = open(form);
  terms.spend(opened.columns.length, terms.terms[~first].span);
  return opened;
}
