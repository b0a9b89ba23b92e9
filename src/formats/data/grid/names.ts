import { isDistinct } from "../../../ir/data/matching.js";
import type { Table } from "../../../ir/data/table.js";
import type { Labels } from "../../../ir/model.js";
import { isNumbering } from "./cell.js";
import type { SheetRow, Split } from "./rows.js";

/** A quote that keeps a spreadsheet from running a label as a formula is not part of the label. */
export function labelOf(cell: string): string {
  return cell.replace(/^'(?=[-=+@])/, "").replace(/\s+/g, " ");
}

/** A name over several columns, as in a merged cell, stands in the first of them. */
export function spreadNames({ cells }: SheetRow, columns: readonly number[]): Labels {
  let name = "";
  return columns.map((column) => (name = labelOf(cells[column] ?? "") || name));
}

export function joinedNames(levels: readonly Labels[]): Labels {
  return levels[0].map((_, k) =>
    levels
      .map((level) => level[k])
      .join(" ")
      .trim(),
  );
}

export function tellsApart(names: Labels): boolean {
  return !names.includes("") && isDistinct(names);
}

/** The header's names. If those do not tell the columns apart, another of its rows does, or all of them together. */
export function columnNames(
  { header, levels = [] }: Split,
  columns: readonly number[],
  hasRowLabels: boolean,
): Pick<Table, "columnLabels" | "columnLevels"> {
  if (!header) return {};
  const names = columns.map((column) => labelOf(header.cells[column] ?? ""));
  if (isNumbering(names) && (names[0] === "0" || !hasRowLabels)) return {};
  const columnLevels = levels.map((level) => spreadNames(level, columns)).filter((level) => level.some(Boolean));
  if (columnLevels.length < 2) return { columnLabels: names };
  return { columnLabels: [names, ...columnLevels, joinedNames(columnLevels)].find(tellsApart) ?? names, columnLevels };
}
