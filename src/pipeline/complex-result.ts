import { skewMatrix } from "../ir/complex/parts.js";
import { arrange } from "../ir/layout.js";
import type { NamedExpression, Variable } from "../ir/model.js";
import type { Complex, Shaped } from "../types.js";

type Entry = number | null;

/**
 * The value of each item under its declared name, with the two parts of a complex one as `{ re, im }`. The record is
 * filled without a prototype, which is faster and lets `__proto__` be a name.
 */
export function valuesByName<Item extends Variable | NamedExpression, Own extends Entry>(
  items: readonly Item[],
  valueOf: (item: Item) => Shaped<Own>,
): Record<string, Shaped<Own> | Complex<Own>> {
  const record: Record<string, Shaped<Own> | Complex<Own>> = Object.create(null);
  items.forEach((item, k) => {
    const { name, part } = item;
    const value = valueOf(item);
    if (!part || part.kind === "real") return void (record[part?.of ?? name] = value);
    // The real part comes just before.
    const { layout } = items[k - 1];
    const skew = part.kind === "skew" && skewMatrix(layout.lengths[0], value as number[], 0, (entry) => 0 - entry);
    record[part.of] = { re: record[part.of] as Shaped<Own>, im: skew ? arrange(layout, (k) => skew[k] as Own) : value };
  });
  return Object.setPrototypeOf(record, Object.prototype);
}
