import type { Span } from "../../diagnostics/span.js";
import { add, subtract, withConstant, ZERO } from "../affine.js";
import type { Affine } from "../model.js";
import { Sums } from "../rounding.js";
import type { TermList } from "./terms.js";

/** The running totals sₖ = sₖ₋₁ + uₖ of a list. If they are shared, each has a column, and costs only what uₖ does. */
export class PrefixSums {
  private readonly forms: Affine[] = [ZERO];
  private constants: Sums = new Sums(16);

  constructor(
    private readonly isShared: boolean,
    private readonly terms: TermList,
    private readonly span: Span,
  ) {}

  get length(): number {
    return this.forms.length - 1;
  }

  push(entry: Affine): void {
    const { length, terms, span } = this;
    const total = add(this.forms[length], withConstant(entry, 0));
    terms.spend(total.columns.length, span);
    this.forms.push(this.isShared ? terms.shared.share(total, span) : total);
    if (length + 1 === this.constants.length) this.constants = this.constants.grown();
    this.constants.addSum(length + 1, length, 1);
    this.constants.add(length + 1, entry.constant);
  }

  /** The total of the entries from `start` up to `end`. */
  between(start: number, end: number): Affine {
    if (start === 0) return withConstant(this.forms[end], this.constants.value(end));
    // Place 0 is always empty, and so serves for the difference.
    this.constants.addSum(0, end, 1);
    this.constants.addSum(0, start, -1);
    return withConstant(subtract(this.forms[end], this.forms[start]), this.constants.take(0));
  }
}
