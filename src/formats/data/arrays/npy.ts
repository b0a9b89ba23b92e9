import { fail } from "../../../diagnostics/diagnostic.js";
import { withImaginary } from "../../../ir/data/complex-table.js";
import type { Family, Table } from "../../../ir/data/table.js";
import type { Labels } from "../../../ir/model.js";
import { startsWithBytes, viewOf, wholeFile } from "../../bytes.js";
import { binarySubject } from "../entry.js";
import {
  checkLengths,
  countOf,
  denseArray,
  elementsOf,
  paddedText,
  strided,
  type Elements,
  type Strided,
} from "./elements.js";

export const NPY_MAGIC = "\x93NUMPY";

/** An array as it is stored. Text is stored as code points, `textWidth` of them to an entry. */
export interface NpyArray extends Strided {
  readonly elements: Elements;
  readonly textWidth?: number;
  /** Of a complex array, whose real parts are `elements`. */
  readonly imaginary?: Elements;
}

/** The header, which is a Python dictionary, and the bytes after it. */
function readHeader(bytes: Uint8Array, file: string): { header: string; body: Uint8Array } {
  const [view, span] = [viewOf(bytes), wholeFile(file)];
  if (!startsWithBytes(bytes, NPY_MAGIC))
    fail("data-syntax", span, "this is not a NumPy file", "write it with numpy.save");
  if (bytes.length < 12) fail("file-truncated", span, "the file ends inside its header");
  const version = bytes[6];
  if (version < 1 || version > 3)
    fail("data-syntax", span, `qcqp reads versions 1 to 3 of the NumPy format, not ${version}`);
  const [first, length] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (first + length > bytes.length) fail("file-truncated", span, "the file ends inside its header");
  return {
    header: new TextDecoder().decode(bytes.subarray(first, first + length)),
    body: bytes.subarray(first + length),
  };
}

const CODE_UNITS = new Map([
  ["U", "u4"],
  ["S", "u1"],
]);

export function openNpy(bytes: Uint8Array, name: string, file: string): NpyArray {
  const span = wholeFile(file);
  const { header, body } = readHeader(bytes, file);
  const [, order, kind = "", width = ""] =
    /['"]descr['"]\s*:\s*['"]([<>|=]?)([a-zA-Z])([1-9]\d*)['"]/.exec(header) ?? [];
  // A complex number is two floats, the real part first.
  const type = kind === "c" ? `f${Number(width) / 2}` : (CODE_UNITS.get(kind) ?? kind + width);
  const elements = elementsOf(body, type, order !== ">");
  if (!elements) {
    const hint = "save array.astype(float), or array.astype(str) for labels";
    fail("data-value", span, `${name} does not hold plain integers, floats or booleans`, hint);
  }
  const written = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!written) fail("data-syntax", span, "the header gives no shape");
  const lengths = (written[1].match(/\d+/g) ?? []).map(Number);
  const textWidth = CODE_UNITS.has(kind) ? Number(width) : undefined;
  const length = countOf(lengths) * (textWidth ?? (kind === "c" ? 2 : 1));
  if (length > elements.length) {
    checkLengths(lengths, name, file);
    fail(
      "file-truncated",
      span,
      `the file is too short for the ${lengths.join("×") || 1} entries that ${name} announces`,
    );
  }
  const isColumnMajor = /['"]fortran_order['"]\s*:\s*True/.test(header);
  const layout = strided(lengths, isColumnMajor);
  if (kind !== "c") return { ...layout, elements: { ...elements, length }, textWidth };
  const [re, im] = [0, 1].map((part) => ({ length: length / 2, at: (place: number) => elements.at(2 * place + part) }));
  return { ...layout, elements: re, imaginary: im };
}

/** Numbers, or a list of texts as labels. */
export function valueOfNpy(array: NpyArray, name: string, file: string): Table | Family | Labels {
  const { elements, lengths, textWidth } = array;
  checkLengths(lengths, name, file);
  if (textWidth === undefined) {
    const re = denseArray(elements, array, file);
    return array.imaginary
      ? withImaginary(re, denseArray(array.imaginary, array, file), binarySubject(name, file))
      : re;
  }
  if (lengths.length > 1) fail("data-value", wholeFile(file), `${name} is a table of text, not of numbers`);
  return Array.from({ length: lengths[0] ?? 1 }, (_, k) =>
    paddedText(textWidth, (p) => elements.at(k * textWidth + p)),
  );
}
