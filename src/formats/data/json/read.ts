import { fail } from "../../../diagnostics/diagnostic.js";
import type { Source, Span } from "../../../diagnostics/span.js";
import { toLabels, type Path } from "../../../ir/data/entries.js";
import { convertToTable } from "../../../ir/data/input.js";
import type { Family, Table } from "../../../ir/data/table.js";
import type { Members } from "../entry.js";
import { JsonParser } from "./parser.js";

/** A JSON value that starts at `start`, with faults placed at the entry they concern. */
function jsonTable(value: unknown, name: string, source: Required<Source>, start: number): Table | Family {
  const locate = (path: Path): Span => new JsonParser(source, start).locate(path);
  return { ...convertToTable(value, { name, locate, allowsMissing: true }), origin: { file: source.file } };
}

export function readJson(source: Required<Source>): Table | Family {
  return jsonTable(new JsonParser(source).document(), "the data", source, 0);
}

export function jsonMembers(source: Required<Source>): Members {
  const starts = new Map<string, number>();
  const members = new JsonParser(source).document((key, start) => starts.set(key, start));
  if (!(members instanceof Map)) {
    const hint = `write { "name": value, … }, or give the whole file a name with NAME=${source.file}`;
    fail("data-shape", new JsonParser(source).locate([]), "expected a JSON object of named data", hint);
  }
  return new Map(
    [...starts].map(([name, start]) => [
      name,
      () => {
        const value: unknown = members.get(name);
        if (typeof value === "number" && !Number.isNaN(value)) return value;
        return toLabels(value) ?? jsonTable(value, name, source, start);
      },
    ]),
  );
}
