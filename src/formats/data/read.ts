import { fail } from "../../diagnostics/diagnostic.js";
import { lineSpan } from "../../diagnostics/span.js";
import { quote } from "../../ir/data/entries.js";
import type { Family, Table } from "../../ir/data/table.js";
import { didYouMean } from "../../ir/names/suggestion.js";
import { denseMatrix } from "../../linalg/matrix.js";
import { startsWithBytes, wholeFile } from "../bytes.js";
import { decodeText, unpack } from "../decode.js";
import { isZip, openZip } from "../zip.js";
import { bareTable } from "./arrays/elements.js";
import { isMatFile } from "./arrays/mat-file.js";
import { matMembers } from "./arrays/mat.js";
import { NPY_MAGIC, openNpy, valueOfNpy } from "./arrays/npy.js";
import { isNpz, isSparseNpz, npzMembers, readSparseNpz } from "./arrays/npz.js";
import { readCsv } from "./csv/read.js";
import { entryOrFault, type Entry, type Members, type Value } from "./entry.js";
import { jsonMembers, readJson } from "./json/read.js";
import { MATRIX_MARKET_BANNER, readMatrixMarket } from "./matrix-market.js";
import { extensionOf, splitPath } from "./path.js";
import { decodeWorkbook, holdsWorkbook, isWorkbook } from "./workbook/decode.js";
import { readFirstSheet, sheetMembers, type Workbook } from "./workbook/workbook.js";

export type FileContent = string | Uint8Array | Workbook;

/** What a file holds, once it is unpacked. The content decides where it can; else the extension. */
type Opened =
  | { readonly members: Members; readonly first?: () => Value }
  | { readonly only: () => Value }
  | { readonly text: string; readonly extension?: string };

const BINARY_EXTENSIONS = new Set<string | undefined>(["npy", "npz", "mat", "xlsx", "xlsm"]);

function openWorkbook(workbook: Workbook, file: string): Opened {
  return { members: sheetMembers(workbook, file), first: () => readFirstSheet(workbook, file) };
}

function openBytes(content: Uint8Array, file: string, extension: string | undefined, isInner: boolean = false): Opened {
  const bytes = isInner ? content : unpack(content, file);
  if (startsWithBytes(bytes, NPY_MAGIC) || extension === "npy")
    return { only: () => valueOfNpy(openNpy(bytes, "the array", file), "the array", file) };
  if (isMatFile(bytes) || (extension === "mat" && bytes.includes(0))) return { members: matMembers(bytes, file) };
  if (isInner || !isZip(bytes)) return { text: decodeText(bytes, file), extension };
  const archive = openZip(bytes, file);
  if (holdsWorkbook(archive)) return openWorkbook(decodeWorkbook(bytes, file), file);
  if (isSparseNpz(archive)) return { only: () => readSparseNpz(archive, file) };
  if (isNpz(archive)) return { members: npzMembers(archive, file) };
  if (archive.size !== 1) return { text: decodeText(bytes, file), extension };
  const [[name, read]] = archive;
  return openBytes(read(), file, extensionOf(name), true);
}

function open(content: FileContent, file: string): Opened {
  if (isWorkbook(content)) return openWorkbook(content, file);
  const extension = extensionOf(file);
  if (typeof content !== "string") return openBytes(content, file, extension);
  if (BINARY_EXTENSIONS.has(extension) && (extension !== "mat" || content.startsWith("MATLAB")))
    fail("data-syntax", wholeFile(file), `a .${extension} file must be given as bytes, not as a string`);
  return { text: decodeText(content, file), extension };
}

function pickMember(members: Members, file: string, part: string | undefined): Value {
  const names = [...members.keys()];
  const read = members.get(part ?? (names.length === 1 ? names[0] : ""));
  if (read) return read();
  const listed = names.length > 0 ? names.slice(0, 12).map(quote).join(", ") : "nothing";
  if (part !== undefined)
    fail("data-shape", wholeFile(file), `the file has no ${quote(part)}; it holds ${listed}`, didYouMean(part, names));
  const hint =
    names.length > 0 ? `name one, as in "${file}#${names[0]}", or take them all with data "${file}"` : undefined;
  return fail("data-shape", wholeFile(file), `one value is needed, but the file holds ${listed}`, hint);
}

function readText(text: string, extension: string | undefined, file: string): Table | Family {
  const source = { text, file };
  if (extension === "mtx" || MATRIX_MARKET_BANNER.test(text)) {
    const [matrix, ...imaginary] = readMatrixMarket(source);
    return { ...bareTable(matrix, file), ...(imaginary.length > 0 && { imaginary }) };
  }
  const isJson =
    /^(?:json|jsonl|ndjson)$/.test(extension ?? "") || /^\s*(?:\{\s*"|\[\s*(?:[[{]|[-\d.]+\s*,))/.test(text);
  return isJson
    ? readJson(source, extension === "jsonl" || extension === "ndjson")
    : readCsv(source, { isTsv: extension === "tsv" });
}

/** One value from a data file. A path such as `problem.npz#Q` names a part of the file. */
export function readTable(content: FileContent, path: string): Table | Family {
  const { file, part } = splitPath(path);
  const opened = open(content, file);
  if (part !== undefined && !("members" in opened))
    fail("data-shape", wholeFile(file), `the file holds one value, so it has no part ${quote(part)}`);
  if ("text" in opened) return readText(opened.text, opened.extension, file);
  const value =
    "only" in opened
      ? opened.only()
      : part === undefined && opened.first
        ? opened.first()
        : pickMember(opened.members, file, part);
  if (typeof value === "number") return bareTable(denseMatrix(1, 1, Float64Array.of(value)), file);
  return "kind" in value
    ? value
    : fail("data-value", wholeFile(file), `${part ?? "the array"} holds text, not numbers`);
}

/** The named values of a JSON object, a workbook, a NumPy archive or a MAT-file. One that is no data is kept with its fault. */
export function readEntries(content: FileContent, file: string): Map<string, Entry> {
  const opened = open(content, file);
  if ("only" in opened || ("text" in opened && /^(?:csv|tsv|mtx|jsonl|ndjson)$/.test(opened.extension ?? ""))) {
    const span = lineSpan({ text: "text" in opened ? opened.text : "", file }, 1);
    fail(
      "data-shape",
      span,
      "this file holds one table, which needs a name",
      `write NAME=${file}, or param NAME from "${file}"`,
    );
  }
  const members = "members" in opened ? opened.members : jsonMembers({ text: opened.text, file });
  return new Map([...members].map(([name, read]) => [name, entryOrFault(read)]));
}
