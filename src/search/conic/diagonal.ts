import { diagonalOf } from "../../linalg/algebra.js";
import { cholesky, divideByUpper, gram, solveUpper, solveUpperTransposed } from "../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";

/** The barrier's weight falls to this, which leaves the rest of the matrix well inside its cone. */
const LAST_WEIGHT = 2e-3;
const MOST_STEPS = 40;
/** A matrix with a smaller pivot, in units of its diagonal, has no diagonal to spare. */
const LEAST_PIVOT = 1e-7;

export function lessDiagonal({ rows: n, values }: DenseMatrix, d: Float64Array): DenseMatrix {
  const rest = values.slice();
  for (let j = 0; j < n; j++) rest[j * n + j] -= d[j];
  return denseMatrix(n, n, rest);
}

/**
 * A diagonal D ≥ 0 that leaves Q − D positive definite, with Σ wᵢ·dᵢ/Qᵢᵢ nearly as large as it can be (Frangioni and
 * Gentile), by Newton's method on the barrier log det(Q − D) + Σ log dᵢ. Entries with the weight 0 stay 0.
 */
export function spareDiagonal(Q: DenseMatrix, weights: Float64Array, isOver?: () => boolean): Float64Array | undefined {
  const n = Q.rows;
  const roots = diagonalOf(Q).map(Math.sqrt);
  const C = denseMatrix(
    n,
    n,
    Q.values.map((entry, p) => entry / (roots[Math.floor(p / n)] * roots[p % n])),
  );
  const free = [...weights.keys()].filter((j) => weights[j] > 0);
  const mean = free.reduce((sum, j) => sum + weights[j], 0) / free.length;
  const identity = lessDiagonal(denseMatrix(n, n), new Float64Array(n).fill(-1));
  const inverseOf = (R: DenseMatrix): Float64Array => gram(divideByUpper(identity, R)).values;
  let R = C.values.every(Number.isFinite) ? cholesky(C, LEAST_PIVOT) : undefined;
  if (!R || free.length === 0) return undefined;
  let [d, inverse] = [new Float64Array(n), inverseOf(R)];
  // No dᵢ can exceed 1/(C⁻¹)ᵢᵢ, which gives the barrier's scale.
  let weight = free.reduce((sum, j) => sum + 1 / inverse[j * n + j], 0) / free.length;
  const last = LAST_WEIGHT * weight;
  let direction: Float64Array = Float64Array.from(free, (j) => 0.5 / inverse[j * n + j]);
  for (let step = 0; step < MOST_STEPS && !(step > 0 && isOver?.()); step++) {
    let length = direction.reduce((most, move, k) => (move < 0 ? Math.min(most, (-0.9 * d[free[k]]) / move) : most), 1);
    const moved = (by: number): Float64Array<ArrayBuffer> => {
      const next = d.slice();
      free.forEach((j, k) => (next[j] += by * direction[k]));
      return next;
    };
    while (length > 1e-9 && !cholesky(lessDiagonal(C, moved(1.2 * length)), 1e-14)) length *= 0.6;
    R = cholesky(lessDiagonal(C, moved(length)), 1e-14);
    if (!R) break;
    [d, inverse] = [moved(length), inverseOf(R)];
    if (length > 0.5 && step > 0) {
      if (weight <= last) break;
      weight = Math.max(last, weight / 4);
    }
    const hessian = denseMatrix(free.length, free.length);
    free.forEach((i, a) =>
      free.forEach(
        (j, b) => (hessian.values[a * free.length + b] = inverse[i * n + j] ** 2 + (i === j ? d[i] ** -2 : 0)),
      ),
    );
    const gradient = Float64Array.from(free, (j) => weights[j] / mean / weight - inverse[j * n + j] + 1 / d[j]);
    const H = cholesky(hessian);
    if (!H) break;
    direction = solveUpper(H, solveUpperTransposed(H, gradient));
  }
  return d.map((entry, j) => entry * roots[j] ** 2);
}
