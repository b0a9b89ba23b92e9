import type { Span } from "../diagnostics/span.js";

/** For a fault of a file as a whole. */
export function wholeFile(file: string | undefined): Span {
  return { source: { text: "", ...(file === undefined ? {} : { file }) }, start: 0, end: 0 };
}

/** `prefix` holds one byte in each character. */
export function startsWithBytes(bytes: Uint8Array, prefix: string): boolean {
  return [...prefix].every((character, k) => bytes[k] === character.charCodeAt(0));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Unlike `subarray`, it throws if the bytes end too soon. */
export function sliceOf(bytes: Uint8Array, start: number, length: number): Uint8Array {
  if (start + length > bytes.length) throw new RangeError("past the end");
  return bytes.subarray(start, start + length);
}
