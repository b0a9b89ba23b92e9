import type { Span } from "../../diagnostics/span.js";
import { countTerms } from "../affine.js";
import { indicesOf } from "../layout.js";
import type { Affine, SumOrigin } from "../model.js";
import type { SharedSums } from "../shared.js";
import { layoutOf, type Symbolic } from "./value.js";

/** An expression, and the present values of the indices that it uses. */
export interface Place {
  readonly span: Span;
  readonly clause: () => SumOrigin["clause"];
}

/** Finds the text that each shared sum stands for: the innermost expression that has it as an entry. */
export class Origins {
  private readonly ofSums: SumOrigin[] = [];
  /** Of long forms, which may yet be shared. */
  private readonly ofForms: WeakMap<Affine, SumOrigin> = new WeakMap();

  /** The next sum is the linear part of `form`. If no expression had that as an entry, it is only known to lie in `span`. */
  add(form: Affine, span: Span): void {
    this.ofSums.push(this.ofForms.get(form) ?? { kind: "within", span, entry: [], clause: [] });
  }

  /** Looks at the value of an expression for entries that are shared sums, or have `long` columns or more. */
  note(value: Symbolic, { span, clause }: Place, sums: SharedSums, long: number): void {
    for (let k = 0; k < value.entries.length; k++) {
      const form = value.entries[k];
      const { columns } = form;
      const last = columns.length - 1;
      if (last < 0) continue;
      const sum = columns[last] - sums.first;
      const isSum = sums.has(columns[last]) && form.weights[last] === 1 && countTerms(form) === last;
      if (isSum ? this.ofSums[sum].kind !== "within" : columns.length < long || this.ofForms.has(form)) continue;
      const kind = form.constant === 0 && columns[0] >= 0 ? "whole" : "linear";
      const origin: SumOrigin = { kind, span, entry: indicesOf(layoutOf(value), k), clause: clause() };
      if (isSum) this.ofSums[sum] = origin;
      else this.ofForms.set(form, origin);
    }
  }

  of(sum: number): SumOrigin {
    return this.ofSums[sum];
  }
}
