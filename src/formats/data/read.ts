import { fail, ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { lineSpan, type Source, type Span } from "../../diagnostics/span.js";
import type { Path } from "../../ir/data/entries.js";
import { convertToTable, toLabels, type UnusableEntry } from "../../ir/data/input.js";
import type { Table } from "../../ir/data/table.js";
import type { Matrix } from "../../linalg/matrix.js";
import { decodeText, startsWithBytes, unpack } from "../decode.js";
import { readCsv } from "./csv/read.js";
import { JsonParser } from "./json.js";
import { MATRIX_MARKET_BANNER, readMatrixMarket } from "./matrix-market.js";
import { NPY_MAGIC, readNpy } from "./npy.js";

function bareTable(matrix: Matrix, file: string): Table {
  return { kind: "table", matrix, rowIsVector: false, origin: { file } };
}

/** A JSON value that starts at `start`, with faults placed at the entry they concern. */
function jsonTable(value: unknown, name: string, source: Required<Source>, start: number): Table {
  const locate = (path: Path): Span => new JsonParser(source, start).locate(path);
  return { ...convertToTable(value, { name, locate, allowsMissing: true }), origin: { file: source.file } };
}

/** One table from a JSON, CSV, TSV, Matrix Market or NumPy file. The content decides where it can; else the extension. */
export function readTable(content: string | Uint8Array, file: string, warn?: (diagnostic: Diagnostic) => void): Table {
  const extension = /\.(\w+)$/.exec(file.toLowerCase().replace(/\.gz$/, ""))?.[1];
  const unpacked = typeof content === "string" ? content : unpack(content, file);
  if (typeof unpacked !== "string" && (extension === "npy" || startsWithBytes(unpacked, NPY_MAGIC))) {
    return bareTable(readNpy(unpacked, file), file);
  }
  const source = { text: decodeText(unpacked, file), file };
  if (extension === "npy")
    fail("data-syntax", lineSpan(source, 1), "a NumPy file must be given as bytes, not as a string");
  if (extension === "mtx" || MATRIX_MARKET_BANNER.test(source.text)) return bareTable(readMatrixMarket(source), file);
  if (extension === "json" || /^\s*(?:\{\s*"|\[\s*(?:[[{]|[-\d.]+\s*,))/.test(source.text)) {
    return jsonTable(new JsonParser(source).document(), "the data", source, 0);
  }
  return readCsv(source, extension === "tsv", warn);
}

/**
 * The members of a JSON object, each a number, a list of labels or a table. Any other member is kept with its
 * fault, which `toTable` throws if a model uses it. All of them are plain data.
 */
export function readEntries(content: string | Uint8Array, file: string): Map<string, unknown> {
  const source = { text: decodeText(content, file), file };
  const starts = new Map<string, number>();
  if (/\.(?:csv|tsv|mtx)(?:\.gz)?$/i.test(file)) {
    fail(
      "data-shape",
      lineSpan(source, 1),
      "this file holds one table, which needs a name",
      `write NAME=${file}, or param NAME from "${file}"`,
    );
  }
  const members = new JsonParser(source).document((key, start) => starts.set(key, start));
  if (!(members instanceof Map)) {
    const hint = `write { "name": value, … }, or give the whole file a name with NAME=${file}`;
    fail("data-shape", new JsonParser(source).locate([]), "expected a JSON object of named data", hint);
  }
  const entryOf = (name: string, start: number): unknown => {
    const value: unknown = members.get(name);
    try {
      if (typeof value === "number" && !Number.isNaN(value)) return value;
      return toLabels(value) ?? jsonTable(value, name, source, start);
    } catch (fault) {
      if (!(fault instanceof ModelError)) throw fault;
      return { kind: "unusable", diagnostics: fault.diagnostics } satisfies UnusableEntry;
    }
  };
  return new Map([...starts].map(([name, start]) => [name, entryOf(name, start)]));
}
