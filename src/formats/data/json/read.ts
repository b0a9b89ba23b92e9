import { fail, warning } from "../../../diagnostics/diagnostic.js";
import type { Source, Span } from "../../../diagnostics/span.js";
import { keyOfTime } from "../../../ir/data/dates.js";
import { quote, toLabels, type Path } from "../../../ir/data/entries.js";
import { convertToTable } from "../../../ir/data/input.js";
import type { Family, Table } from "../../../ir/data/table.js";
import type { Members } from "../entry.js";
import { withAmounts } from "../grid/amounts.js";
import { cellOfNumber, kindOf } from "../grid/cell.js";
import { hasNumber, Reporter, type SheetRow } from "../grid/rows.js";
import { findTable, tableOf } from "../grid/table.js";
import { layoutOf, looksTransposed, type Layout } from "./layouts.js";
import { JsonParser } from "./parser.js";

type Locate = (path: Path) => Span;

function rowOf(items: readonly unknown[], line: number, write: (value: number) => string): SheetRow {
  const cells = items.map((item) => (typeof item === "number" ? write(item) : String(item ?? "").trim()));
  const kinds = cells.map((cell, k) => (Number.isFinite(items[k]) ? "number" : kindOf(cell)));
  return { line, cells, kinds, followsGap: false };
}

/** pandas writes a date as milliseconds since 1970. */
function withDates(table: Table): Table {
  const shown = (key: "rowLabels" | "columnLabels"): object =>
    table[key]?.every((label) => /^-?\d{8,10}000$/.test(label)) ? { [key]: table[key].map(Number).map(keyOfTime) } : {};
  return {
    ...table,
    ...shown("rowLabels"),
    ...shown("columnLabels"),
    ...(table.wide && { wide: withDates(table.wide) }),
  };
}

function fromLayout({ headers, rows, index, pathOf }: Layout, file: string, locate: Locate): Table | undefined {
  const reporter = new Reporter(({ line }, column = 0) => locate(pathOf(Math.max(0, line - 1), column)));
  const levels = headers.map((names) => rowOf(names, 0, String));
  const all = withAmounts([...levels, ...rows.map((row, i) => rowOf(row, i + 1, cellOfNumber))], reporter);
  const body = all.slice(levels.length);
  if (!body.some(hasNumber)) return undefined;
  const split = levels.length > 0 ? { header: levels.at(-1), levels, body, index } : findTable(body, reporter);
  return withDates({ ...tableOf(split, { file }, reporter), rowIsVector: false });
}

function jsonTable(value: unknown, name: string, file: string, locate: Locate): Table | Family {
  const layout = layoutOf(value);
  const table =
    (layout && fromLayout(layout, file, locate)) ?? convertToTable(value, { name, locate, allowsMissing: true });
  if (layout || !looksTransposed(value)) return { ...table, origin: { file } };
  const [key] = (value as Map<string, unknown>).keys();
  const message = `${name} looks transposed: its outer keys, such as ${quote(key)}, are read as rows, but pandas writes columns there`;
  const hint = `transpose it with ' in the model, or write it with to_json(orient="split")`;
  return { ...table, origin: { file }, warnings: [warning("data-reading", locate([]), message, hint)] };
}

/** One value, or with JSON Lines one row on each line. */
export function readJson(source: Required<Source>, isLines: boolean): Table | Family {
  const { values, starts } = new JsonParser(source).sequence();
  const locateFrom = (start: number, path: Path): Span => new JsonParser(source, start).locate(path);
  const isRecord = isLines && values[0] instanceof Map;
  if (values.length === 1 && !isRecord)
    return jsonTable(values[0], "the data", source.file, (path) => locateFrom(0, path));
  return jsonTable(values, "the data", source.file, ([row = 0, ...path]) => locateFrom(starts[row as number], path));
}

export function jsonMembers(source: Required<Source>): Members {
  const starts = new Map<string, number>();
  const members = new JsonParser(source).document((key, start) => starts.set(key, start));
  if (!(members instanceof Map)) {
    const hint = `write { "name": value, … }, or give the whole file a name: NAME=${source.file}, or param NAME from "${source.file}"`;
    fail("data-shape", new JsonParser(source).locate([]), "expected a JSON object of named data", hint);
  }
  return new Map(
    [...starts].map(([name, start]) => [
      name,
      () => {
        const value: unknown = members.get(name);
        if (typeof value === "number" && !Number.isNaN(value)) return value;
        return (
          toLabels(value) ?? jsonTable(value, name, source.file, (path) => new JsonParser(source, start).locate(path))
        );
      },
    ]),
  );
}
