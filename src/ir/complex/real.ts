import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, wholeOrDots } from "../../diagnostics/span.js";
import { forEachEntry } from "../../linalg/algebra.js";
import { countTerms, isConstant, isLinear, linearPart, ONE } from "../affine.js";
import type { Affine } from "../model.js";
import type { TermList } from "../values/terms.js";
import { isSymbolic, type Operand, type Value } from "../values/value.js";
import { isComplex, type AnyValue } from "./value.js";

/** A coefficient that has cancelled to this share of its parts is their rounding. */
const ROUNDING = 1e-13;
const MOST_PRODUCTS = 4_000_000;

/** Whether a quadratic is 0 everywhere, as the imaginary part of x'Ay + y'A'x is, by multiplying it out. */
function vanishes(given: Affine, { terms }: TermList, open: (form: Affine) => Affine): boolean {
  const form = open(given);
  if (isLinear(form)) return isConstant(form) && form.constant === 0;
  const sums = new Map<number, Map<number, [sum: number, size: number]>>();
  let count = 0;
  // The constant of a form stands at its column −1.
  const addProduct = (left: Affine, right: Affine, weight: number): void => {
    if (count > MOST_PRODUCTS) return;
    const [a, b] = [open(left), open(right)];
    count += (a.columns.length + 1) * (b.columns.length + 1);
    for (let p = -1; p < a.columns.length && count <= MOST_PRODUCTS; p++) {
      for (let q = -1; q < b.columns.length; q++) {
        const value = weight * (p < 0 ? a.constant : a.weights[p]) * (q < 0 ? b.constant : b.weights[q]);
        if (value === 0) continue;
        const [i, j] = [p < 0 ? -1 : a.columns[p], q < 0 ? -1 : b.columns[q]];
        const row = sums.get(Math.min(i, j)) ?? new Map<number, [number, number]>();
        const [sum, size] = row.get(Math.max(i, j)) ?? [0, 0];
        sums.set(Math.min(i, j), row.set(Math.max(i, j), [sum + value, size + Math.abs(value)]));
      }
    }
  };
  addProduct(linearPart(form), ONE, 1);
  for (let k = 0; k < countTerms(form); k++) {
    const [term, weight] = [terms[~form.columns[k]], form.weights[k]];
    if (term.kind === "product" && term.left.every(isLinear) && term.right.every(isLinear))
      term.left.forEach((left, i) => addProduct(left, term.right[i], weight));
    else if (term.kind === "form" && term.vector.every(isLinear))
      forEachEntry(term.matrix, (i, j, entry) => addProduct(term.vector[i], term.vector[j], weight * entry));
    else return false;
  }
  const isCancelled = ([sum, size]: [number, number]): boolean => Math.abs(sum) <= ROUNDING * size;
  return count <= MOST_PRODUCTS && [...sums.values()].every((row) => [...row.values()].every(isCancelled));
}

/** The value, as a real one if its imaginary part is 0 at every point. */
export function simplified(value: AnyValue, terms: TermList): AnyValue {
  const { sums } = terms.shared;
  const isZero = (form: Affine): boolean =>
    vanishes(form, terms, (own) => own) ||
    (sums.equations.length > 0 && vanishes(form, terms, (own) => sums.expand(own)));
  const isReal = isComplex(value) && isSymbolic(value.im) && value.im.entries.every(isZero);
  return isReal ? value.re : value;
}

/** The value where only a real one makes sense. `demand` is such as "the objective must be real". */
export function realValue(
  { value, span }: Operand<AnyValue>,
  terms: TermList,
  demand: string,
  otherwise: string = "",
): Value {
  const result = simplified(value, terms);
  if (!isComplex(result)) return result;
  const text = wholeOrDots(span);
  return fail(
    "complex-value",
    span,
    `${demand}, but ${excerpt(span)} is complex`,
    `write real(${text}) or abs(${text})${otherwise}`,
  );
}
