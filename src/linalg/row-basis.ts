import { diagonalOf } from "./algebra.js";
import { gram } from "./dense.js";
import { denseMatrix, type DenseMatrix } from "./matrix.js";
import { semidefiniteFactor } from "./semidefinite.js";
import { toDense } from "./sparse.js";
import { emptyTriangle, solveTriangle, upperRow } from "./upper.js";
import { addScaled } from "./vector.js";

/** Coordinates ξ for a vector, some rows over them, and the way from ξ to the vector. */
export interface Basis {
  readonly rows: DenseMatrix;
  readonly expand: (xi: Float64Array) => Float64Array;
}

function rowAt({ cols, values }: DenseMatrix, i: number): Float64Array {
  return values.subarray(i * cols, (i + 1) * cols);
}

function divideRow(row: Float64Array, own: number, lengths: Float64Array): void {
  for (let j = 0; j < row.length; j++) row[j] /= own * lengths[j];
}

/** Writes column i of F, times a length. */
function copyColumn(F: DenseMatrix, i: number, length: number, target: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] = F.values[k * F.cols + i] * length;
}

function pick(row: Float64Array, places: Int32Array, target: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] = row[places[k]];
}

/**
 * The vectors U'ξ, for an orthonormal basis U of the h rows B. With BB' = F'F, the rows over ξ are F', so U is never
 * formed and only h×h systems remain.
 */
export function rowBasis(B: DenseMatrix): Basis {
  const products = gram(B);
  const lengths = diagonalOf(products).map((square) => Math.sqrt(square) || 1);
  lengths.forEach((length, i) => divideRow(rowAt(products, i), length, lengths));
  const { factor, pivots, rank } = semidefiniteFactor(products, 1e-13);
  const F = toDense(factor);
  const [triangle, rows] = [emptyTriangle(rank), denseMatrix(B.rows, rank)];
  for (let k = 0; k < rank; k++) pick(rowAt(F, k), pivots.subarray(k), upperRow(triangle, k));
  lengths.forEach((length, i) => copyColumn(F, i, length, rowAt(rows, i)));
  const expand = (xi: Float64Array): Float64Array => {
    const result = new Float64Array(B.cols);
    solveTriangle(triangle, xi).forEach((weight, k) =>
      addScaled(result, rowAt(B, pivots[k]), weight / lengths[pivots[k]]),
    );
    return result;
  };
  return { rows, expand };
}
