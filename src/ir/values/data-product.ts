import { multiply } from "../../linalg/algebra.js";
import { denseMatrix, type DenseMatrix, type Matrix } from "../../linalg/matrix.js";
import { largestSize } from "../../linalg/vector.js";
import { settle, sizeOf, Sums } from "../rounding.js";

/** Up to this many multiplications, and for a vector, each sum is compensated. Larger products go to the kernels. */
const SMALL = 100_000;
/** An entry above this share of the most that it could be is surely more than rounding. */
const PLAINLY_DATA = 1e-12;

function compensatedProduct({ rows, cols: depth, values: a }: DenseMatrix, { cols, values: b }: DenseMatrix): Matrix {
  const sums = new Sums(cols);
  const result = denseMatrix(rows, cols);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < depth; k++)
      for (let j = 0; j < cols; j++) sums.addProduct(j, a[i * depth + k], b[k * cols + j]);
    for (let j = 0; j < cols; j++) result.values[i * cols + j] = sums.take(j);
  }
  return result;
}

/** A·B, with 0 for each entry that is only the rounding of a cancelled sum. */
export function multiplyData(a: Matrix, b: Matrix): Matrix {
  if (a.kind === "dense" && b.kind === "dense" && (a.rows === 1 || b.cols === 1 || a.values.length * b.cols <= SMALL))
    return compensatedProduct(a, b);
  const product = multiply(a, b);
  const small = PLAINLY_DATA * a.cols * largestSize(a.values) * largestSize(b.values);
  const isDoubtful = (entry: number): boolean => Math.abs(entry) <= small && !Number.isInteger(entry);
  if (!product.values.some(isDoubtful)) return product;
  const sizesOf = (matrix: Matrix): Matrix => ({
    ...matrix,
    values: matrix.values.map((entry) => sizeOf(entry) || Math.abs(entry)),
  });
  const sizes = multiply(sizesOf(a), sizesOf(b)).values;
  return {
    ...product,
    values: product.values.map((entry, k) => (isDoubtful(entry) ? settle(entry, sizes[k]) : entry)),
  };
}
