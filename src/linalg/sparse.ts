import { kernels, withScratch } from "./heap.js";
import { denseMatrix, sparseMatrix, type DenseMatrix, type Matrix, type SparseMatrix } from "./matrix.js";
import { copyMatrix, matrixAt } from "./transfer.js";

function columnStarts(columns: ArrayLike<number>, cols: number): Int32Array {
  const start = new Int32Array(cols + 1);
  for (let k = 0; k < columns.length; k++) start[columns[k] + 1] += 1;
  for (let j = 0; j < cols; j++) start[j + 1] += start[j];
  return start;
}

/** factor·A'. The result has rising indices in each column, whether or not the argument has. */
export function transposeSparse(A: SparseMatrix, factor: number = 1): SparseMatrix {
  return withScratch((region) => matrixAt(kernels().transpose(copyMatrix(region, A), A.rows, factor), A.cols));
}

/** Repeated entries add up, and zeros are left out. */
export function fromTriplets(
  rows: number,
  cols: number,
  i: ArrayLike<number>,
  j: ArrayLike<number>,
  v: ArrayLike<number>,
): SparseMatrix {
  const rowStart = columnStarts(i, rows);
  const next = rowStart.slice();
  const byRow = sparseMatrix(cols, rows, rowStart, new Int32Array(i.length), new Float64Array(i.length));
  for (let k = 0; k < i.length; k++) {
    const place = next[i[k]]++;
    byRow.index[place] = j[k];
    byRow.values[place] = v[k];
  }
  const { start, index, values } = transposeSparse(byRow);
  let kept = 0;
  for (let column = 0, p = 0; column < cols; column++) {
    const end = start[column + 1];
    while (p < end) {
      const row = index[p];
      let total = 0;
      while (p < end && index[p] === row) total += values[p++];
      if (total === 0) continue;
      index[kept] = row;
      values[kept++] = total;
    }
    start[column + 1] = kept;
  }
  return sparseMatrix(rows, cols, start, index.subarray(0, kept), values.subarray(0, kept));
}

export function toDense(matrix: Matrix): DenseMatrix {
  if (matrix.kind === "dense") return matrix;
  const result = denseMatrix(matrix.rows, matrix.cols);
  for (let j = 0; j < matrix.cols; j++) {
    for (let p = matrix.start[j]; p < matrix.start[j + 1]; p++) {
      result.values[matrix.index[p] * matrix.cols + j] = matrix.values[p];
    }
  }
  return result;
}

export function countNonzeros({ values }: Matrix): number {
  let count = 0;
  for (let p = 0; p < values.length; p++) if (values[p] !== 0) count += 1;
  return count;
}

/** Whether it has at least so many. */
export function hasNonzeros({ values }: Matrix, least: number): boolean {
  if (values.length < least) return false;
  let count = 0;
  for (let p = 0; p < values.length && count < least; p++) if (values[p] !== 0) count += 1;
  return count >= least;
}

export function toSparse(matrix: Matrix): SparseMatrix {
  if (matrix.kind === "sparse") return matrix;
  const { rows, cols } = matrix;
  const count = countNonzeros(matrix);
  const result = sparseMatrix(rows, cols, new Int32Array(cols + 1), new Int32Array(count), new Float64Array(count));
  for (let j = 0, p = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      const value = matrix.values[i * cols + j];
      if (value === 0) continue;
      result.index[p] = i;
      result.values[p++] = value;
    }
    result.start[j + 1] = p;
  }
  return result;
}

/** result += factor · A x */
export function addProduct(A: SparseMatrix, x: Float64Array, result: Float64Array, factor: number = 1): void {
  const { start, index, values } = A;
  for (let j = 0; j < A.cols; j++) {
    const weight = factor * x[j];
    for (let p = start[j], end = start[j + 1]; p < end; p++) result[index[p]] += values[p] * weight;
  }
}

/** result += factor · P x, for a symmetric P given by its upper triangle. */
export function addSymmetricProduct(
  upper: SparseMatrix,
  x: Float64Array,
  result: Float64Array,
  factor: number = 1,
): void {
  const { start, index, values } = upper;
  for (let j = 0; j < upper.cols; j++) {
    const weight = factor * x[j];
    let total = 0;
    for (let p = start[j], end = start[j + 1]; p < end; p++) {
      const i = index[p];
      total += values[p] * x[i];
      if (i !== j) result[i] += values[p] * weight;
    }
    result[j] += factor * total;
  }
}
