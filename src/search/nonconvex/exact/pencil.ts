import {
  cholesky,
  divideByUpper,
  multiplyDense,
  solveUpper,
  solveUpperTransposed,
  transposeDense,
  withDenseProduct,
} from "../../../linalg/dense.js";
import { extremeEigenpairs, symmetricEigen } from "../../../linalg/eigen.js";
import { denseMatrix, type DenseMatrix } from "../../../linalg/matrix.js";
import { diagonalOf } from "../../../linalg/algebra.js";
import { countNonzeros } from "../../../linalg/sparse.js";
import { dot, largestSize } from "../../../linalg/vector.js";

/** Coordinates z in which x'Ax and x'Bx are both sums of squares, with the weights `a` and `b`. */
export interface Pencil {
  readonly a: Float64Array;
  readonly b: Float64Array;
  /** A linear term in x as one in z. */
  slopes(linear: Float64Array): Float64Array;
  point(z: Float64Array): Float64Array;
}

const ANGLE_BISECTIONS = 30;
/** A pivot below this share of its diagonal entry may be rounding. */
const LEAST_PIVOT = 1e-11;

export function applyDense(A: DenseMatrix, x: Float64Array): Float64Array {
  return multiplyDense(A, denseMatrix(x.length, 1, x)).values;
}

export function blend(alpha: number, A: DenseMatrix, beta: number, B: DenseMatrix): DenseMatrix {
  const values = new Float64Array(A.values.length);
  for (let k = 0; k < values.length; k++) values[k] = alpha * A.values[k] + beta * B.values[k];
  return denseMatrix(A.rows, A.cols, values);
}

function definiteFactor(M: DenseMatrix): DenseMatrix | undefined {
  const R = cholesky(M);
  for (let p = 0; R && p < M.values.length; p += M.rows + 1)
    if (R.values[p] ** 2 < LEAST_PIVOT * M.values[p]) return undefined;
  return R;
}

/** The least eigenvalue of A + μB is concave in μ with the slope v'Bv, so bisection climbs to where it is positive. */
function definiteBlend(A: DenseMatrix, B: DenseMatrix): { alpha: number; beta: number; R: DenseMatrix } | undefined {
  for (const beta of [1, -1]) {
    const R = beta * B.values[0] > 0 && definiteFactor(blend(0, A, beta, B));
    if (R) return { alpha: 0, beta, R };
  }
  const [sizeA, sizeB] = [largestSize(A.values) || 1, largestSize(B.values) || 1];
  for (let k = 0, angle = 0, step = Math.PI / 4; k < ANGLE_BISECTIONS; k++, step /= 2) {
    const [alpha, beta] = [Math.cos(angle) / sizeA, Math.sin(angle) / sizeB];
    const M = blend(alpha, A, beta, B);
    const R = definiteFactor(M);
    if (R) return { alpha, beta, R };
    const { vector } = withDenseProduct(M, (apply) => extremeEigenpairs(apply, M.rows)).smallest;
    const slope = dot(vector, applyDense(B, vector));
    angle += slope > 0 ? step : -step;
  }
  return undefined;
}

/** R'⁻¹ M R⁻¹. For a ball, R is diagonal. */
function inCoordinatesOf(R: DenseMatrix, M: DenseMatrix): DenseMatrix {
  if (countNonzeros(R) > R.rows) return divideByUpper(transposeDense(divideByUpper(M, R)), R);
  const [n, roots, values] = [R.rows, diagonalOf(R), M.values.slice()];
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) values[i * n + j] /= roots[i] * roots[j];
  return denseMatrix(n, n, values);
}

/** With αA + βB = R'R, the eigenvectors of one matrix in the coordinates Rx serve both. Undefined if no blend is definite. */
export function diagonalizePencil(A: DenseMatrix, B: DenseMatrix): Pencil | undefined {
  const found = definiteBlend(A, B);
  if (!found) return undefined;
  const { alpha, beta, R } = found;
  const { values, vectors } = symmetricEigen(inCoordinatesOf(R, alpha === 0 ? A : B));
  return {
    a: alpha === 0 ? values : values.map((value) => (1 - beta * value) / alpha),
    b: alpha === 0 ? values.map(() => beta) : values,
    slopes: (linear) => applyDense(vectors, solveUpperTransposed(R, linear)),
    point: (z) => solveUpper(R, multiplyDense(denseMatrix(1, z.length, z), vectors).values),
  };
}
