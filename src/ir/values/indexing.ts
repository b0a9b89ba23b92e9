import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { End } from "../../parser/syntax.js";
import { partOf } from "../data/provenance.js";
import type { Labels } from "../model.js";
import { pickLabel, type Picked } from "./labels.js";
import { adoptedLabels } from "./pairing.js";
import { select } from "./selection.js";
import {
  checkSize,
  dataOf,
  denseOf,
  describeOperand,
  isMatrix,
  nearestWhole,
  numberOf,
  shapeOf,
  type Operand,
  type Shape,
  type Value,
} from "./value.js";

/** Numbers counted from 1, labels, or undefined for `:`. */
export type Pick = Operand<readonly (number | string)[] | undefined>;

export function toPlaces(
  { value, span }: Pick,
  length: number,
  labels: Labels | undefined,
  target: Operand,
): Picked | undefined {
  if (!value) return undefined;
  if (typeof value[0] === "string") {
    const picks = value.map((label) =>
      pickLabel(String(label), labels ?? adoptedLabels(target.value), target.span, span),
    );
    return picks.length === 1 ? picks[0] : { places: picks.flatMap(({ places }) => places) };
  }
  const places = (value as readonly number[]).map((entry) => {
    const index = nearestWhole(entry);
    if (index === undefined) fail("bad-index", span, `an index must be a whole number, but this one is ${entry}`);
    if (index >= 1 && index <= length) return index - 1;
    const last = index < 0 ? `, and the last entry of a vector is ${excerpt(target.span)}[end]` : "";
    const hint = index < 1 ? `indices start at 1${last}` : undefined;
    return fail("bad-index", span, `the index ${index} is outside 1..${length}: ${describeOperand(target)}`, hint);
  });
  return { places };
}

const FIRST: Picked = { places: [0] };

function selectPicked(whole: Value, rows: Picked | undefined, columns: Picked | undefined, span: Span): Value {
  const part = select(whole, rows?.places, columns?.places, span);
  if (typeof part === "number" || typeof whole === "number") return part;
  if (part.rowLabels && whole.rowLabels) partOf(whole.rowLabels, part.rowLabels, { isSlice: true });
  if (part.columnLabels && whole.columnLabels) partOf(whole.columnLabels, part.columnLabels, { isSlice: true });
  if (!rows?.labels && !columns?.labels) return part;
  return { ...part, rowLabels: rows?.labels ?? part.rowLabels, columnLabels: columns?.labels ?? part.columnLabels };
}

export function indexValue(target: Operand, picks: readonly Pick[], span: Span): Value {
  const { rows, cols, rowLabels, columnLabels } = shapeOf(target.value);
  if (picks.length > 2 || (picks.length === 1 && isMatrix(target.value))) {
    const name = excerpt(target.span);
    // Without its three lengths, a literal three deep is a stack of blocks.
    const family = rows > cols && rows % cols === 0 ? `; for a family of matrices, declare param ${name}[m, n, n]` : "";
    const hint = isMatrix(target.value)
      ? `write ${name}[i, j] for an entry, ${name}[i, :] for a row or ${name}[:, j] for a column${family}`
      : undefined;
    fail(
      "bad-index",
      span,
      `${describeOperand(target)}, and cannot take ${picks.length === 1 ? "one index" : `${picks.length} indices`}`,
      hint,
    );
  }
  if (picks.length === 1 && cols !== 1)
    return selectPicked(target.value, FIRST, toPlaces(picks[0], cols, columnLabels, target), span);
  const columns = picks.length === 1 ? FIRST : toPlaces(picks[1], cols, columnLabels, target);
  return selectPicked(target.value, toPlaces(picks[0], rows, rowLabels, target), columns, span);
}

/** What `end` stands for. */
export function lastPlace({ rows, cols }: Shape, { place, count }: End): number {
  return count === 1 ? rows * cols : place === 0 ? rows : cols;
}

/** The first value and the count of `from..to`, which is empty if it runs backwards. */
export function measureRange(from: Operand, to: Operand): { readonly first: number; readonly count: number } {
  const [first, last] = [from, to].map((end) => {
    const value = numberOf(end, "the end of a range");
    return (
      nearestWhole(value) ??
      fail("bad-index", end.span, `the end of a range must be a whole number, but this one is ${value}`)
    );
  });
  return { first, count: Math.max(0, last - first + 1) };
}

export function rangeValues(from: Operand, to: Operand, span: Span): number[] {
  const { first, count } = measureRange(from, to);
  checkSize(count, LIMITS.dimension, "entries", span);
  return Array.from({ length: count }, (_, k) => first + k);
}

/** The entries of a scalar or vector of data that serves as a list of indices. */
export function indexValues(operand: Operand): number[] {
  const data = dataOf(operand, "an index");
  if (typeof data === "number") return [data];
  if (isMatrix(data))
    fail("bad-index", operand.span, `indices must be a number or a vector, but ${describeOperand(operand)}`);
  return Array.from(denseOf(data, operand.span).values);
}
