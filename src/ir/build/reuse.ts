import type { Span } from "../../diagnostics/span.js";
import { isLinear } from "../affine.js";
import type { Affine } from "../model.js";
import type { LazyValue } from "../values/deferred.js";
import { isLong, type SumList } from "../values/sharing.js";
import type { Symbolic } from "../values/value.js";
import type { IndexCell } from "./clause.js";

type Thunk = () => LazyValue;

/** A sum is shared from its third use on. */
const FEW_USES = 2;

function hasLongSums(value: LazyValue): value is Symbolic {
  return typeof value !== "number" && value.kind === "symbolic" && value.entries.some(isLong);
}

/** An operand in a loop. The long sums that it gives at step after step are shared. */
export function sharingRepeats(compute: Thunk, shared: SumList, span: Span): Thunk {
  const uses = new WeakMap<Affine, number>();
  const shareIfRepeated = (form: Affine): Affine => {
    if (!isLong(form)) return form;
    const count = (uses.get(form) ?? 0) + 1;
    uses.set(form, count);
    return count > FEW_USES && shared.isWorthSharing(form.columns.length, span) ? shared.share(form, span) : form;
  };
  let [last, result]: (LazyValue | undefined)[] = [];
  return () => {
    const value = compute();
    if (typeof value === "number" || value.kind !== "symbolic") return value;
    if (value === last) return result as LazyValue;
    result = hasLongSums(value) ? { ...value, entries: value.entries.map(shareIfRepeated) } : value;
    last = result !== value && hasLongSums(result) ? undefined : value;
    return result;
  };
}

export function keyOf(cells: readonly IndexCell[]): number | string {
  return cells.length === 1 ? cells[0].value : cells.map(({ value }) => value).join();
}

/** Keeps the long linear sums that `compute` gives, by the only indices that it uses, as for mean(X[:, j]) in a loop over i and j. */
export function keptByIndices(compute: Thunk, cells: readonly IndexCell[]): Thunk {
  const kept = new Map<number | string, LazyValue>();
  return () => {
    const key = keyOf(cells);
    const known = kept.get(key);
    if (known) return known;
    const value = compute();
    if (hasLongSums(value) && value.entries.every(isLinear)) kept.set(key, value);
    return value;
  };
}
