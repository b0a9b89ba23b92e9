import { fail } from "../diagnostics/diagnostic.js";
import { startsWithBytes, viewOf, wholeFile } from "./bytes.js";
import { checkFileSize, Inflater, unlessDamaged } from "./inflate.js";

/** The bytes of a file, decompressed if they are gzipped. */
export function unpack(bytes: Uint8Array, file: string | undefined): Uint8Array {
  checkFileSize(bytes.length, file);
  if (!startsWithBytes(bytes, "\x1f\x8b")) return bytes;
  return unlessDamaged("gzip archive", file, () => new Inflater(file).gzip(bytes));
}

const BINARY_FORMATS = [
  ["PK\x03\x04", "a zip archive, such as .ods or .docx", "save a sheet as .xlsx or CSV, or unpack the archive"],
  [
    "\xd0\xcf\x11\xe0",
    "an Excel workbook in the old .xls format or with a password",
    "save it as plain .xlsx, or as CSV",
  ],
  ["\x93NUMPY", "a NumPy array", "load it as data"],
  ["MATLAB 5.0", "a MATLAB file", "load it as data"],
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
  const view = viewOf(bytes);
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
