import { fail, ModelError } from "../../../diagnostics/diagnostic.js";
import { sameNumbers } from "../../../linalg/algebra.js";
import { wholeFile } from "../../bytes.js";
import { unlessDamaged } from "../../inflate.js";
import { isZip, openZip, type Archive } from "../../zip.js";
import type * as SheetJs from "./sheetjs.js";
import type { Workbook } from "./workbook.js";

/** The builds for Node.js set this. There a module can be loaded at once; a browser has to wait for it. */
declare const CAN_REQUIRE: boolean | undefined;

let reader: typeof SheetJs | undefined;

function readerAtOnce(): typeof SheetJs | undefined {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  if (typeof CAN_REQUIRE === "boolean" && CAN_REQUIRE) reader ??= require("./sheetjs.js") as typeof SheetJs;
  return reader;
}

export async function loadWorkbookReader(): Promise<void> {
  reader = readerAtOnce() ?? (await import("./sheetjs.js"));
}

export function holdsWorkbook(archive: Archive): boolean {
  return archive.has("[Content_Types].xml") && [...archive.keys()].some((name) => /^xl\/[^/]+\.xml$/i.test(name));
}

export function isWorkbookFile(bytes: Uint8Array): boolean {
  try {
    return isZip(bytes) && holdsWorkbook(openZip(bytes, undefined));
  } catch (fault) {
    if (fault instanceof ModelError) return false;
    throw fault;
  }
}

/** Whether these bytes can be read only after `loadWorkbookReader`. */
export function awaitsReader(bytes: Uint8Array): boolean {
  return !reader && isWorkbookFile(bytes) && !readerAtOnce();
}

export function isWorkbook(content: unknown): content is Workbook {
  return (content as Workbook | undefined)?.kind === "workbook";
}

function sheetsIn(bytes: Uint8Array, file: string): Workbook["sheets"] {
  const hint = "in a browser, await loadWorkbookReader() first; solve and sweep do so themselves";
  const { readSheets } =
    readerAtOnce() ?? fail("unreadable-file", wholeFile(file), "the reader of workbooks is not loaded", hint);
  // Pictures, macros and themes hold no cells.
  const parts = [...openZip(bytes, file)].filter(
    ([name]) => /\.(?:xml|rels|vml)$/i.test(name) && !name.startsWith("xl/theme/"),
  );
  return unlessDamaged("workbook", file, () =>
    readSheets(Object.fromEntries(parts.map(([name, read]) => [name, read()]))),
  );
}

/** A model often reads several sheets of one workbook, and a page solves it again and again. */
let latest: WeakRef<{ readonly bytes: Uint8Array; readonly workbook: Workbook }> | undefined;

export function decodeWorkbook(bytes: Uint8Array, file: string): Workbook {
  const known = latest?.deref();
  if (known && sameNumbers(known.bytes, bytes)) return known.workbook;
  try {
    const workbook: Workbook = { kind: "workbook", sheets: sheetsIn(bytes, file) };
    latest = new WeakRef({ bytes: Uint8Array.from(bytes), workbook });
    return workbook;
  } catch (fault) {
    if (!(fault instanceof ModelError)) throw fault;
    return { kind: "workbook", sheets: [], faults: fault.diagnostics };
  }
}
