import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { joinSpans, type Span } from "../../diagnostics/span.js";
import { productSize, transpose } from "../../linalg/algebra.js";
import type { DenseMatrix, Matrix, SparseMatrix } from "../../linalg/matrix.js";
import { combine, countEntries, joinLists } from "../affine.js";
import { DenseRow, hasZero } from "../dense-row.js";
import type { Affine } from "../model.js";
import { multiplyData } from "./data-product.js";
import { checkDefined } from "./entrywise.js";
import { checkInner } from "./pairing.js";
import type { TermList } from "./terms.js";
import {
  checkSize,
  describeOperand,
  fromEntries,
  fromMatrix,
  isSymbolic,
  matrixOf,
  rowsOf,
  shapeOf,
  transposeShape,
  transposeValue,
  type Data,
  type Operand,
  type Shape,
  type Value,
} from "./value.js";

/** A matrix with its rows at hand: a dense one as it is, and a sparse one transposed. */
type Rows = DenseMatrix | SparseMatrix;

function byRows(matrix: Matrix): Rows {
  return matrix.kind === "dense" ? matrix : transpose(matrix);
}

/** The columns of a vector of bare variables that rise, as a declared vector is. */
function bareColumns(vector: readonly Affine[]): number[] | undefined {
  const isBare = ({ columns, weights, constant }: Affine, k: number): boolean =>
    columns.length === 1 && weights[0] === 1 && constant === 0 && (k === 0 || columns[0] > vector[k - 1].columns[0]);
  return vector.every(isBare) ? vector.map(({ columns }) => columns[0]) : undefined;
}

/** Rows this long are left where they are, in the matrix. */
const LONG_ROW = 48;

function applyDense({ rows, cols, values }: DenseMatrix, vector: readonly Affine[]): Affine[] {
  const columns = bareColumns(vector);
  const result: Affine[] = new Array(rows);
  const isRun = columns && cols >= LONG_ROW && columns[0] >= 0 && columns[cols - 1] === columns[0] + cols - 1;
  for (let i = 0; i < rows; i++) {
    const view = isRun && values.subarray(i * cols, (i + 1) * cols);
    if (view && !hasZero(view)) {
      result[i] = new DenseRow(columns[0], view, 0, columns);
      continue;
    }
    const weights: number[] = new Array(cols);
    for (let j = 0; j < cols; j++) weights[j] = values[i * cols + j];
    result[i] = columns && !weights.includes(0) ? { columns, weights, constant: 0 } : combine(vector, weights);
  }
  return result;
}

function applyRows(rows: Rows, vector: readonly Affine[]): Affine[] {
  if (rows.kind === "dense") return applyDense(rows, vector);
  const { cols: count, start, index, values } = rows;
  const result: Affine[] = new Array(count);
  for (let i = 0; i < count; i++) {
    const [picked, weights]: [Affine[], number[]] = [[], []];
    for (let p = start[i]; p < start[i + 1]; p++) {
      picked.push(vector[index[p]]);
      weights.push(values[p]);
    }
    result[i] = combine(picked, weights);
  }
  return result;
}

/** An upper bound on the coefficients in M·v. */
function sizeApplied(rows: Rows, vector: readonly Affine[]): number {
  const used =
    rows.kind === "dense"
      ? vector
      : rows.index.length < vector.length
        ? Array.from(rows.index, (k) => vector[k])
        : vector;
  let [lowest, highest, count] = [Infinity, -Infinity, 0];
  for (const { columns } of used) {
    if (columns.length === 0) continue;
    lowest = Math.min(lowest, columns[0]);
    highest = Math.max(highest, columns[columns.length - 1]);
  }
  if (rows.kind === "dense") count = rows.rows * countEntries(vector);
  else for (let p = 0; p < rows.index.length; p++) count += vector[rows.index[p]].columns.length;
  return count && Math.min(count, (rows.kind === "dense" ? rows.rows : rows.cols) * (highest - lowest + 1));
}

/** M·v, which is first held to the limit on coefficients. Zeros of M cost nothing. */
export function applyMatrix(matrix: Matrix, vector: readonly Affine[], spend: (count: number) => void): Affine[] {
  spend(sizeApplied(byRows(matrix), vector));
  return applyRows(byRows(matrix), vector);
}

/** Multiplying out may take this many operations for each coefficient that it saves, once there are many. */
const MOST_WORK = { each: 100, free: 2e7 };

/** Whether M·v is far smaller, or far less work, with a column for each entry of v. */
function isWorthSharing(rows: Rows, vectors: readonly (readonly Affine[])[], terms: TermList, span: Span): boolean {
  const [height, width] = rows.kind === "dense" ? [rows.rows, rows.cols] : [rows.cols, rows.rows];
  if (height <= 2) return false;
  const entries = vectors.reduce((count, vector) => count + countEntries(vector), 0);
  if (entries < 3 * width * vectors.length) return false;
  const shared = entries + vectors.length * (rows.values.length + width);
  const copied = vectors.reduce((count, vector) => count + sizeApplied(rows, vector), 0);
  const work = (entries * rows.values.length) / width;
  const isBetter = copied > 2 * shared || work > Math.max(MOST_WORK.free, MOST_WORK.each * shared);
  return isBetter && terms.shared.isWorthSharing(copied, span);
}

/** M·v for each v of `vectors`, one after the other. */
export function applyToEach(
  data: number | Data,
  given: readonly (readonly Affine[])[],
  terms: TermList,
  span: Span,
): readonly Affine[] {
  const rows = (typeof data !== "number" && data.asColumn) || byRows(matrixOf(data));
  const vectors = isWorthSharing(rows, given, terms, span)
    ? given.map((vector) => vector.map((entry) => terms.shared.share(entry, span)))
    : given;
  terms.spend(
    vectors.reduce((count, vector) => count + sizeApplied(rows, vector), 0),
    span,
  );
  for (const vector of vectors) terms.keepDomains(vector);
  return joinLists(vectors.map((vector) => applyRows(rows, vector)));
}

export function productShape(left: Operand<number | Shape>, right: Operand<number | Shape>): Shape {
  const [a, b] = [shapeOf(left.value), shapeOf(right.value)];
  if (a.cols !== b.rows) {
    const hint =
      a.rows !== b.rows
        ? undefined
        : a.cols === b.cols
          ? "transpose the first with ', or multiply entry by entry with .*"
          : "transpose the first with '";
    const message = `these cannot be multiplied: ${describeOperand(left)}, and ${describeOperand(right)}`;
    fail("shape-mismatch", joinSpans(left.span, right.span), message, hint);
  }
  checkInner(left, right);
  return { rows: a.rows, cols: b.cols, rowLabels: a.rowLabels, columnLabels: b.columnLabels };
}

/** The matrix product of two values whose shapes fit. */
export function multiplyMatrices(left: Value, right: Value, terms: TermList, span: Span): Value {
  const shape = productShape({ value: left, span }, { value: right, span });
  if (!isSymbolic(left) && !isSymbolic(right)) {
    checkSize(productSize(matrixOf(left), matrixOf(right)), LIMITS.nonzeros, "stored numbers", span);
    return checkDefined(fromMatrix(multiplyData(matrixOf(left), matrixOf(right)), shape), span);
  }
  checkSize(shape.rows * shape.cols, LIMITS.dimension, "entries", span);
  if (!isSymbolic(right))
    return fromEntries(shape, applyToEach(transposeValue(right) as number | Data, rowsOf(left, span), terms, span));
  const columns = rowsOf(transposeValue(right), span);
  if (!isSymbolic(left))
    return transposeValue(fromEntries(transposeShape(shape), applyToEach(left, columns, terms, span)));
  return fromEntries(
    shape,
    joinLists(rowsOf(left, span).map((row) => columns.map((entries) => terms.product(row, entries, span)))),
  );
}
