import { fail } from "../../../diagnostics/diagnostic.js";
import { checkTableSize } from "../../../ir/data/entries.js";
import type { Family, Table } from "../../../ir/data/table.js";
import { denseMatrix, type Matrix } from "../../../linalg/matrix.js";
import { viewOf, wholeFile } from "../../bytes.js";

type Getter = (view: DataView, offset: number, isLittleEndian: boolean) => number;

/** IEEE half precision: a sign, 5 bits of exponent and 10 of fraction. */
function halfOf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : NaN;
  return bits >> 15 ? -size : size;
}

/** By NumPy's names: a letter for the kind, and the width in bytes. */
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

/** Binary numbers, read in place. */
export interface Elements {
  readonly length: number;
  readonly at: (place: number) => number;
}

/** Undefined for a type that is not a real number. */
export function elementsOf(bytes: Uint8Array, type: string, isLittleEndian: boolean): Elements | undefined {
  const [get, view, width] = [GETTERS.get(type), viewOf(bytes), Number(type[1])];
  return get && { length: Math.floor(bytes.length / width), at: (place) => get(view, place * width, isLittleEndian) };
}

export function listOf({ length, at }: Elements, file: string): Float64Array {
  checkTableSize("the array", 1, 1, length, wholeFile(file));
  return new Float64Array(length).map((_, k) => at(k));
}

/** Text of a fixed width, less its padding. `at` gives each code point. */
export function paddedText(width: number, at: (place: number) => number): string {
  let text = "";
  for (let k = 0; k < width; k++) text += String.fromCodePoint(Math.min(at(k), 0x10ffff));
  return text.replaceAll("\0", " ").trimEnd().normalize("NFC");
}

/** An array's length along each axis, and the step through its elements along each. */
export interface Strided {
  readonly lengths: readonly number[];
  readonly steps: readonly number[];
}

export function strided(lengths: readonly number[], isColumnMajor: boolean): Strided {
  const faster = (axis: number): readonly number[] =>
    isColumnMajor ? lengths.slice(0, axis) : lengths.slice(axis + 1);
  return { lengths, steps: lengths.map((_, axis) => countOf(faster(axis))) };
}

export function countOf(lengths: readonly number[]): number {
  return lengths.reduce((count, length) => count * length, 1);
}

export function checkLengths(lengths: readonly number[], name: string, file: string): void {
  const span = wholeFile(file);
  if (lengths.length > 3)
    fail(
      "data-shape",
      span,
      `${name} has ${lengths.length} dimensions, and data has at most 3`,
      "reshape it before saving",
    );
  if (lengths.includes(0)) fail("data-shape", span, `${name} is empty`);
  const [rows = 1, cols = 1] = lengths.toSorted((a, b) => b - a);
  checkTableSize(name, rows, cols, countOf(lengths), span);
}

export function bareTable(matrix: Matrix, file: string): Table {
  return { kind: "table", matrix, rowIsVector: false, origin: { file } };
}

/** An array of three dimensions is a family along the first. */
export function denseArray({ at }: Elements, { lengths, steps }: Strided, file: string): Table | Family {
  const matrixAt = (offset: number, axis: number): Matrix => {
    const [[rows = 1, cols = 1], [rowStep = 0, columnStep = 0]] = [lengths.slice(axis), steps.slice(axis)];
    const matrix = denseMatrix(rows, cols);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) matrix.values[i * cols + j] = at(offset + i * rowStep + j * columnStep);
    }
    return matrix;
  };
  if (lengths.length < 3) return bareTable(matrixAt(0, 0), file);
  const members = Array.from({ length: lengths[0] }, (_, k) => matrixAt(k * steps[0], 1));
  return { kind: "family", members, origin: { file } };
}
