import type { Span } from "../../diagnostics/span.js";
import { add, column, countTerms, linearPart, sameAffine, subtract, withConstant } from "../affine.js";
import type { Affine } from "../model.js";
import { SharedSums } from "../shared.js";
import { Origins, type Place } from "./origins.js";
import { curvedPart, subtotal } from "./subtotal.js";
import type { TermList } from "./terms.js";
import type { Symbolic } from "./value.js";

/** A shorter sum is copied wherever it is used. */
export const LONG_SUM = 16;
/** Each place in the text may copy this many coefficients, so that a small model keeps just the columns that it declares. */
const FREE_COPIES = 50_000;

/** A subtotal of functions hides them from the rewrites and the search, and so is made only where far more is at stake. */
const FREE_COPIES_OF_TERMS = 500_000;

export function isLong(form: Affine): boolean {
  return form.columns.length >= LONG_SUM;
}

function keyOf({ start, end }: Span): string {
  return `${start}:${end}`;
}

function hashOf({ columns, weights }: Affine): number {
  let hash = 0;
  for (let k = 0; k < columns.length; k++) hash = (Math.imul(hash, 31) + columns[k] + ((weights[k] * 1e9) | 0)) | 0;
  return hash;
}

/** Collects the shared sums of a model as its expressions are evaluated. */
export class SumList {
  /** Where each was first shared. */
  readonly spans: Span[] = [];
  readonly origins: Origins = new Origins();
  private readonly equations: Affine[] = [];
  /** Set once the variables have their columns, before which there is nothing to share. */
  sums: SharedSums = new SharedSums(Infinity, this.equations);
  /** How often a form has been offered for sharing. */
  uses: number = 0;
  private readonly copied: Map<string, number> = new Map();
  private readonly byHash: Map<number, { readonly sum: Affine; readonly index: number }[]> = new Map();
  private readonly columns: WeakMap<Affine, number> = new WeakMap();
  private readonly subtotals: WeakMap<Affine, Affine> = new WeakMap();

  constructor(private readonly terms: TermList) {}

  startAt(first: number): void {
    this.sums = new SharedSums(first, this.equations);
  }

  /** Remembers the text of a value, so that those of its entries that are or become shared can be named by it. */
  note(value: Symbolic, place: Place): void {
    this.origins.note(value, place, this.sums, LONG_SUM);
  }

  /** Accounts for coefficients that sharing would save at a place, and says whether that place has had its free ones. */
  isWorthSharing(copies: number, span: Span): boolean {
    const total = copies + this.copiedAt(span);
    this.copied.set(keyOf(span), total);
    return total > FREE_COPIES;
  }

  /** Gives each place its free copies again. */
  forgetCopies(): void {
    this.copied.clear();
  }

  /** A form that is about to be copied to `count` entries. */
  spread(form: Affine, count: number, span: Span): Affine {
    const isShared = count > 2 && isLong(form) && this.isWorthSharing((count - 1) * form.columns.length, span);
    return isShared ? this.share(form, span) : form;
  }

  /** The form with one column for its linear part. Equal sums get the same column, so that they cancel. */
  share(form: Affine, span: Span): Affine {
    this.uses += 1;
    const count = countTerms(form);
    const isShort = form.columns.length - count < 2;
    const takesSubtotal = count >= LONG_SUM && this.copiedAt(span) > FREE_COPIES_OF_TERMS;
    if (isShort && !takesSubtotal) return form;
    if (!isShort && !this.columns.has(form)) this.columns.set(form, this.columnOf(form, span));
    if (takesSubtotal && !this.subtotals.has(form))
      this.subtotals.set(form, subtotal(curvedPart(form), false, this.terms, span));
    const linear = isShort ? linearPart(form) : withConstant(column(this.columns.get(form) as number), form.constant);
    return count === 0 ? linear : add(this.subtotals.get(form) ?? curvedPart(form), linear);
  }

  private copiedAt(span: Span): number {
    return this.copied.get(keyOf(span)) ?? 0;
  }

  private columnOf(form: Affine, span: Span): number {
    const sum = withConstant(linearPart(form), 0);
    const hash = hashOf(sum);
    const alike = this.byHash.get(hash) ?? [];
    const known = alike.find((other) => sameAffine(other.sum, sum));
    if (known) return known.index;
    const index = this.sums.end;
    this.equations.push(subtract(sum, column(index)));
    this.spans.push(span);
    this.origins.add(form, span);
    this.byHash.set(hash, [{ sum, index }, ...alike.slice(0, 3)]);
    return index;
  }
}
