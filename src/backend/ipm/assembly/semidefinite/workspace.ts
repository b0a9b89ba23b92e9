import { addPackedProduct, factorDense, pivotsFor } from "../../../../linalg/assembly/dense";
import { Reals, reals } from "../../../../linalg/assembly/memory";
import { Pivots } from "../../../../linalg/assembly/panel";
import { setScaled } from "../../../../linalg/assembly/vector";

/**
 * The rows of a cone hold the upper triangle of its matrix row by row, with the entries off the diagonal times √2, so
 * that the dot product of two vectors is the trace of the product of their matrices.
 */
export function triangle(order: i32): i32 {
  return (order * (order + 1)) >> 1;
}

export function toMatrix(vector: Reals, n: i32, matrix: Reals): Reals {
  for (let i = 0, row = vector; i < n; row = row.from(n - i), i++) {
    matrix[i * n + i] = row[0];
    for (let j = i + 1; j < n; j++) {
      const entry = Math.SQRT1_2 * row[j - i];
      matrix[i * n + j] = entry;
      matrix[j * n + i] = entry;
    }
  }
  return matrix;
}

/** Reads the upper triangle. */
export function toVector(matrix: Reals, n: i32, vector: Reals): void {
  for (let i = 0, row = vector; i < n; row = row.from(n - i), i++) {
    row[0] = matrix[i * n + i];
    setScaled(row.from(1), matrix.from(i * n + i + 1), n - i - 1, Math.SQRT2);
  }
}

export function transpose(matrix: Reals, n: i32, result: Reals): void {
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) result[j * n + i] = matrix[i * n + j];
}

/** Room for the dense work on one cone at a time. Matrices are row-major. */
export class Workspace {
  readonly a: Reals;
  readonly b: Reals;
  readonly c: Reals;
  /** For five columns. */
  readonly columns: Reals;
  private readonly pivots: Pivots;

  constructor(order: i32) {
    // A matrix may be padded with one more column.
    this.a = reals(order * (order + 1));
    this.b = reals(order * (order + 1));
    this.c = reals(order * (order + 1));
    this.columns = reals(5 * order);
    this.pivots = pivotsFor(order, f64.MIN_NORMAL_VALUE);
  }

  /** result = A'B, or at least its `upper` triangle, where both have `depth` rows of n entries. */
  cross(result: Reals, A: Reals, B: Reals, depth: i32, n: i32, upper: bool): Reals {
    result.clear(n * n);
    addPackedProduct(result, n, n, depth, A, 1, n, B, n, 1, upper, this.pivots.left, this.pivots.right);
    return result;
  }

  /** Overwrites A with R, where R'R = A. False if A is not positive definite. */
  cholesky(A: Reals, n: i32): bool {
    return factorDense(A, n, this.pivots);
  }
}
