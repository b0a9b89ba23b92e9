import { fail, ModelError } from "../../diagnostics/diagnostic.js";
import { lineSpan } from "../../diagnostics/span.js";
import { splitRows } from "../../formats/data/csv/split.js";
import { entryOrFault } from "../../formats/data/entry.js";
import { readingsOf, type Mark } from "../../formats/data/grid/cell.js";
import { JsonParser } from "../../formats/data/json/parser.js";
import { jsonMembers } from "../../formats/data/json/read.js";
import { quote } from "../../ir/data/entries.js";
import { counted } from "../../report/text.js";

/** A line of the file of scenarios, numbered from 1. */
export interface Line {
  readonly number: number;
  readonly text: string;
}

/** How the lines of a file of scenarios are read. Without `csv`, each is a JSON object. */
export interface Layout {
  readonly file: string;
  readonly csv?: { readonly separator: string; readonly mark: Mark; readonly headings: readonly string[] };
  /** The names that the model does not use, which only label the rows. */
  readonly labels: readonly string[];
}

export type Cell = readonly [column: string, value: string | number | null];

export function cellsOf(text: string, separator: string, file: string): readonly string[] {
  if (!text.includes('"')) return text.split(separator).map((cell) => cell.trim());
  return splitRows(text, separator, { text, file })[0]?.cells ?? [];
}

export function membersOf(text: string, file: string): ReadonlyMap<string, unknown> {
  const members = new JsonParser({ text, file }).document();
  if (members instanceof Map) return members;
  return fail("data-shape", lineSpan({ text, file }, 1), 'a scenario is a JSON object, such as {"risk": 0.04}');
}

/** Undefined for a line that cannot be read. Its row will say why. */
export function unlessFaulty<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (fault) {
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}

/** The data of a scenario. Faults are placed as if its line were the first. */
export function dataOf(text: string, { file, csv, labels }: Layout): Map<string, unknown> {
  if (!csv) {
    if (!text.trimStart().startsWith("{")) membersOf(text, file);
    const used = [...jsonMembers({ text, file })].filter(([name]) => !labels.includes(name));
    return new Map(used.map(([name, read]) => [name, entryOrFault(read)]));
  }
  const { separator, mark, headings } = csv;
  const cells = cellsOf(text, separator, file);
  const refuse = (code: "data-shape" | "data-value", cause: string): never =>
    fail(code, lineSpan({ text, file }, 1), cause);
  if (cells.length < headings.length || cells.slice(headings.length).some((cell) => cell !== ""))
    refuse("data-shape", `this line has ${counted(cells.length, "cell")}, but the header has ${headings.length}`);
  const data = new Map<string, number>();
  headings.forEach((name, k) => {
    if (labels.includes(name)) return;
    const value = readingsOf(cells[k])?.[mark] ?? NaN;
    if (Number.isNaN(value))
      refuse(
        "data-value",
        `${name} needs a number, but its cell ${cells[k] ? `holds ${quote(cells[k])}` : "is empty"}`,
      );
    data.set(name, value);
  });
  return data;
}

/** What a scenario's row repeats of it: each scalar as it was read, and each label as it was written. */
export function scalarsOf(text: string, { file, csv, labels }: Layout): Cell[] {
  if (!csv) {
    return [...(unlessFaulty(() => membersOf(text, file)) ?? [])]
      .filter(([, value]) => typeof value !== "object")
      .map(([name, value]) => [name, Number.isFinite(value) ? (value as number) : String(value)]);
  }
  const cells = unlessFaulty(() => cellsOf(text, csv.separator, file)) ?? [];
  return csv.headings.map((name, k) => {
    const cell = cells[k] ?? "";
    const value = readingsOf(cell)?.[csv.mark] ?? NaN;
    return [name, Number.isFinite(value) && (!labels.includes(name) || String(value) === cell) ? value : cell];
  });
}
