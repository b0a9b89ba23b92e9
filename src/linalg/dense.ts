import { kernels, realsAt, withScratch } from "./heap.js";
import { denseMatrix, type DenseMatrix } from "./matrix.js";

/** Below this many multiplications, plain loops beat copying to the kernels. */
const SMALL_PRODUCT = 2000;
/** A product with so few rows or columns reads each entry too seldom to repay its copy. */
const NARROW = 2;
const TRANSPOSE_BLOCK = 32;
/** `gramOfRows` holds so many rows at a time. */
const ROW_BLOCK = 192;

function assertFits(found: number, needed: number): void {
  if (found !== needed) throw new Error(`a dimension of ${found} stands where ${needed} is needed`);
}

function plainProduct({ rows, cols: depth, values: a }: DenseMatrix, { cols, values: b }: DenseMatrix): DenseMatrix {
  const values = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++) {
    if (cols <= NARROW) {
      for (let j = 0; j < cols; j++) {
        let total = 0;
        for (let k = 0; k < depth; k++) total += a[i * depth + k] * b[k * cols + j];
        values[i * cols + j] = total;
      }
      continue;
    }
    for (let k = 0; k < depth; k++) {
      const weight = a[i * depth + k];
      for (let j = 0; j < cols; j++) values[i * cols + j] += weight * b[k * cols + j];
    }
  }
  return denseMatrix(rows, cols, values);
}

/** A B, or without B at least the upper triangle of A A'. */
function packedProduct(A: DenseMatrix, B?: DenseMatrix): DenseMatrix {
  const cols = B ? B.cols : A.rows;
  const count = A.rows * cols;
  return withScratch((region) => {
    const result = region.zeros(count);
    const left = region.copyReals(A.values);
    if (B) kernels().addDenseProduct(result, A.rows, cols, A.cols, left, region.copyReals(B.values), cols, 1, false);
    else kernels().addDenseProduct(result, A.rows, cols, A.cols, left, left, 1, A.cols, true);
    return denseMatrix(A.rows, cols, realsAt(result, count).slice());
  });
}

export function multiplyDense(A: DenseMatrix, B: DenseMatrix): DenseMatrix {
  assertFits(B.rows, A.cols);
  const plain = A.rows * A.cols * B.cols < SMALL_PRODUCT || Math.min(A.rows, A.cols, B.cols) <= NARROW;
  return plain ? plainProduct(A, B) : packedProduct(A, B);
}

/** Copies the transpose of the source into the target, or with `upperOnly` just that of its upper triangle. */
function copyTransposed({ rows, cols, values }: DenseMatrix, target: Float64Array, upperOnly: boolean): void {
  for (let top = 0; top < rows; top += TRANSPOSE_BLOCK) {
    for (let j = upperOnly ? top : 0; j < cols; j++) {
      const bottom = Math.min(upperOnly ? j : rows, top + TRANSPOSE_BLOCK);
      for (let i = top; i < bottom; i++) target[j * rows + i] = values[i * cols + j];
    }
  }
}

export function transposeDense(A: DenseMatrix): DenseMatrix {
  const result = denseMatrix(A.cols, A.rows);
  copyTransposed(A, result.values, false);
  return result;
}

/** A A', exactly symmetric. */
export function gram(A: DenseMatrix): DenseMatrix {
  if (A.rows * A.rows * A.cols < SMALL_PRODUCT) return plainProduct(A, transposeDense(A));
  const result = packedProduct(A);
  copyTransposed(result, result.values, true);
  return result;
}

function spread(row: Float64Array, target: Float64Array, at: number, step: number): void {
  for (let j = 0; j < row.length; j++) target[at + j * step] = row[j];
}

/** A'A, for an A that is given row by row and never held whole. */
export function gramOfRows(rows: number, cols: number, rowAt: (i: number) => Float64Array): DenseMatrix {
  return withScratch((region) => {
    const [sum, block] = [region.zeros(cols * cols), region.take(8 * cols * ROW_BLOCK)];
    for (let top = 0; top < rows; top += ROW_BLOCK) {
      const depth = Math.min(ROW_BLOCK, rows - top);
      const entries = realsAt(block, cols * depth);
      for (let k = 0; k < depth; k++) spread(rowAt(top + k), entries, k, depth);
      withScratch(() => kernels().addDenseProduct(sum, cols, cols, depth, block, block, 1, depth, true));
    }
    const result = denseMatrix(cols, cols, realsAt(sum, cols * cols).slice());
    copyTransposed(result, result.values, true);
    return result;
  });
}

/** The upper triangular R with R'R = A, from the upper triangle of A. Undefined if a pivot is below `leastPivot`. */
export function cholesky(A: DenseMatrix, leastPivot: number = Number.MIN_VALUE): DenseMatrix | undefined {
  const n = A.rows;
  assertFits(A.cols, n);
  return withScratch((region) => {
    const R = region.copyReals(A.values);
    return kernels().cholesky(R, n, leastPivot) ? denseMatrix(n, n, realsAt(R, n * n).slice()) : undefined;
  });
}

/** B R⁻¹ */
export function divideByUpper(B: DenseMatrix, R: DenseMatrix): DenseMatrix {
  const { rows, cols: n } = B;
  assertFits(n, R.rows);
  if (rows <= NARROW || rows * n * n < SMALL_PRODUCT) {
    const result = denseMatrix(rows, n);
    for (let i = 0; i < rows; i++)
      result.values.set(solveUpperTransposed(R, B.values.subarray(i * n, (i + 1) * n)), i * n);
    return result;
  }
  return withScratch((region) => {
    const result = region.copyReals(B.values);
    kernels().divideByUpper(result, rows, region.copyReals(R.values), n);
    return denseMatrix(rows, n, realsAt(result, rows * n).slice());
  });
}

/** R⁻¹ b */
export function solveUpper({ rows: n, values }: DenseMatrix, b: Float64Array): Float64Array {
  assertFits(b.length, n);
  const x = b.slice();
  for (let i = n - 1; i >= 0; i--) {
    let total = x[i];
    for (let j = i + 1; j < n; j++) total -= values[i * n + j] * x[j];
    x[i] = total / values[i * n + i];
  }
  return x;
}

/** R'⁻¹ b */
export function solveUpperTransposed({ rows: n, values }: DenseMatrix, b: Float64Array): Float64Array {
  assertFits(b.length, n);
  const x = b.slice();
  for (let i = 0; i < n; i++) {
    const known = (x[i] /= values[i * n + i]);
    if (known !== 0) for (let j = i + 1; j < n; j++) x[j] -= values[i * n + j] * known;
  }
  return x;
}

/** Lends `work` a function that writes A x to `out`. It keeps A in the kernels' memory, which repays many products. */
export function withDenseProduct<T>(
  A: DenseMatrix,
  work: (apply: (x: Float64Array, out: Float64Array) => void) => T,
): T {
  return withScratch((region) => {
    const [rows, vector] = [region.copyReals(A.values), region.zeros(A.cols)];
    return work((x, out) => {
      const { dot } = kernels();
      realsAt(vector, A.cols).set(x);
      for (let i = 0; i < A.rows; i++) out[i] = dot(rows + 8 * i * A.cols, vector, A.cols);
    });
  });
}
