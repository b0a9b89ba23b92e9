import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { column } from "../../ir/affine.js";
import type { Alternative, Choice, Discrete, OrderedSet } from "../../ir/discrete.js";
import type { Affine, PlainRow } from "../../ir/model.js";
import type { ColumnDraft } from "./builder.js";

/** A row that holds only where a binary column has a value. */
export interface Indicator {
  readonly column: number;
  readonly value: 0 | 1;
  readonly span: Span;
}

export interface SetDraft {
  readonly name: string;
  readonly span: Span;
  readonly order: 1 | 2;
  readonly members: { readonly column: number; readonly weight: number }[];
}

function either(name: string, span: Span, alternatives: readonly Alternative[]): Choice {
  return { kind: "choice", name, span, layout: { lengths: [] }, entries: [alternatives] };
}

/** That a column is whole, or is 0 unless it is within its bounds. */
export function demandsOf({ name, lower = 0, upper, whole, semicontinuous }: ColumnDraft, index: number): Discrete[] {
  const [body, demands]: [Affine, Discrete[]] = [column(index), []];
  if (whole) demands.push({ kind: "integer", name: `${name}.integer`, span: whole, columns: [index] });
  if (semicontinuous && (lower > 0 || upper < 0))
    demands.push(
      either(`${name}.semicontinuous`, semicontinuous, [[{ body, lower: 0, upper: 0 }], [{ body, lower, upper }]]),
    );
  return demands;
}

export function indicatorChoice(
  name: string,
  span: Span,
  row: PlainRow,
  indicator: Indicator,
  columns: readonly ColumnDraft[],
): Choice {
  const { whole, lower = 0, upper, span: own } = columns[indicator.column];
  if (!whole || lower < 0 || upper > 1)
    fail("file-syntax", indicator.span, `the indicator ${excerpt(own)} is not a binary variable`);
  const other = 1 - indicator.value;
  return either(name, span, [[{ body: column(indicator.column), lower: other, upper: other }], [row]]);
}

export function orderedSet({ name, span, order, members }: SetDraft): OrderedSet {
  const sorted = members.toSorted((a, b) => a.weight - b.weight);
  if (new Set(members.map((member) => member.column)).size < members.length)
    fail("file-syntax", span, "this set lists a variable twice");
  if (order === 2 && sorted.some(({ weight }, k) => weight === sorted[k - 1]?.weight))
    fail("file-syntax", span, "two variables of this set have the same weight, so it has no order");
  return {
    kind: "ordered-set",
    name,
    span,
    order,
    columns: sorted.map((member) => member.column),
    weights: sorted.map(({ weight }) => weight),
  };
}
