import { formatNumber, widthOf, type Style } from "./text.js";

/** Text stands at the left of its column, and numbers line up at their decimal points. */
export type Cell = string | number;

/** A row of cells, or a remark that runs across the columns. */
export type Row = readonly Cell[] | { readonly remark: string };

function layOutColumn(heading: string, cells: readonly Cell[]): string[] {
  const parts = cells.map((cell) => (typeof cell === "number" ? /^([^.e]*)(.*)$/.exec(formatNumber(cell)) : null));
  const [whole, fraction] = [1, 2].map((k) => parts.reduce((most, part) => Math.max(most, part?.[k].length ?? 0), 0));
  const aligned = parts.map((part, k) => (part ? part[1].padStart(whole) + part[2].padEnd(fraction) : `${cells[k]}`));
  const width = aligned.reduce((most, text) => Math.max(most, widthOf(text)), widthOf(heading));
  const gapOf = (text: string): string => " ".repeat(width - widthOf(text));
  return [heading + gapOf(heading), ...aligned.map((text, k) => (parts[k] ? gapOf(text) + text : text + gapOf(text)))];
}

/** The lines of a table. Without `headings` it has no line for them. */
export function renderTable(headings: readonly string[] | undefined, rows: readonly Row[], style: Style): string[] {
  const full = rows.flatMap((row) => ("remark" in row ? [] : [row]));
  const count = headings?.length ?? full[0]?.length ?? 0;
  const columns = Array.from({ length: count }, (_, j) =>
    layOutColumn(
      headings?.[j] ?? "",
      full.map((row) => row[j] ?? ""),
    ),
  );
  const lineAt = (i: number): string =>
    columns
      .map((column) => column[i])
      .join("  ")
      .trimEnd();
  let place = 0;
  const body = rows.map((row) => ("remark" in row ? style.dim(row.remark) : lineAt((place += 1))));
  return headings ? [style.bold(lineAt(0)), ...body] : body;
}
