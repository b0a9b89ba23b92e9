import { excerpt } from "../diagnostics/span.js";
import { triangleOrder, trianglePlace, triangleSize } from "../linalg/triangle.js";
import type { Comparison, Layout, Membership, Model, SumOrigin, Variable } from "./model.js";
import { SharedSums } from "./shared.js";

/** A scalar, a vector, or a matrix as an array of rows. */
export type Shaped<Entry> = Entry | Entry[] | Entry[][];

export function countEntriesOf({ lengths }: Layout): number {
  let count = 1;
  for (let k = 0; k < lengths.length; k++) count *= lengths[k];
  return count;
}

export function arrange<Entry>({ lengths }: Layout, entryAt: (place: number) => Entry): Shaped<Entry> {
  if (lengths.length === 0) return entryAt(0);
  const list = (start: number, length: number): Entry[] => {
    const entries: Entry[] = new Array(length);
    for (let k = 0; k < length; k++) entries[k] = entryAt(start + k);
    return entries;
  };
  return lengths.length === 1
    ? list(0, lengths[0])
    : Array.from({ length: lengths[0] }, (_, i) => list(i * lengths[1], lengths[1]));
}

/** The indices of an entry, counted from 1. */
export function indicesOf({ lengths }: Layout, place: number): number[] {
  return lengths.length === 2
    ? [Math.floor(place / lengths[1]) + 1, (place % lengths[1]) + 1]
    : lengths.map(() => place + 1);
}

function withIndices(name: string, indices: readonly (number | string)[]): string {
  return indices.length === 0 ? name : `${name}[${indices.join(",")}]`;
}

/** Such as `floor[2]`. With a `for` clause, the indices are the clause's own. */
export function nameOfEntry(
  { name, layout, indices }: Pick<Comparison, "name" | "layout" | "indices">,
  entry: number,
): string {
  const [step, ...rest] = indicesOf(layout, entry);
  return withIndices(name, indices ? [...indices[step - 1], ...rest] : indicesOf(layout, entry));
}

/** Such as `decay[2]`, for one of the matrix inequalities of a clause. */
export function nameOfCone({ name, link }: Membership): string {
  return withIndices(name, link?.indices ?? []);
}

/** The labels of an entry, if it has any; an axis without them gives its index. */
export function labelOfEntry(layout: Layout, entry: number): string | undefined {
  if (!layout.labels?.some((labels) => labels)) return undefined;
  return indicesOf(layout, entry)
    .map((index, axis) => layout.labels?.[axis]?.[index - 1] ?? index)
    .join(", ");
}

export function countColumns({ layout, isSymmetric }: Variable): number {
  return isSymmetric ? triangleSize(layout.lengths[0]) : countEntriesOf(layout);
}

/** Entries are counted row by row. Mirrored entries of a symmetric variable have one column. */
export function columnOfEntry({ layout, offset, isSymmetric }: Variable, entry: number): number {
  if (!isSymmetric) return offset + entry;
  const [order] = layout.lengths;
  const [i, j] = [Math.floor(entry / order), entry % order];
  return offset + trianglePlace(order, Math.min(i, j), Math.max(i, j));
}

/** The first entry that has this column. */
export function entryOfColumn(variable: Variable, column: number): number {
  const { layout, offset, isSymmetric } = variable;
  if (!isSymmetric) return column - offset;
  const [order] = layout.lengths;
  const i = order - Math.ceil(triangleOrder(offset + triangleSize(order) - column));
  return i * order + i + column - offset - trianglePlace(order, i, i);
}

export function variableOfColumn({ variables }: Model, column: number): Variable {
  let [low, high] = [0, variables.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (variables[middle].offset <= column) low = middle;
    else high = middle - 1;
  }
  return variables[low];
}

/** The text of a shared sum's expression, in brackets unless it is one call or has them. */
export function textOfSum({ span }: SumOrigin): string {
  const text = excerpt(span);
  let depth = 0;
  const close = text.split("").findIndex((mark) => (mark === "(" && ++depth === 0) || (mark === ")" && --depth === 0));
  return /^\w*\(/.test(text) && close === text.length - 1 ? text : `(${text})`;
}

/** Such as `cumsum(u)[7]`, `(mean(X[:, j]) at j = 2)`, or `(sum 3 in A X B)` for one that no expression has as an entry. */
export function nameOfSum(origin: SumOrigin, place: number): string {
  const { kind, span, entry, clause } = origin;
  if (kind === "within") return `(sum ${place + 1} in ${excerpt(span)})`;
  const name = withIndices(textOfSum(origin), entry);
  if (kind === "whole" && clause.length === 0) return name;
  const at = clause.map(([index, value]) => `${index} = ${value}`).join(", ");
  return `(${kind === "linear" ? "linear part of " : ""}${name}${at && ` at ${at}`})`;
}

/** Such as `w[3]`. */
export function nameOfColumn(model: Model, column: number): string {
  const sums = SharedSums.of(model);
  if (sums?.has(column)) return nameOfSum(sums.origins[column - sums.first], column - sums.first);
  const variable = variableOfColumn(model, column);
  return withIndices(variable.name, indicesOf(variable.layout, entryOfColumn(variable, column)));
}
