import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { joinSpans, type Span } from "../../diagnostics/span.js";
import { forEachEntry, multiply, productSize, transpose } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import { combine, countEntries, isConstant } from "../affine.js";
import type { Affine } from "../model.js";
import { checkDefined } from "./entrywise.js";
import type { TermList } from "./terms.js";
import {
  checkSize, describeOperand, fromEntries, fromMatrix, isSymbolic, matrixOf, rowsOf, shapeOf, transposeValue,
  type Operand, type Shape, type Value,
} from "./value.js";

/** M·v. Zeros of M cost nothing. */
export function applyMatrix(matrix: Matrix, vector: readonly Affine[]): Affine[] {
  const { rows, cols } = matrix;
  if (matrix.kind === "dense") {
    return Array.from({ length: rows }, (_, i) => combine(vector, matrix.values.subarray(i * cols, (i + 1) * cols)));
  }
  const { start, index, values } = transpose(matrix);
  return Array.from({ length: rows }, (_, i) => {
    const picked: Affine[] = [];
    for (let p = start[i]; p < start[i + 1]; p++) picked.push(vector[index[p]]);
    return combine(picked, values.subarray(start[i], start[i + 1]));
  });
}

/** An upper bound on the coefficients in M·v. */
export function appliedSize(matrix: Matrix, vector: readonly Affine[]): number {
  if (countEntries(vector) <= vector.length) return matrix.values.length;
  let [count, lowest, highest] = [0, Infinity, -Infinity];
  forEachEntry(matrix, (_, k) => (count += vector[k].columns.length));
  for (const { columns } of vector.filter((entry) => !isConstant(entry))) {
    lowest = Math.min(lowest, columns[0]);
    highest = Math.max(highest, columns[columns.length - 1]);
  }
  return Math.min(count, matrix.rows * (highest - lowest + 1));
}

export function productShape(left: Operand<number | Shape>, right: Operand<number | Shape>): Shape {
  const [a, b] = [shapeOf(left.value), shapeOf(right.value)];
  if (a.cols !== b.rows) {
    const hint = a.rows !== b.rows ? undefined
      : a.cols === b.cols ? "transpose the first with ', or multiply entry by entry with .*" : "transpose the first with '";
    const message = `these cannot be multiplied: ${describeOperand(left)}, and ${describeOperand(right)}`;
    fail("shape-mismatch", joinSpans(left.span, right.span), message, hint);
  }
  return { rows: a.rows, cols: b.cols, rowLabels: a.rowLabels, columnLabels: b.columnLabels };
}

/** The matrix product of two values whose shapes fit. */
export function multiplyMatrices(left: Value, right: Value, terms: TermList, span: Span): Value {
  const shape = productShape({ value: left, span }, { value: right, span });
  if (!isSymbolic(left) && !isSymbolic(right)) {
    checkSize(productSize(matrixOf(left), matrixOf(right)), LIMITS.nonzeros, "stored numbers", span);
    return checkDefined(fromMatrix(multiply(matrixOf(left), matrixOf(right)), shape), span);
  }
  checkSize(shape.rows * shape.cols, LIMITS.dimension, "entries", span);
  if (!isSymbolic(left)) {
    return transposeValue(multiplyMatrices(transposeValue(right), transposeValue(left), terms, span));
  }
  const rows = rowsOf(left, span);
  if (isSymbolic(right)) {
    const columns = rowsOf(transposeValue(right), span);
    return fromEntries(shape, rows.flatMap((row) => columns.map((entries) => terms.product(row, entries, span))));
  }
  const matrix = transpose(matrixOf(right));
  terms.spend(rows.reduce((count, row) => count + appliedSize(matrix, row), 0), span);
  return fromEntries(shape, rows.flatMap((row) => applyMatrix(matrix, row)));
}
