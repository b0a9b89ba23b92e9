import { kernels, realsAt, withScratch } from "./heap.js";
import type { DenseMatrix } from "./matrix.js";
import { trianglePlace, triangleSize } from "./triangle.js";
import { addScaled, dot } from "./vector.js";

/** An upper triangular matrix, as its rows from the diagonal on, one after the other. */
export interface UpperTriangle {
  readonly order: number;
  readonly values: Float64Array;
}

export function emptyTriangle(order: number): UpperTriangle {
  return { order, values: new Float64Array(triangleSize(order)) };
}

/** A view of row k from its diagonal entry on. */
export function upperRow({ order, values }: UpperTriangle, k: number): Float64Array {
  const start = trianglePlace(order, k, k);
  return values.subarray(start, start + order - k);
}

function setProducts(target: Float64Array, a: Float64Array, b: Float64Array, factor: number): void {
  for (let j = 0; j < target.length; j++) target[j] = a[j] * (factor * b[j]);
}

/**
 * Ω with Ω'Ω = S, from the upper triangle of S. What is factored is S scaled by `units` to a unit diagonal, so that
 * `leastPivot` is a share, as is the amount by which the diagonal is `lowered`. The scaling happens on the way into and
 * out of the kernels' memory.
 */
export function scaledCholesky(
  S: DenseMatrix,
  units: Float64Array,
  leastPivot: number,
  lowered: number = 0,
): UpperTriangle | undefined {
  const n = S.rows;
  const inverse = units.map((unit) => 1 / unit);
  return withScratch((region) => {
    const work = region.take(8 * n * n);
    const rowAt = (k: number): Float64Array => realsAt(work + 8 * (k * n + k), n - k);
    for (let k = 0; k < n; k++) setProducts(rowAt(k), S.values.subarray(k * n + k), inverse.subarray(k), inverse[k]);
    for (let k = 0; k < n && lowered > 0; k++) rowAt(k)[0] -= lowered;
    if (!kernels().cholesky(work, n, leastPivot)) return undefined;
    const omega = emptyTriangle(n);
    for (let k = 0; k < n; k++) setProducts(upperRow(omega, k), rowAt(k), units.subarray(k), 1);
    return omega;
  });
}

/** Overwrites B with B R⁻¹. */
export function divideByTriangle(B: DenseMatrix, R: UpperTriangle): void {
  const n = R.order;
  withScratch((region) => {
    const [square, result] = [region.take(8 * n * n), region.copyReals(B.values)];
    const entries = realsAt(square, n * n);
    for (let k = 0; k < n; k++) entries.set(upperRow(R, k), k * n + k);
    kernels().divideByUpper(result, B.rows, square, n);
    B.values.set(realsAt(result, B.values.length));
  });
}

function addSquares(sums: Float64Array, row: Float64Array): void {
  for (let j = 0; j < row.length; j++) sums[j] += row[j] * row[j];
}

export function columnLengths(R: UpperTriangle): Float64Array {
  const squares = new Float64Array(R.order);
  for (let k = 0; k < R.order; k++) addSquares(squares.subarray(k), upperRow(R, k));
  return squares.map(Math.sqrt);
}

/** R'⁻¹ b */
export function solveTriangleTransposed(R: UpperTriangle, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let k = 0; k < R.order; k++) {
    const row = upperRow(R, k);
    addScaled(x.subarray(k + 1), row.subarray(1), -(x[k] /= row[0]));
  }
  return x;
}

/** R⁻¹ b */
export function solveTriangle(R: UpperTriangle, b: Float64Array): Float64Array {
  const x = new Float64Array(R.order);
  for (let k = R.order - 1; k >= 0; k--) {
    const row = upperRow(R, k);
    x[k] = (b[k] - dot(row, x.subarray(k))) / row[0];
  }
  return x;
}
