import type { Span } from "../../diagnostics/span.js";
import { add, combine, isLinear, linearPart, subtract, withConstant, ZERO } from "../affine.js";
import type { Affine } from "../model.js";
import { Sums } from "../rounding.js";
import { curvedPart, subtotal } from "./subtotal.js";
import type { TermList } from "./terms.js";

/** The terms of a longer range are taken in subtotals, each of `FAN` smaller ones. */
const LONG_RANGE = 512;
const FAN = 8;

/** The running totals sₖ = sₖ₋₁ + uₖ of a list. If they are shared, each has a column, and costs only what uₖ does. */
export class PrefixSums {
  private readonly forms: Affine[] = [ZERO];
  /** The terms of each entry. They cannot be taken away from a total, which would turn their curvature. */
  private readonly curved: Affine[] = [];
  private hasTerms: boolean = false;
  private readonly subtotals: Map<string, Affine> = new Map();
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
    const total = add(this.forms[length], withConstant(linearPart(entry), 0));
    this.curved.push(isLinear(entry) ? ZERO : curvedPart(entry));
    this.hasTerms ||= !isLinear(entry);
    terms.spend(total.columns.length, span);
    this.forms.push(this.isShared ? terms.shared.share(total, span) : total);
    if (length + 1 === this.constants.length) this.constants = this.constants.grown();
    this.constants.addSum(length + 1, length, 1);
    this.constants.add(length + 1, entry.constant);
  }

  /** The total of the entries from `start` up to `end`. */
  between(start: number, end: number): Affine {
    const linear = this.linearBetween(start, end);
    if (!this.hasTerms) return linear;
    const isLong = this.isShared && end - start >= LONG_RANGE;
    const curved = combine(isLong ? this.cover(start, end) : this.curved.slice(start, end));
    this.terms.spend(curved.columns.length, this.span);
    return add(curved, linear);
  }

  /** The fewest subtotals that make up a range, which is of the order of its logarithm. */
  private cover(start: number, end: number): Affine[] {
    const parts: Affine[] = [];
    for (let place = start, length = 1; place < end; place += length) {
      for (length = 1; place % (length * FAN) === 0 && place + length * FAN <= end;) length *= FAN;
      parts.push(this.subtotalFrom(place, length));
    }
    return parts;
  }

  private subtotalFrom(start: number, length: number): Affine {
    if (length === 1) return this.curved[start];
    let sum = this.subtotals.get(`${start}+${length}`);
    if (!sum) {
      const parts = Array.from({ length: FAN }, (_, k) => this.subtotalFrom(start + (k * length) / FAN, length / FAN));
      this.subtotals.set(`${start}+${length}`, (sum = subtotal(combine(parts), true, this.terms, this.span)));
    }
    return sum;
  }

  private linearBetween(start: number, end: number): Affine {
    if (start === 0) return withConstant(this.forms[end], this.constants.value(end));
    // Place 0 is always empty, and so serves for the difference.
    this.constants.addSum(0, end, 1);
    this.constants.addSum(0, start, -1);
    return withConstant(subtract(this.forms[end], this.forms[start]), this.constants.take(0));
  }
}
