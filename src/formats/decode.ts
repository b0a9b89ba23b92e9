import { Gunzip } from "fflate";
import { fail, ModelError } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Span } from "../diagnostics/span.js";

/** For a fault of a file as a whole. */
export function wholeFile(file: string | undefined): Span {
  return { source: { text: "", ...(file === undefined ? {} : { file }) }, start: 0, end: 0 };
}

/** `prefix` holds one byte in each character. */
export function startsWithBytes(bytes: Uint8Array, prefix: string): boolean {
  return [...prefix].every((character, k) => bytes[k] === character.charCodeAt(0));
}

function checkFileSize(size: number, file: string | undefined): void {
  if (size <= LIMITS.fileBytes) return;
  fail("too-large", wholeFile(file), `the file's content is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`);
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function extendCrc(crc: number, bytes: Uint8Array): number {
  let remainder = ~crc;
  for (let k = 0; k < bytes.length; k++) remainder = CRC_TABLE[(remainder ^ bytes[k]) & 255] ^ (remainder >>> 8);
  return ~remainder;
}

/** Deflate expands about a thousandfold at most, so a step of this size overshoots the limit by little. */
const GZIP_STEP = 2 ** 15;

/** fflate does not compare checksums, and a damaged archive often inflates to plausible numbers. */
function inflate(bytes: Uint8Array, file: string | undefined): Uint8Array[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const chunks: Uint8Array[] = [];
  let [size, crc] = [0, 0];
  const stream = new Gunzip((chunk) => {
    checkFileSize((size += chunk.length), file);
    crc = extendCrc(crc, chunk);
    chunks.push(chunk);
  });
  const closeMember = (end: number): void => {
    if (end < 18 || view.getInt32(end - 8, true) !== crc) throw new RangeError("wrong checksum");
    crc = 0;
  };
  stream.onmember = closeMember;
  for (let p = 0; p < bytes.length; p += GZIP_STEP)
    stream.push(bytes.subarray(p, p + GZIP_STEP), p + GZIP_STEP >= bytes.length);
  closeMember(bytes.length);
  return chunks;
}

/** The bytes of a file, decompressed if they are gzipped. */
export function unpack(bytes: Uint8Array, file: string | undefined): Uint8Array {
  checkFileSize(bytes.length, file);
  if (!startsWithBytes(bytes, "\x1f\x8b")) return bytes;
  let chunks: Uint8Array[];
  try {
    chunks = inflate(bytes, file);
  } catch (fault) {
    if (fault instanceof ModelError) throw fault;
    fail("file-encoding", wholeFile(file), "the gzip archive is damaged or cut short", "download or compress it again");
  }
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole;
}

const BINARY_FORMATS = [
  ["PK\x03\x04", "a zip archive, such as .xlsx, .ods or .npz", "save the sheet as CSV, or unpack the archive"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook or another Office file", "save the sheet as CSV"],
  ["\x93NUMPY", "a NumPy array", "load it as data"],
  ["MATLAB 5.0", "a MATLAB file", "save the matrix with writematrix"],
  ["PAR1\x15", "a Parquet file", "save the table as CSV"],
  ["%PDF-", "a PDF document", "save the table as CSV"],
  ["BZh91AY", "compressed with bzip2", "unpack it, or use gzip"],
  ["\xfd7zXZ", "compressed with xz", "unpack it, or use gzip"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd", "unpack it, or use gzip"],
] as const;

interface WideEncoding {
  readonly width: 2 | 4;
  readonly isLittleEndian: boolean;
}

/** UTF-16 or UTF-32, known by its byte-order mark or by the zero bytes that ASCII characters have in it. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, Math.min(bytes.byteLength, 4096));
  for (const width of [4, 2] as const) {
    for (const isLittleEndian of [true, false]) {
      const units = Array.from({ length: Math.floor(view.byteLength / width) }, (_, k) =>
        width === 4 ? view.getUint32(4 * k, isLittleEndian) : view.getUint16(2 * k, isLittleEndian),
      );
      const ascii = units.filter((unit) => unit >= 9 && unit < 127).length;
      if (units[0] === 0xfeff || ascii > (width === 4 ? 0.6 : 0.4) * units.length) return { width, isLittleEndian };
    }
  }
  return undefined;
}

function decodeWide(bytes: Uint8Array, { width, isLittleEndian }: WideEncoding, file: string | undefined): string {
  if (bytes.length % width !== 0)
    fail("file-encoding", wholeFile(file), `the UTF-${8 * width} text ends inside a character`);
  if (width === 2) return new TextDecoder(isLittleEndian ? "utf-16le" : "utf-16be").decode(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const points = Uint32Array.from({ length: bytes.length / 4 }, (_, k) => view.getUint32(4 * k, isLittleEndian));
  const pieces: string[] = [];
  for (let k = 0; k < points.length; k += 4096) {
    pieces.push(
      String.fromCodePoint(...points.subarray(k, k + 4096).map((point) => (point > 0x10ffff ? 0xfffd : point))),
    );
  }
  return pieces.join("");
}

/** The characters of Windows-1252 from 0x80 to 0x9F, which some releases of Node.js decode as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function decodeNarrow(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // A stray byte does not make UTF-8 text another encoding.
    const lenient = new TextDecoder().decode(bytes);
    const [broken, sound] = [/[^\ufffd]+/g, /[ -~\s\ufffd]+/g].map((others) => lenient.replace(others, "").length);
    if (sound > broken) return lenient;
    const text = new TextDecoder("windows-1252").decode(bytes.subarray(startsWithBytes(bytes, "\xef\xbb\xbf") ? 3 : 0));
    return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

function decodeBytes(bytes: Uint8Array, file: string | undefined): string {
  const format = BINARY_FORMATS.find(([magic]) => startsWithBytes(bytes, magic));
  if (format) fail("file-encoding", wholeFile(file), `the file is ${format[1]}, not text`, format[2]);
  const wide = wideEncoding(bytes);
  const text = wide ? decodeWide(bytes, wide, file) : decodeNarrow(bytes);
  const zero = text.indexOf("\0");
  if (zero < 0) return text;
  const source = { ...wholeFile(file).source, text };
  return fail(
    "file-encoding",
    { source, start: zero, end: zero + 1 },
    "this is a zero byte, so the file is binary or damaged",
  );
}

/** Text copied from Markdown with its code fence loses the fence. Line numbers stay as they are. */
function withoutFence(text: string): string {
  const opening = /^(\s*)```[\w-]*[ \t]*(?=[\r\n])/.exec(text);
  const trimmed = opening ? text.trimEnd() : "";
  return opening && trimmed.length > opening[0].length && trimmed.endsWith("```")
    ? opening[1] + trimmed.slice(opening[0].length, -3)
    : text;
}

/**
 * The text of any file: gunzipped, decoded from UTF-8, UTF-16, UTF-32 or else Windows-1252, with accents composed,
 * and without a byte-order mark or the end-of-file mark of DOS.
 */
export function decodeText(content: string | Uint8Array, file: string | undefined): string {
  checkFileSize(content.length, file);
  const text = typeof content === "string" ? content : decodeBytes(unpack(content, file), file);
  return withoutFence(text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined)).normalize(
    "NFC",
  );
}
