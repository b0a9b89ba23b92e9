import { isConstant } from "../../ir/affine.js";
import { formsOfTerm } from "../../ir/forms.js";
import { EXP } from "../../ir/functions/exp.js";
import { GEO_MEAN } from "../../ir/functions/geo_mean.js";
import { MIN } from "../../ir/functions/min.js";
import type { Affine, Term } from "../../ir/model.js";
import { QUOTIENT, RATIO } from "../../ir/values/division.js";

/** small ≤ large, where both are sums with positive weights. */
export interface Sides {
  readonly small: Affine;
  readonly large: Affine;
}

/** The forms that must all be positive if the term is, and then make it so; undefined for a sum or a maximum. */
function factorsOf(term: Term): readonly Affine[] | undefined {
  if (term.kind !== "atom") return term.kind === "product" && term.left.length === 1 ? formsOfTerm(term) : undefined;
  const { atom, args } = term;
  if (atom === EXP) return [];
  if (atom === RATIO || (atom === QUOTIENT && args.length === 2)) return [args[1]];
  if (atom.exponent !== undefined) return atom.exponent > 0 ? args : [];
  return atom === MIN || atom === GEO_MEAN ? args : undefined;
}

/** Which variables of a geometric program cannot be 0, and so have a logarithm. */
export class Positivity {
  readonly positive: Set<number> = new Set();

  /** `isSigned` tells whether the bounds keep a variable at or above 0. */
  constructor(
    private readonly terms: readonly Term[],
    private readonly isSigned: (column: number) => boolean,
  ) {}

  hasSign(column: number): boolean {
    return this.positive.has(column) || this.isSigned(column);
  }

  /** The form is positive. With `givesSign`, that holds of a variable alone whatever its bounds, as of t in 1 + x ≤ t. */
  require(form: Affine, givesSign: boolean = false): void {
    if (form.columns.length !== 1 || form.constant !== 0) return;
    const [only] = form.columns;
    if (only < 0) for (const factor of factorsOf(this.terms[~only]) ?? []) this.require(factor);
    else if (givesSign || this.isSigned(only)) this.positive.add(only);
  }

  /** What is divided by cannot be 0. */
  requireDivisors(forms: Iterable<Affine>): void {
    const seen = new Set<number>();
    const pending = [...forms];
    for (const { columns } of pending) {
      for (const column of columns) {
        if (column >= 0 || seen.has(column)) continue;
        seen.add(column);
        const term = this.terms[~column];
        if (term.kind === "atom" && (term.atom === RATIO || term.atom === QUOTIENT || (term.atom.exponent ?? 1) < 0))
          this.require(term.args[0]);
        for (const form of formsOfTerm(term)) pending.push(form);
      }
    }
  }

  /** What lies above something positive is positive. */
  propagate(rows: readonly Sides[]): void {
    for (let [open, count] = [rows, -1]; count < this.positive.size;) {
      count = this.positive.size;
      const known = new Map<number, number>();
      open = open.filter(({ small, large }) => {
        if (this.rank(small, known) < 2) return true;
        this.require(large, true);
        return false;
      });
    }
  }

  /** 2 if the form is positive, 1 if it is only not negative, and 0 if that is not known. */
  private rank(form: Affine, known: Map<number, number>): number {
    if (isConstant(form)) return form.constant > 0 ? 2 : 1;
    let best = form.constant > 0 ? 2 : 1;
    for (const column of form.columns) {
      const own =
        column >= 0
          ? this.positive.has(column)
            ? 2
            : Number(this.isSigned(column))
          : (known.get(column) ?? this.rankOfTerm(this.terms[~column], known));
      if (column < 0) known.set(column, own);
      if (own === 0) return 0;
      best = Math.max(best, own);
    }
    return best;
  }

  private rankOfTerm(term: Term, known: Map<number, number>): number {
    const ranks = (forms: readonly Affine[]): number[] => forms.map((form) => this.rank(form, known));
    const all = ranks(formsOfTerm(term));
    if (all.includes(0)) return 0;
    const factors = factorsOf(term);
    if (factors) return ranks(factors).includes(1) ? 1 : 2;
    if (term.kind === "product")
      return term.left.some((_, k) => all[k] === 2 && all[all.length - term.left.length + k] === 2) ? 2 : 1;
    return (term.kind === "atom" && term.atom !== QUOTIENT ? all.includes(2) : !all.includes(1)) ? 2 : 1;
  }
}
