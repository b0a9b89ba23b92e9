import { diagonalMatrix, transpose, zipSparse } from "../../linalg/algebra.js";
import { gram, withDenseProduct } from "../../linalg/dense.js";
import { extremeEigenpairs, symmetricEigen } from "../../linalg/eigen.js";
import { denseMatrix, type DenseMatrix, type Matrix } from "../../linalg/matrix.js";
import { addProduct, toDense, toSparse } from "../../linalg/sparse.js";

/** A negative eigenvalue, as a share of the largest on a unit diagonal, is reported beyond this. */
export const REPORTED_SHARE = 1e-9;
/** Up to these sizes, all eigenvectors are found as a matter of course, and when a repair needs them. */
const SMALL = 60;
const REPAIRABLE = 1200;

export interface Extremes {
  readonly smallest: number;
  readonly largest: number;
  readonly vector: Float64Array;
}

export function extremesOf(matrix: Matrix): Extremes {
  const size = matrix.rows;
  if (size <= SMALL) {
    const { values, vectors } = symmetricEigen(toDense(matrix));
    return { smallest: values[0], largest: values[size - 1], vector: vectors.values.subarray(0, size) };
  }
  const { smallest, largest } =
    matrix.kind === "dense"
      ? withDenseProduct(matrix, (apply) => extremeEigenpairs(apply, size))
      : extremeEigenpairs((x, out) => addProduct(matrix, x, out.fill(0)), size);
  return { smallest: smallest.value, largest: largest.value, vector: smallest.vector };
}

/** matrix + rows'·rows */
export function lifted(matrix: Matrix, rows: DenseMatrix): DenseMatrix {
  const { values } = toDense(matrix);
  return denseMatrix(
    matrix.rows,
    matrix.cols,
    gram(transpose(rows)).values.map((entry, k) => entry + values[k]),
  );
}

/** The least that makes a nearly semidefinite matrix so: its negative eigenvectors, or for a large one a shift of the diagonal. */
export function repair(matrix: Matrix, smallest: number): { readonly excess: Matrix; readonly repaired: Matrix } {
  const size = matrix.rows;
  if (size > REPAIRABLE) {
    const shift = diagonalMatrix(new Float64Array(size).fill(Math.max(-2 * smallest, REPORTED_SHARE)));
    return {
      excess: diagonalMatrix(shift.values.map(Math.sqrt)),
      repaired: zipSparse(toSparse(matrix), shift, (a, b) => a + b),
    };
  }
  const { values, vectors } = symmetricEigen(toDense(matrix));
  const count = values.filter((value) => value < 0).length;
  const roots = vectors.values
    .subarray(0, count * size)
    .map((entry, k) => entry * Math.sqrt(-values[Math.floor(k / size)]));
  const excess = denseMatrix(count, size, roots);
  return { excess, repaired: count === 0 ? matrix : lifted(matrix, excess) };
}
