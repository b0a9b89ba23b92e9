import { startsWithBytes } from "../formats/bytes.js";
import type { ReadFile } from "../types.js";

/** A thread can load no more code, so workbooks are decoded on the caller's side and sent on as plain data. */
export function decodingWorkbooks(readFile: ReadFile | undefined): ReadFile | undefined {
  const read = async (path: string): Promise<unknown> => {
    const content: unknown = await readFile!(path);
    const bytes = content instanceof ArrayBuffer ? new Uint8Array(content) : content;
    if (!(bytes instanceof Uint8Array) || !startsWithBytes(bytes, "PK")) return content;
    const { decodeWorkbook, isWorkbookFile, loadWorkbookReader } = await import("../formats/data/workbook/decode.js");
    if (!isWorkbookFile(bytes)) return content;
    await loadWorkbookReader();
    return decodeWorkbook(bytes, path);
  };
  return readFile && (read as ReadFile);
}
