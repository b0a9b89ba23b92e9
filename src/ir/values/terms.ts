import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { isAllFinite, sameNumbers } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import { column, constant, countTerms, hasFiniteWeights, isConstant, isLinear, sameAffine, scale } from "../affine.js";
import type { Atom } from "../atom.js";
import type { Affine, Term } from "../model.js";
import { sumOf, times } from "../rounding.js";
import { SumList } from "./sharing.js";
import { checkSize } from "./value.js";

function failOutsideDomain(atom: Atom, values: readonly number[], span: Span): never {
  const shown = values.length <= 3 ? ` at ${values.join(", ")}` : " at these values";
  return fail("not-a-number", span, `${atom.name} is undefined${shown}`);
}

/** Collects the nonlinear terms of a model as its expressions are evaluated, and holds the model to its size limits. */
export class TermList {
  readonly terms: Term[] = [];
  readonly shared: SumList = new SumList(this);
  /** The terms that the statement at hand may have lost to a weight of 0. */
  weighted: Set<number> = new Set();
  /** The place of the next term. It is set back while a statement is built again. */
  next: number = 0;
  coefficients: number = 0;
  private readonly depths: number[] = [];
  private readonly finiteMatrices: WeakSet<Matrix> = new WeakSet();

  /** Accounts for coefficients that are about to be stored. */
  spend(count: number, span: Span): void {
    checkSize(count, LIMITS.nonzeros, "coefficients", span);
    this.coefficients += count;
    if (this.coefficients > 2 * LIMITS.nonzeros) {
      const limit = LIMITS.nonzeros.toLocaleString("en-US");
      fail("too-large", span, `at ${excerpt(span)}, the model has grown past the limit of ${limit} coefficients`);
    }
  }

  /** Forms without shared sums, for whatever compares their coefficients. */
  writtenOut(forms: readonly Affine[], span: Span): readonly Affine[] {
    const { sums } = this.shared;
    if (sums.equations.length === 0) return forms;
    this.spend(
      forms.reduce((count, form) => count + sums.expandedLength(form), 0),
      span,
    );
    return forms.map((form) => sums.expand(form));
  }

  /** Notes the terms of forms that may be about to vanish. */
  keepDomains(forms: readonly Affine[]): void {
    if (this.terms.length === 0) return;
    for (const form of forms) for (let k = countTerms(form) - 1; k >= 0; k--) this.weighted.add(~form.columns[k]);
  }

  /** The value of an atom: a number if its arguments are, and otherwise a new term. */
  atom(atom: Atom, args: readonly Affine[], span: Span): Affine {
    const isOutside = args.some((arg, k) => isConstant(arg) && arg.constant < 0 && atom.needsNonnegative?.(k));
    if (!isOutside && !args.every(isConstant)) return this.add({ kind: "atom", atom, args, span }, args);
    const values = args.filter(isConstant).map((arg) => arg.constant);
    const value = isOutside ? NaN : atom.value(values);
    return Number.isNaN(value) ? failOutsideDomain(atom, values, span) : constant(value);
  }

  /** Σ left[i]·right[i] */
  product(left: readonly Affine[], right: readonly Affine[], span: Span): Affine {
    if (left === right || left.every((entry, k) => this.isSame(entry, right[k]))) return this.squares(left, span);
    return this.add({ kind: "product", left, right, span }, left.concat(right));
  }

  squares(entries: readonly Affine[], span: Span): Affine {
    if (entries.every(isConstant)) return constant(sumOf(entries.map(({ constant: c }) => times(c, c))));
    const [only] = entries;
    const isLoneTerm = entries.length === 1 && only.columns.length === 1 && only.constant === 0 && only.columns[0] < 0;
    const inner = isLoneTerm ? this.terms[~only.columns[0]] : undefined;
    if (inner?.kind === "atom" && inner.atom.isEuclideanNorm)
      return scale(this.squares(inner.args, span), only.weights[0] ** 2);
    return this.add({ kind: "product", left: entries, right: entries, span }, entries);
  }

  /** v'Mv */
  form(vector: readonly Affine[], matrix: Matrix, matrixText: string | undefined, span: Span): Affine {
    if (!this.finiteMatrices.has(matrix) && !isAllFinite(matrix.values)) failInfinite(span);
    this.finiteMatrices.add(matrix);
    return this.add({ kind: "form", vector, matrix, matrixText, span }, vector);
  }

  /** Whether two forms are equal, though each may have its own copy of a function, as in abs(x) * abs(x). */
  private isSame(a: Affine, b: Affine): boolean {
    if (isLinear(a) || a.constant !== b.constant || !sameNumbers(a.weights, b.weights)) return sameAffine(a, b);
    return a.columns.every((own, k) => {
      const other = b.columns[k];
      if (own === other || own >= 0 || other >= 0) return own === other;
      const [p, q] = [this.terms[~own], this.terms[~other]];
      return (
        p.kind === "atom" &&
        q.kind === "atom" &&
        p.atom === q.atom &&
        p.args.length === q.args.length &&
        p.args.every((arg, place) => sameAffine(arg, q.args[place]))
      );
    });
  }

  private add(term: Term, args: readonly Affine[]): Affine {
    let depth = 0;
    for (const arg of args) {
      if (!Number.isFinite(arg.constant) || !hasFiniteWeights(arg)) failInfinite(term.span);
      for (let k = countTerms(arg) - 1; k >= 0; k--) depth = Math.max(depth, this.depths[~arg.columns[k]]);
    }
    checkSize(depth + 1, LIMITS.nesting, "levels of nested functions", term.span);
    checkSize(this.next + 1, LIMITS.dimension, "nonlinear terms", term.span);
    this.spend(args.length, term.span);
    this.depths[this.next] = depth + 1;
    this.terms[this.next] = term;
    return column(~this.next++);
  }
}

export function failInfinite(span: Span): never {
  return fail(
    "not-a-number",
    span,
    `${excerpt(span)} has an infinite or undefined coefficient`,
    "only a bound may be infinite",
  );
}
