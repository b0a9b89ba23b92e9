import { multiplyDense, transposeDense } from "./dense.js";
import { denseMatrix, sparseMatrix, type DenseMatrix, type Matrix, type SparseMatrix } from "./matrix.js";
import { toDense, toSparse, transposeSparse } from "./sparse.js";

/** Arithmetic on matrices of either kind. Arguments are never modified, and sparse results stay sparse. */

const transposes = new WeakMap<Matrix, Matrix>();

/** Remembered in both directions, so that a loop over the rows of a sparse matrix transposes it once. */
export function transpose<Kind extends Matrix>(matrix: Kind): Kind {
  let result = transposes.get(matrix);
  if (!result) {
    if (matrix.kind === "sparse") result = transposeSparse(matrix);
    else if (matrix.rows === 1 || matrix.cols === 1)
      return denseMatrix(matrix.cols, matrix.rows, matrix.values) as Kind;
    else result = transposeDense(matrix);
    transposes.set(matrix, result).set(result, matrix);
  }
  return result as Kind;
}

export function entryAt(matrix: Matrix, row: number, column: number): number {
  if (matrix.kind === "dense") return matrix.values[row * matrix.cols + column];
  let low = matrix.start[column];
  let high = matrix.start[column + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    if (matrix.index[middle] === row) return matrix.values[middle];
    if (matrix.index[middle] < row) low = middle + 1;
    else high = middle - 1;
  }
  return 0;
}

/** Visits each nonzero entry. */
export function forEachEntry(matrix: Matrix, visit: (row: number, column: number, value: number) => void): void {
  const { rows, cols, values } = matrix;
  if (matrix.kind === "dense") {
    for (let i = 0, p = 0; i < rows; i++)
      for (let j = 0; j < cols; j++, p++) if (values[p] !== 0) visit(i, j, values[p]);
    return;
  }
  for (let j = 0; j < cols; j++) {
    for (let p = matrix.start[j]; p < matrix.start[j + 1]; p++)
      if (values[p] !== 0) visit(matrix.index[p], j, values[p]);
  }
}

export function diagonalOf(matrix: Matrix): Float64Array {
  const diagonal = new Float64Array(Math.min(matrix.rows, matrix.cols));
  for (let k = 0; k < diagonal.length; k++) diagonal[k] = entryAt(matrix, k, k);
  return diagonal;
}

export function diagonalMatrix(diagonal: Float64Array): SparseMatrix {
  const start = new Int32Array(diagonal.length + 1).map((_, k) => k);
  return sparseMatrix(diagonal.length, diagonal.length, start, start.subarray(0, diagonal.length), diagonal);
}

export function emptyMatrix(rows: number, cols: number): SparseMatrix {
  return sparseMatrix(rows, cols, new Int32Array(cols + 1), new Int32Array(0), new Float64Array(0));
}

/** 0·x is 0 for a finite x and NaN otherwise, so the loop needs no branch. */
export function isAllFinite(values: Float64Array): boolean {
  let sum = 0;
  let k = 0;
  for (; k + 3 < values.length; k += 4)
    sum += 0 * values[k] + 0 * values[k + 1] + (0 * values[k + 2] + 0 * values[k + 3]);
  for (; k < values.length; k++) sum += 0 * values[k];
  return sum === 0;
}

export function sameNumbers(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

/** Whether both are stored alike and hold the same numbers. */
export function sameMatrix(a: Matrix, b: Matrix): boolean {
  if (a.kind !== b.kind || a.rows !== b.rows || a.cols !== b.cols || !sameNumbers(a.values, b.values)) return false;
  return a.kind === "dense" || b.kind === "dense" || (sameNumbers(a.start, b.start) && sameNumbers(a.index, b.index));
}

/** `combine` must give 0 for two zeros. */
export function zipSparse(a: SparseMatrix, b: SparseMatrix, combine: (a: number, b: number) => number): SparseMatrix {
  const start = new Int32Array(a.cols + 1);
  const index = new Int32Array(a.values.length + b.values.length);
  const values = new Float64Array(index.length);
  let count = 0;
  for (let j = 0; j < a.cols; j++) {
    for (let p = a.start[j], q = b.start[j]; p < a.start[j + 1] || q < b.start[j + 1];) {
      const rowA = p < a.start[j + 1] ? a.index[p] : a.rows;
      const rowB = q < b.start[j + 1] ? b.index[q] : a.rows;
      index[count] = Math.min(rowA, rowB);
      values[count] = combine(rowA <= rowB ? a.values[p++] : 0, rowB <= rowA ? b.values[q++] : 0);
      if (values[count] !== 0) count += 1;
    }
    start[j + 1] = count;
  }
  return sparseMatrix(a.rows, a.cols, start, index.subarray(0, count), values.subarray(0, count));
}

/** An upper bound on the numbers that `multiply` stores. */
export function productSize(a: Matrix, b: Matrix): number {
  if (a.kind === "dense" || b.kind === "dense") return a.rows * b.cols;
  let total = 0;
  for (let j = 0; j < b.cols; j++) {
    let count = 0;
    for (let p = b.start[j]; p < b.start[j + 1]; p++) count += a.start[b.index[p] + 1] - a.start[b.index[p]];
    total += Math.min(count, a.rows);
  }
  return total;
}

function multiplySparse(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const start = new Int32Array(b.cols + 1);
  const index = new Int32Array(productSize(a, b));
  const values = new Float64Array(index.length);
  const totals = new Float64Array(a.rows);
  const lastSeen = new Int32Array(a.rows).fill(-1);
  let count = 0;
  for (let j = 0; j < b.cols; j++) {
    for (let q = b.start[j]; q < b.start[j + 1]; q++) {
      for (let p = a.start[b.index[q]], end = a.start[b.index[q] + 1]; p < end; p++) {
        const i = a.index[p];
        if (lastSeen[i] !== j) {
          lastSeen[i] = j;
          totals[i] = 0;
          index[count++] = i;
        }
        totals[i] += a.values[p] * b.values[q];
      }
    }
    index.subarray(start[j], count).sort();
    for (let p = start[j]; p < count; p++) values[p] = totals[index[p]];
    start[j + 1] = count;
  }
  return sparseMatrix(a.rows, b.cols, start, index.subarray(0, count), values.subarray(0, count));
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  if (a.kind === "dense" && b.kind === "dense") return multiplyDense(a, b);
  if (a.kind === "sparse" && b.kind === "sparse") return multiplySparse(a, b);
  if (a.kind === "dense") return transpose(multiply(transpose(b), transpose(a)));
  const { cols, values } = toDense(b);
  const result = denseMatrix(a.rows, cols);
  forEachEntry(toSparse(a), (i, k, value) => {
    for (let j = 0; j < cols; j++) result.values[i * cols + j] += value * values[k * cols + j];
  });
  return result;
}

/** Whether rows i and i + 1 equal their columns. Two at a time, each line of the cache is fetched half as often. */
function mirrorsPair(values: Float64Array, n: number, i: number): boolean {
  for (let j = 0, p = i * n, q = i; j <= i; j++, p++, q += n)
    if (values[p] !== values[q] || values[p + n] !== values[q + 1]) return false;
  return true;
}

function isSymmetric({ rows: n, values }: DenseMatrix): boolean {
  for (let i = n - 2; i >= 0; i -= 2) if (!mirrorsPair(values, n, i)) return false;
  return true;
}

/** factor · (M + M')/2 */
export function symmetricPart(matrix: Matrix, factor: number = 1): Matrix {
  const half = factor / 2;
  if (matrix.kind === "sparse") return zipSparse(matrix, transposeSparse(matrix), (a, b) => half * a + half * b);
  if (factor === 1 && isSymmetric(matrix)) return matrix;
  const result = transposeDense(matrix);
  const [{ values }, mirrored] = [matrix, result.values];
  for (let p = 0; p < values.length; p++) mirrored[p] = half * mirrored[p] + half * values[p];
  return result;
}

/** A symmetric matrix from its upper triangle. */
export function mirrored(upper: SparseMatrix): SparseMatrix {
  return zipSparse(upper, transposeSparse(upper), (above, below) => above || below);
}
