import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { End } from "../../parser/syntax.js";
import type { Labels } from "../model.js";
import { didYouMean } from "../names/suggestion.js";
import { select, type Places } from "./selection.js";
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

const placesByLabels = new WeakMap<Labels, Map<string, number>>();

/** The place of each label; −1 for one that stands twice. */
export function placesOfLabels(labels: Labels): ReadonlyMap<string, number> {
  let places = placesByLabels.get(labels);
  if (!places) {
    places = new Map();
    for (const [place, label] of labels.entries()) places.set(label, places.has(label) ? -1 : place);
    placesByLabels.set(labels, places);
  }
  return places;
}

function placeOfLabel(label: string, labels: Labels | undefined, target: Operand, span: Span): number {
  if (!labels)
    fail(
      "bad-index",
      span,
      `${excerpt(target.span)} has no labels here`,
      "labels come from the header or first column of a table",
    );
  const place = placesOfLabels(labels).get(label);
  if (place === undefined)
    fail("bad-index", span, `${excerpt(target.span)} has no label "${label}"`, didYouMean(label, labels));
  if (place < 0) fail("bad-index", span, `${excerpt(target.span)} has the label "${label}" more than once`);
  return place;
}

function toPlaces({ value, span }: Pick, length: number, labels: Labels | undefined, target: Operand): Places {
  return value?.map((entry) => {
    if (typeof entry === "string") return placeOfLabel(entry, labels, target, span);
    const index = nearestWhole(entry);
    if (index === undefined) fail("bad-index", span, `an index must be a whole number, but this one is ${entry}`);
    if (index >= 1 && index <= length) return index - 1;
    const last = index < 0 ? `, and the last entry of a vector is ${excerpt(target.span)}[end]` : "";
    const hint = index < 1 ? `indices start at 1${last}` : undefined;
    return fail("bad-index", span, `the index ${index} is outside 1..${length}: ${describeOperand(target)}`, hint);
  });
}

const FIRST: Places = [0];

export function indexValue(target: Operand, picks: readonly Pick[], span: Span): Value {
  const { rows, cols, rowLabels, columnLabels } = shapeOf(target.value);
  if (picks.length > 2 || (picks.length === 1 && isMatrix(target.value))) {
    const name = excerpt(target.span);
    const hint = isMatrix(target.value)
      ? `write ${name}[i, j] for an entry, ${name}[i, :] for a row or ${name}[:, j] for a column`
      : undefined;
    fail(
      "bad-index",
      span,
      `${describeOperand(target)}, and cannot take ${picks.length === 1 ? "one index" : `${picks.length} indices`}`,
      hint,
    );
  }
  if (picks.length === 1 && cols !== 1)
    return select(target.value, FIRST, toPlaces(picks[0], cols, columnLabels, target), span);
  const columns = picks.length === 1 ? FIRST : toPlaces(picks[1], cols, columnLabels, target);
  return select(target.value, toPlaces(picks[0], rows, rowLabels, target), columns, span);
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
