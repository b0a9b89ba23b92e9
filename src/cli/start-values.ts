import Papa from "papaparse";
import { fail } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { decodeText } from "../formats/decode.js";
import type { Start } from "../types.js";
import { extensionOf } from "../formats/data/path.js";
import { Files } from "./files.js";

const HINT = 'give a result that --out has saved, or JSON such as {"z": [1, 0, 1]}';

/** The rows of a saved solution list each variable's entries in their order. */
function fromCsv(text: string): Start | undefined {
  const { data } = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true });
  const values = new Map<string, number[]>();
  for (const { kind, name, value } of data) {
    if (kind !== "variable") continue;
    const entry = value?.trim() ? Number(value) : NaN;
    if (!values.get(name)?.push(entry)) values.set(name, [entry]);
  }
  return values.size > 0 ? Object.fromEntries(values) : undefined;
}

function fromJson(text: string): Start | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Start) : undefined;
  } catch {
    return undefined;
  }
}

/** The values in the file of `--start`. It is read whole before any output is written, so it may be that of `--out` too. */
export function readStart(file: string): Start {
  const text = decodeText(new Files().read(file), file);
  const start = extensionOf(file) === "csv" ? fromCsv(text) : fromJson(text);
  return start ?? fail("bad-option", NOWHERE, `${file} holds no values of variables to start from`, HINT);
}
