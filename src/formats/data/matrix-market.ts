import { fail } from "../../diagnostics/diagnostic.js";
import { lineSpan, type Source } from "../../diagnostics/span.js";
import { checkTableSize } from "../../ir/data/entries.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { failAtEnd, Lines } from "../reading/lines.js";
import { Triplets } from "../reading/triplets.js";

export const MATRIX_MARKET_BANNER = /^\s*%%?MatrixMarket\b([^\r\n]*)/i;

interface Header {
  readonly isCoordinate: boolean;
  readonly isPattern: boolean;
  /** The factor between an entry and the one across the diagonal; 0 if each is listed. */
  readonly mirror: number;
  readonly isComplex: boolean;
  readonly isHermitian: boolean;
}

const MIRRORS = new Map([
  ["general", 0],
  ["symmetric", 1],
  ["hermitian", 1],
  ["skew-symmetric", -1],
]);

function readBanner(source: Source): Header {
  const words = MATRIX_MARKET_BANNER.exec(source.text)?.[1].trim().toLowerCase().split(/\s+/) ?? [];
  const [object, format, field, symmetry = "general"] = words;
  const span = lineSpan(source, 1);
  const mirror = MIRRORS.get(symmetry);
  const isCoordinate = format === "coordinate";
  const isPattern = isCoordinate && field === "pattern";
  const hasValues = ["real", "double", "integer", "unsigned-integer", "complex"].includes(field);
  if (
    object !== "matrix" ||
    !(isCoordinate || format === "array") ||
    !(isPattern || hasValues) ||
    mirror === undefined
  ) {
    fail("data-syntax", span, "expected a first line such as %%MatrixMarket matrix coordinate real general");
  }
  return { isCoordinate, isPattern, mirror, isComplex: field === "complex", isHermitian: symmetry === "hermitian" };
}

function nextLine(lines: Lines, shape: string, fields: number): void {
  if (!lines.next()) failAtEnd(lines.source, shape);
  lines.expect(shape, fields);
}

function valueAt(lines: Lines, k: number): number {
  const value = lines.tryNumber(k);
  if (!Number.isNaN(value) || /^[+-]?nan$/i.test(lines.field(k))) return value;
  return fail("data-value", lines.span(k), `expected a number, but found ${lines.quote(k)}`);
}

/** Across the diagonal of a Hermitian matrix, the imaginary part changes its sign. */
function mirrorOf({ mirror, isHermitian }: Header, part: number): number {
  return part === 1 && isHermitian ? -1 : mirror;
}

function indexAt(lines: Lines, k: number, length: number): number {
  const index = lines.whole(k);
  if (index < 1 || index > length)
    fail("data-value", lines.span(k), `the index ${index} is not between 1 and ${length}`);
  return index - 1;
}

function readCoordinates(lines: Lines, header: Header, rows: number, cols: number, count: number): Matrix[] {
  const { isPattern, isComplex, mirror } = header;
  const parts = isComplex ? [new Triplets(), new Triplets()] : [new Triplets()];
  const shape = isPattern ? "a row and a column" : `a row, a column and ${isComplex ? "the two parts of " : ""}a value`;
  let triangle = 0;
  for (let k = 0; k < count; k++) {
    nextLine(lines, shape, isPattern ? 2 : 2 + parts.length);
    const [i, j] = [indexAt(lines, 0, rows), indexAt(lines, 1, cols)];
    for (let part = 0; part < parts.length; part++) {
      const value = isPattern ? 1 : valueAt(lines, 2 + part);
      parts[part].add(i, j, value);
      if (mirror !== 0 && i !== j) parts[part].add(j, i, mirrorOf(header, part) * value);
      if (mirror < 0 && i === j && value !== 0)
        fail("data-value", lines.span(), "a skew-symmetric matrix has a zero diagonal");
    }
    if (mirror === 0 || i === j) continue;
    triangle ||= Math.sign(i - j);
    if (triangle !== Math.sign(i - j)) {
      fail(
        "data-ambiguous",
        lines.span(),
        "a symmetric file lists one triangle, but this one has entries in both",
        "if it lists the whole matrix, call it general",
      );
    }
  }
  return parts.map(({ i, j, v }) => fromTriplets(rows, cols, i, j, v));
}

/** Column by column; of a symmetric matrix, only the lower triangle. */
function readArray(lines: Lines, header: Header, rows: number, cols: number): Matrix[] {
  const { mirror, isComplex } = header;
  const parts = Array.from({ length: isComplex ? 2 : 1 }, () => denseMatrix(rows, cols));
  for (let j = 0; j < cols; j++) {
    for (let i = mirror === 0 ? 0 : mirror > 0 ? j : j + 1; i < rows; i++) {
      nextLine(lines, isComplex ? "the two parts of a value" : "one value", parts.length);
      for (let part = 0; part < parts.length; part++) {
        const [{ values }, value] = [parts[part], valueAt(lines, part)];
        if (mirror !== 0) values[j * cols + i] = mirrorOf(header, part) * value + 0;
        values[i * cols + j] = value;
      }
    }
  }
  return parts;
}

/** The matrix, and then its imaginary part if it has one. */
export function readMatrixMarket(source: Source): Matrix[] {
  const header = readBanner(source);
  const { isCoordinate, mirror } = header;
  const lines = new Lines(source, "%");
  nextLine(
    lines,
    `the numbers of rows${isCoordinate ? ", columns and entries" : " and columns"}`,
    isCoordinate ? 3 : 2,
  );
  const [rows, cols] = [lines.whole(0), lines.whole(1)];
  if (rows === 0 || cols === 0) fail("data-shape", lines.span(), "the matrix is empty");
  if (mirror !== 0 && rows !== cols) fail("data-shape", lines.span(), "a symmetric matrix must be square");
  const count = isCoordinate ? lines.whole(2) : mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2;
  checkTableSize("the matrix", rows, cols, isCoordinate ? count : rows * cols, lines.span());
  if (2 * count > lines.remaining()) {
    fail("file-truncated", lines.span(), `the file is too short for the ${count} entries announced here`);
  }
  const parts = isCoordinate ? readCoordinates(lines, header, rows, cols, count) : readArray(lines, header, rows, cols);
  if (lines.next()) fail("data-syntax", lines.span(), `the file has more than the ${count} entries that it announces`);
  return parts;
}
