import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { checkTableSize } from "../../ir/data/entries.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import { startsWithBytes, wholeFile } from "../decode.js";

export const NPY_MAGIC = "\x93NUMPY";

type Getter = (view: DataView, offset: number, isLittleEndian: boolean) => number;

/** IEEE half precision: a sign, 5 bits of exponent and 10 of fraction. */
function halfOf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : NaN;
  return bits >> 15 ? -size : size;
}

const GETTERS = new Map<string, Getter>([
  ["f8", (view, at, little) => view.getFloat64(at, little)],
  ["f4", (view, at, little) => view.getFloat32(at, little)],
  ["f2", (view, at, little) => halfOf(view.getUint16(at, little))],
  ["i8", (view, at, little) => Number(view.getBigInt64(at, little))],
  ["i4", (view, at, little) => view.getInt32(at, little)],
  ["i2", (view, at, little) => view.getInt16(at, little)],
  ["i1", (view, at) => view.getInt8(at)],
  ["u8", (view, at, little) => Number(view.getBigUint64(at, little))],
  ["u4", (view, at, little) => view.getUint32(at, little)],
  ["u2", (view, at, little) => view.getUint16(at, little)],
  ["u1", (view, at) => view.getUint8(at)],
  ["b1", (view, at) => Math.sign(view.getUint8(at))],
]);

/** The header, which is a Python dictionary, and where the numbers start. */
function readHeader(bytes: Uint8Array, view: DataView, span: Span): { header: string; start: number } {
  if (!startsWithBytes(bytes, NPY_MAGIC))
    fail("data-syntax", span, "this is not a NumPy file", "write it with numpy.save");
  if (bytes.length < 12) fail("file-truncated", span, "the file ends inside its header");
  const version = bytes[6];
  if (version < 1 || version > 3)
    fail("data-syntax", span, `qcqp reads versions 1 to 3 of the NumPy format, not ${version}`);
  const [first, length] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (first + length > bytes.length) fail("file-truncated", span, "the file ends inside its header");
  return { header: new TextDecoder().decode(bytes.subarray(first, first + length)), start: first + length };
}

function shapeOf(header: string, span: Span): number[] {
  const written = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!written) fail("data-syntax", span, "the header gives no shape");
  const shape = (written[1].match(/\d+/g) ?? []).map(Number);
  if (shape.length > 2)
    fail(
      "data-shape",
      span,
      `the array has ${shape.length} dimensions, and data has at most 2`,
      "reshape it before saving",
    );
  if (shape.includes(0)) fail("data-shape", span, "the array is empty");
  return shape;
}

export function readNpy(bytes: Uint8Array, file: string): Matrix {
  const span = wholeFile(file);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const { header, start } = readHeader(bytes, view, span);
  const [, order, type] = /['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)['"]/.exec(header) ?? [];
  const get = GETTERS.get(type);
  if (!get)
    fail("data-value", span, "the array does not hold plain integers, floats or booleans", "save array.astype(float)");
  const [rows = 1, cols = 1] = shapeOf(header, span);
  checkTableSize("the array", rows, cols, rows * cols, span);
  const width = Number(type[1]);
  if (start + rows * cols * width > bytes.length) {
    fail("file-truncated", span, `the file is too short for the ${rows}×${cols} array that it announces`);
  }
  const [rowStep, columnStep] = /['"]fortran_order['"]\s*:\s*True/.test(header) ? [1, rows] : [cols, 1];
  const matrix = denseMatrix(rows, cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++)
      matrix.values[i * cols + j] = get(view, start + (i * rowStep + j * columnStep) * width, order !== ">");
  }
  return matrix;
}
