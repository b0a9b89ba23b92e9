import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { transpose } from "../../linalg/algebra.js";
import { denseMatrix, type DenseMatrix, type Matrix, type SparseMatrix } from "../../linalg/matrix.js";
import { toDense } from "../../linalg/sparse.js";
import { constant, isConstant, ZERO } from "../affine.js";
import type { Affine, Labels, Layout } from "../model.js";

/** A vector is a column. */
export interface Shape {
  readonly rows: number;
  readonly cols: number;
  readonly rowLabels?: Labels;
  readonly columnLabels?: Labels;
}

/** A vector or matrix of numbers. */
export interface Data extends Shape {
  readonly kind: "data";
  readonly matrix: Matrix;
  /** Of a sparse row, whose own matrix takes time in step with its length and so is made only on demand. */
  readonly asColumn?: SparseMatrix;
  /** Present if some cells are missing, and so NaN: names the place of a cell in its file. */
  readonly describeCell?: (row: number, column: number) => string;
}

/** Something that depends on variables; the entries run row by row. */
export interface Symbolic extends Shape {
  readonly kind: "symbolic";
  readonly entries: readonly Affine[];
}

export type Value = number | Data | Symbolic;

/** A value with the text that it came from, for messages. */
export interface Operand<Content = Value> {
  readonly value: Content;
  readonly span: Span;
}

export const SCALAR: Shape = { rows: 1, cols: 1 };

export function shapeOf(value: number | Shape): Shape {
  return typeof value === "number" ? SCALAR : value;
}

export function vectorShape(rows: number, rowLabels?: Labels): Shape {
  return { rows, cols: 1, rowLabels };
}

export function isScalar(value: number | Shape): boolean {
  return typeof value === "number" || (value.rows === 1 && value.cols === 1);
}

export function isMatrix(value: number | Shape): boolean {
  return typeof value !== "number" && value.rows !== 1 && value.cols !== 1;
}

export function isSymbolic(value: Value): value is Symbolic {
  return typeof value !== "number" && value.kind === "symbolic";
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.rows === b.rows && a.cols === b.cols;
}

export function transposeShape({ rows, cols, rowLabels, columnLabels }: Shape): Shape {
  return { rows: cols, cols: rows, rowLabels: columnLabels, columnLabels: rowLabels };
}

export function describeShape(value: number | Shape): string {
  const { rows, cols } = shapeOf(value);
  if (cols === 1) return rows === 1 ? "a scalar" : `a vector of ${rows}`;
  return rows === 1 ? `a row of ${cols}` : `a ${rows}×${cols} matrix`;
}

export function describeOperand({ value, span }: Operand<number | Shape>): string {
  return `${excerpt(span)} is ${describeShape(value)}`;
}

/** Rows and columns are both reported as flat lists. */
export function layoutOf({ rows, cols, rowLabels, columnLabels }: Shape): Layout {
  if (rows === 1 && cols === 1) return { lengths: [] };
  if (rows !== 1 && cols !== 1) return { lengths: [rows, cols], labels: [rowLabels, columnLabels] };
  return { lengths: [rows * cols], labels: [cols === 1 ? rowLabels : columnLabels] };
}

export function checkSize(count: number, limit: number, what: string, span: Span, hint?: string): void {
  if (count <= limit) return;
  const format = (value: number): string => value.toLocaleString("en-US");
  fail("too-large", span, `${excerpt(span)} needs ${format(count)} ${what}, and the limit is ${format(limit)}`, hint);
}

export function storedSize(value: Value): number {
  if (typeof value === "number") return 1;
  return value.kind === "data" ? (value.asColumn ?? value.matrix).values.length : value.entries.length;
}

export function fromMatrix(matrix: Matrix, labels?: Partial<Shape>): number | Data {
  const { rows, cols } = matrix;
  if (rows === 1 && cols === 1) return toDense(matrix).values[0];
  return { kind: "data", rows, cols, rowLabels: labels?.rowLabels, columnLabels: labels?.columnLabels, matrix };
}

export function fromNumbers(shape: Shape, values: Float64Array): number | Data {
  return fromMatrix(denseMatrix(shape.rows, shape.cols, values), shape);
}

/** Entries that are all constant make data. */
export function fromEntries(shape: Shape, entries: readonly Affine[]): Value {
  if (entries.every(isConstant)) {
    return entries.length === 1
      ? entries[0].constant
      : fromNumbers(shape, Float64Array.from(entries.map((entry) => entry.constant)));
  }
  const { rows, cols, rowLabels, columnLabels } = shape;
  return { kind: "symbolic", rows, cols, rowLabels, columnLabels, entries };
}

export function fromAffine(form: Affine): Value {
  if (isConstant(form)) return form.constant;
  return { kind: "symbolic", rows: 1, cols: 1, rowLabels: undefined, columnLabels: undefined, entries: [form] };
}

export function matrixOf(value: number | Data): Matrix {
  return typeof value === "number" ? denseMatrix(1, 1, Float64Array.of(value)) : value.matrix;
}

export function denseOf(value: number | Data, span: Span): DenseMatrix {
  const matrix = matrixOf(value);
  checkSize(matrix.rows * matrix.cols, LIMITS.nonzeros, "stored numbers", span);
  return toDense(matrix);
}

export function entriesOf(value: Value, span: Span): readonly Affine[] {
  if (typeof value === "number") return [constant(value)];
  if (value.kind === "symbolic") return value.entries;
  checkSize(value.rows * value.cols, LIMITS.dimension, "entries", span);
  const { values } = toDense(value.matrix);
  const entries: Affine[] = new Array(values.length);
  for (let k = 0; k < values.length; k++) entries[k] = values[k] === 0 ? ZERO : constant(values[k]);
  return entries;
}

export function transposeValue(value: Value): Value {
  if (typeof value === "number") return value;
  const shape = transposeShape(value);
  if (value.kind === "data") {
    const asColumn = value.cols === 1 && value.rows > 1 && value.matrix.kind === "sparse" ? value.matrix : undefined;
    if (!asColumn) return fromMatrix(value.asColumn ?? transpose(value.matrix), shape);
    return {
      kind: "data",
      ...shape,
      asColumn,
      get matrix(): Matrix {
        return transpose(asColumn);
      },
    };
  }
  const { rows, cols, entries } = value;
  const moved = isMatrix(value) ? entries.map((_, k) => entries[(k % rows) * cols + Math.floor(k / rows)]) : entries;
  return {
    kind: "symbolic",
    rows: cols,
    cols: rows,
    rowLabels: shape.rowLabels,
    columnLabels: shape.columnLabels,
    entries: moved,
  };
}

/** The entries of each row of a value. */
export function rowsOf(value: Value, span: Span): (readonly Affine[])[] {
  const { rows, cols } = shapeOf(value);
  const entries = entriesOf(value, span);
  return rows === 1 ? [entries] : Array.from({ length: rows }, (_, i) => entries.slice(i * cols, (i + 1) * cols));
}

/** A number that must be known before solving, such as a length or an exponent. */
export function numberOf(operand: Operand, role: string, hint?: string): number {
  const { value, span } = operand;
  if (typeof value === "number") return value;
  const found = isSymbolic(value) ? `${excerpt(span)} depends on a variable` : describeOperand(operand);
  return fail("bad-argument", span, `${role} must be a fixed number, but ${found}`, hint);
}

export function dataOf({ value, span }: Operand, role: string): number | Data {
  if (isSymbolic(value)) fail("bad-argument", span, `${role} must be data, but ${excerpt(span)} depends on a variable`);
  return value;
}

/** Forgives the rounding in a count such as `0.1 * 30`. */
export function nearestWhole(value: number): number | undefined {
  const whole = Math.round(value);
  return Math.abs(value - whole) <= 1e-9 ? whole : undefined;
}

export function lengthOf(operand: Operand, role: string = "a length"): number {
  const value = numberOf(operand, role);
  checkSize(value, LIMITS.dimension, "entries", operand.span);
  const length = nearestWhole(value);
  if (length === undefined || length < 0) {
    fail("bad-argument", operand.span, `${role} must be a whole number that is not negative, but it is ${value}`);
  }
  return length;
}
