import { isLinear } from "./affine.js";
import type { Affine, PlainRow, Row } from "./model.js";
import type { FormStore } from "./store.js";

/** A linear row, whose body is a form in a store. A spread would drop its `body`, so copy it with `plainRow`. */
export class StoredRow {
  declare inner?: boolean;
  declare isImaginary?: boolean;

  constructor(
    readonly store: FormStore,
    readonly place: number,
    readonly lower: number,
    readonly upper: number,
    readonly entry: number,
  ) {}

  /** A new copy at each reading. */
  get body(): Affine {
    return this.store.formAt(this.place);
  }
}

/** The row as the IR keeps it: in the store, if it is linear. */
export function keepRow(row: PlainRow, store: FormStore): Row {
  if (!isLinear(row.body)) return row;
  const stored = new StoredRow(store, store.add(row.body), row.lower, row.upper, row.entry);
  if (row.inner) stored.inner = true;
  if (row.isImaginary) stored.isImaginary = true;
  return stored;
}

export function plainRow(row: Row): PlainRow {
  if (!(row instanceof StoredRow)) return row;
  const { body, lower, upper, entry, inner, isImaginary } = row;
  return { body, lower, upper, entry, ...(inner && { inner }), ...(isImaginary && { isImaginary }) };
}

export function withBounds(row: Row, lower: number, upper: number): Row {
  if (!(row instanceof StoredRow)) return { ...row, lower, upper };
  const copy = new StoredRow(row.store, row.place, lower, upper, row.entry);
  if (row.inner) copy.inner = true;
  if (row.isImaginary) copy.isImaginary = true;
  return copy;
}

export function lengthOfRow(row: Row): number {
  return row instanceof StoredRow ? row.store.lengthOf(row.place) : row.body.columns.length;
}

export function isLinearRow(row: Row): boolean {
  return row instanceof StoredRow || isLinear(row.body);
}

/** The highest column of its body, or −1 if it has none. */
export function lastColumnOf(row: Row): number {
  if (!(row instanceof StoredRow)) return row.body.columns.at(-1) ?? -1;
  const { store, place } = row;
  return store.lengthOf(place) > 0 ? store.index[store.start[place + 1] - 1] : -1;
}
