import { excerpt, type Span } from "../../diagnostics/span.js";
import { nameOfColumn, variableOfColumn } from "../../ir/layout.js";
import type { Model } from "../../ir/model.js";
import { countWrittenColumns } from "../../ir/shared.js";
import type { Lifted } from "./lift/lift.js";

const MOST_NAMES = 6;

/** Names variables of a lifted model: the user's own if there are any, and otherwise the expressions that the new ones stand for. */
export function describeUnbounded(
  model: Model,
  lifted: Lifted,
  columns: readonly number[],
): { span: Span; names: string } {
  const sorted = [...new Set(columns)].sort((a, b) => a - b);
  const own = sorted.filter((j) => j < countWrittenColumns(model));
  const spans = sorted.map(
    (j) => (j < model.size ? variableOfColumn(model, j) : lifted.variables[j - model.size]).span,
  );
  const names = [
    ...new Set(own.length > 0 ? own.map((j) => nameOfColumn(model, j)) : spans.map((span) => excerpt(span))),
  ];
  const rest = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return { span: spans[0], names: `${names.slice(0, MOST_NAMES).join(", ")}${rest}` };
}
