import { LIMITS } from "../../../diagnostics/limits.js";
import { column, sameAffine, shift } from "../../../ir/affine.js";
import { sameNumbers } from "../../../linalg/algebra.js";
import { cholesky, multiplyDense, transposeDense } from "../../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../../linalg/matrix.js";
import { largestSize } from "../../../linalg/vector.js";
import { addGradient, quadraticAt, type Quadratic, type QuadraticProgram } from "../program.js";
import { solveDiagonal } from "./diagonal.js";
import { applyDense, blend, diagonalizePencil } from "./pencil.js";
import { subspaceOf, type Subspace } from "./subspace.js";

export interface ExactSolution {
  readonly x: Float64Array;
  readonly bound: number;
  /** One for each row of the program. */
  readonly multipliers: Float64Array;
}

/** The Hessian of the Lagrangian may fall short of semidefinite by this share of the entries that made it. */
const ROUNDING = 1e-11;

/** z'·matrix·z + linear'z + constant, on a subspace or on the whole space. */
function restricted(
  body: Quadratic,
  size: number,
  subspace?: Subspace,
): { matrix: DenseMatrix; linear: Float64Array; constant: number } {
  const { first, second, weights } = body;
  const [matrix, linear] = [denseMatrix(size, size), new Float64Array(size)];
  for (let k = 0; k < weights.length; k++) {
    matrix.values[first[k] * size + second[k]] += weights[k] / 2;
    matrix.values[second[k] * size + first[k]] += weights[k] / 2;
  }
  const origin = subspace?.origin ?? new Float64Array(size);
  addGradient(body, origin, 1, linear);
  const constant = quadraticAt(body, origin);
  if (!subspace) return { matrix, linear, constant };
  const transposed = transposeDense(subspace.basis);
  return {
    matrix: multiplyDense(transposed, multiplyDense(matrix, subspace.basis)),
    linear: applyDense(transposed, linear),
    constant,
  };
}

function sameBody(a: Quadratic, b: Quadratic): boolean {
  const fields = ["first", "second", "weights"] as const;
  return a === b || (sameAffine(a.linear, b.linear) && fields.every((field) => sameNumbers(a[field], b[field])));
}

/** The certificate, checked on the matrices themselves and not on their eigenvalues. */
function isSemidefinite(A: DenseMatrix, mu: number, B: DenseMatrix): boolean {
  const [M, n] = [blend(1, A, mu, B), A.rows];
  const rowSize = ({ values }: DenseMatrix, i: number): number => largestSize(values.subarray(i * n, (i + 1) * n));
  for (let i = 0; i < n; i++) M.values[i * n + i] += ROUNDING * (rowSize(A, i) + Math.abs(mu) * rowSize(B, i)) || 1;
  return cholesky(M) !== undefined;
}

/**
 * The generalized trust-region problem has no duality gap (Moré, 1993), so one eigendecomposition solves a program with
 * one quadratic row and linear equalities. Its other rows, its cones, bounds and integers are left out: the bound is
 * true all the same, and the point is optimal if it happens to keep them.
 */
export function solveOneConstraint({ objective, rows, box }: QuadraticProgram): ExactSolution | undefined {
  const size = box.lower.length;
  const quadratics = rows.filter(({ body }) => body.weights.length > 0);
  if (quadratics.length === 0 || size > LIMITS.denseOrder) return undefined;
  const [{ body }] = quadratics;
  if (!quadratics.every((row) => sameBody(row.body, body))) return undefined;
  const floor = quadratics.reduce((a, b) => (b.lower > a.lower ? b : a));
  const ceiling = quadratics.reduce((a, b) => (b.upper < a.upper ? b : a));
  const equalities = rows.filter((row) => row.body.weights.length === 0 && row.lower === row.upper);
  const forms = equalities.map((row) => shift(row.body.linear, -row.lower));
  box.lower.forEach((lower, j) => lower === box.upper[j] && forms.push(shift(column(j), -lower)));
  const subspace = forms.length > 0 ? subspaceOf(forms, size) : undefined;
  if (subspace?.basis.cols === 0 || floor.lower > ceiling.upper) return undefined;

  const [f, g] = [restricted(objective, size, subspace), restricted(body, size, subspace)];
  const pencil = diagonalizePencil(f.matrix, g.matrix);
  const solution =
    pencil &&
    solveDiagonal(
      { squares: pencil.a, slopes: pencil.slopes(f.linear), constant: f.constant },
      { squares: pencil.b, slopes: pencil.slopes(g.linear), constant: g.constant },
      floor.lower,
      ceiling.upper,
    );
  if (!solution || !isSemidefinite(f.matrix, solution.multiplier, g.matrix)) return undefined;
  const z = pencil.point(solution.z);
  const x = subspace ? applyDense(subspace.basis, z).map((entry, j) => entry + subspace.origin[j]) : z;

  const gradient = new Float64Array(size);
  addGradient(objective, x, 1, gradient);
  addGradient(body, x, solution.multiplier, gradient);
  const ofEqualities = subspace?.multipliers(gradient);
  const byRow = new Map(equalities.map((row, r) => [row, ofEqualities?.[r]]));
  byRow.set(solution.multiplier > 0 ? ceiling : floor, solution.multiplier);
  return { x, bound: solution.bound, multipliers: Float64Array.from(rows, (row) => byRow.get(row) ?? 0) };
}
