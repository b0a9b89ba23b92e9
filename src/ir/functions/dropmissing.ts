import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { partOf } from "../data/provenance.js";
import { forced, type LazyValue } from "../values/deferred.js";
import { select } from "../values/selection.js";
import { dataOf, denseOf, shapeOf, type Operand, type Value } from "../values/value.js";
import type { CallSite, FunctionDefinition } from "./definition.js";

function completeRows([operand]: readonly Operand<LazyValue>[], { span }: CallSite): Value {
  const table = dataOf({ ...operand, value: forced(operand.value) }, "the argument of dropmissing");
  if (typeof table === "number" || !table.describeCell) return table;
  const { rows, cols, values } = denseOf(table, span);
  const places = Array.from({ length: rows }, (_, i) => i);
  const kept = places.filter((i) => !values.subarray(i * cols, (i + 1) * cols).some(Number.isNaN));
  if (kept.length === 0) fail("missing-cell", span, `every row of ${excerpt(operand.span)} has an empty cell`);
  const complete = select(table, kept, undefined, span);
  const { rowLabels } = shapeOf(complete);
  if (table.rowLabels && rowLabels) partOf(table.rowLabels, rowLabels, { isThinned: true });
  return complete;
}

export const dropmissing: FunctionDefinition = {
  name: "dropmissing",
  usage: "dropmissing(T)",
  help: "The rows of a table that have no empty cell.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply: completeRows,
  applyLazily: completeRows,
};
