import { cholesky } from "../../../linalg/dense.js";
import { kernels, realsAt, withScratch, type Region } from "../../../linalg/heap.js";
import type { Address } from "../../../linalg/kernels.js";
import { denseMatrix } from "../../../linalg/matrix.js";
import { largestSize } from "../../../linalg/vector.js";
import { Lbfgs } from "./lbfgs.js";
import type { MatrixProgram } from "./matrix-program.js";
import type { Triangle } from "./triangles.js";

const SHIFT_BISECTIONS = 3;

/**
 * The augmented Lagrangian of a semidefinite relaxation, in Burer and Monteiro's factor X = VV'. The rows of V that
 * stand for signs are kept at length 1. However roughly it is minimized, its multipliers give a true bound.
 */
export class Lagrangian {
  penalty: number = 1;
  steps: number = 0;
  triangles: Triangle[] = [];
  /** ⟨C, X⟩ and the length of the violations, at the last point. */
  value: number = 0;
  violation: number = 0;
  private readonly lbfgs: Lbfgs;
  /** V, the unknowns U that it is made from, X, and the derivative S by X. */
  private readonly at: Readonly<Record<"V" | "U" | "X" | "S", Address>>;
  /** Row i of V is row i of U times this, which evens out the curvature. */
  private readonly factors: Float64Array;
  private readonly diagonalDuals: Float64Array;
  private readonly nextRows: Float64Array;
  private packed: { entries: Int32Array; signs: Float64Array; now: Float64Array; next: Float64Array } = pack([], 0);
  private shift: number = 1e-3;

  /** `multipliers` are those of the rows, and are updated in place. */
  constructor(
    region: Region,
    private readonly program: MatrixProgram,
    private readonly rank: number,
    start: Float64Array,
    readonly multipliers: Float64Array,
  ) {
    const { order } = program;
    const [V, U] = [region.copyReals(start), region.zeros(start.length)];
    this.at = { V, U, X: region.zeros(order * order), S: region.zeros(order * order) };
    this.lbfgs = new Lbfgs(region, start.length);
    this.factors = new Float64Array(order);
    this.diagonalDuals = new Float64Array(order);
    this.nextRows = new Float64Array(multipliers.length);
  }

  /** A view of the upper triangle. */
  get X(): Float64Array {
    return realsAt(this.at.X, this.program.order ** 2);
  }

  get V(): Float64Array {
    return realsAt(this.at.V, this.program.order * this.rank).slice();
  }

  /** One step of the method of multipliers. */
  iterate(tolerance: number, mostSteps: number, isOver: () => boolean): void {
    this.packed = pack(this.triangles, this.program.order);
    this.precondition();
    this.steps +=
      1 + this.lbfgs.minimize((U, gradient) => this.evaluate(U, gradient), this.at.U, tolerance, mostSteps, isOver);
    this.triangles.forEach((triangle, t) => (triangle.multiplier = this.packed.next[t]));
    this.multipliers.set(this.nextRows);
  }

  /**
   * With the multipliers, ⟨C, X⟩ ≥ constant + ⟨S − diag(d), X⟩ + Σdᵢ for feasible X. If S − diag(d) + shift·I has a
   * Cholesky factor, the middle term is at least −shift·trace(X), and the trace is at most the order.
   */
  bound(isHurried: boolean): number {
    const { order, rows } = this.program;
    const slack = denseMatrix(order, order, realsAt(this.at.S, order * order).slice());
    const diagonal = this.diagonalDuals.map((dual, i) => slack.values[i * order + i] - 2 * dual);
    const rounding = 8 * order * Number.EPSILON * (largestSize(slack.values) + largestSize(diagonal) + 1);
    if (!Number.isFinite(rounding)) return -Infinity;
    const holds = (shift: number): boolean => {
      for (let i = 0; i < order; i++) slack.values[i * order + i] = diagonal[i] + 2 * shift;
      return cholesky(slack) !== undefined;
    };
    let shift = this.shift;
    if (holds(shift)) while (!isHurried && shift > rounding && holds(shift / 4)) shift /= 4;
    else while (!holds((shift *= isHurried ? 32 : 4)));
    for (let k = 0, ratio = 2; k < SHIFT_BISECTIONS && !isHurried; k++, ratio = Math.sqrt(ratio))
      if (holds(shift / ratio)) shift /= ratio;
    this.shift = shift;
    let total = -order * (shift + rounding);
    for (const dual of this.diagonalDuals) total += dual;
    for (const { multiplier } of this.triangles) total -= multiplier;
    this.multipliers.forEach((y, r) => (total -= y === 0 ? 0 : y * (y > 0 ? rows[r].upper : rows[r].lower)));
    return total;
  }

  private precondition(): void {
    const { order, C, rows } = this.program;
    const { rank, factors, penalty } = this;
    const curvature = new Float64Array(order).fill(0.1);
    const add = (entry: number, amount: number): void => {
      curvature[Math.floor(entry / order)] += amount;
      curvature[entry % order] += amount;
    };
    for (let entry = 0; entry < C.length; entry++) if (C[entry] !== 0) add(entry, C[entry] ** 2);
    for (let i = 0; i < order; i++) curvature[i] = Math.sqrt(curvature[i]);
    for (const entry of this.packed.entries) add(entry, penalty / 8);
    for (const { entries, weights } of rows) entries.forEach((entry, k) => add(entry, (penalty * weights[k] ** 2) / 4));
    const [V, U] = [realsAt(this.at.V, order * rank), realsAt(this.at.U, order * rank)];
    for (let i = 0; i < order; i++) {
      factors[i] = 1 / Math.sqrt(curvature[i]);
      for (let p = i * rank; p < (i + 1) * rank; p++) U[p] = V[p] / factors[i];
    }
  }

  private evaluate(U: Address, gradient: Address): number {
    const { addDenseProduct, addScaled, dot, scale } = kernels();
    const { order, isSign } = this.program;
    const { rank, factors, diagonalDuals } = this;
    const { V, X, S } = this.at;
    realsAt(V, order * rank).set(realsAt(U, order * rank));
    for (let i = 0, row = V; i < order; i++, row += 8 * rank) {
      if (isSign[i]) factors[i] = 1 / Math.sqrt(dot(row, row, rank));
      scale(row, rank, factors[i]);
    }
    this.X.fill(0);
    withScratch(() => addDenseProduct(X, order, order, rank, V, V, 1, rank, true));
    const value = this.differentiate(this.X, realsAt(S, order * order));
    realsAt(gradient, order * rank).fill(0);
    withScratch(() => addDenseProduct(gradient, order, rank, order, S, V, rank, 1, false));
    for (let i = 0, offset = 0; i < order; i++, offset += 8 * rank) {
      if (isSign[i]) {
        diagonalDuals[i] = dot(gradient + offset, V + offset, rank) / 2;
        addScaled(gradient + offset, V + offset, rank, -2 * diagonalDuals[i]);
      }
      scale(gradient + offset, rank, factors[i]);
    }
    return value;
  }

  /** Returns the value, and fills S with twice the symmetric derivative, so that the gradient by V is SV. */
  private differentiate(X: Float64Array, S: Float64Array): number {
    const { order, C, rows } = this.program;
    const { penalty, multipliers, nextRows } = this;
    const { entries, signs, now, next } = this.packed;
    S.set(C);
    let squares = 0;
    let moves = 0;
    for (let t = 0, p = 0; t < now.length; t++, p += 3) {
      const sum = signs[p] * X[entries[p]] + signs[p + 1] * X[entries[p + 1]] + signs[p + 2] * X[entries[p + 2]];
      const y = (next[t] = Math.max(0, now[t] - penalty * (1 + sum)));
      moves += (y - now[t]) ** 2;
      if (y === 0) continue;
      squares += y * y;
      for (let q = p; q < p + 3; q++) S[entries[q]] -= y * signs[q];
    }
    for (let r = 0; r < rows.length; r++) {
      const { entries, weights, lower, upper } = rows[r];
      let sum = multipliers[r] / penalty;
      for (let k = 0; k < entries.length; k++) sum += weights[k] * X[entries[k]];
      const y = (nextRows[r] = penalty * (sum > upper ? sum - upper : sum < lower ? sum - lower : 0));
      moves += (y - multipliers[r]) ** 2;
      squares += y * y;
      if (y !== 0) for (let k = 0; k < entries.length; k++) S[entries[k]] += y * weights[k];
    }
    let value = 0;
    for (let i = 0; i < order; i++) {
      for (let p = i * order + i, q = p, end = (i + 1) * order; p < end; p++, q += order) {
        value += C[p] * X[p];
        S[q] = S[p];
      }
      S[i * order + i] *= 2;
    }
    this.value = value;
    this.violation = Math.sqrt(moves) / penalty;
    return value + squares / (2 * penalty);
  }
}

function pack(triangles: readonly Triangle[], order: number): Lagrangian["packed"] {
  const [entries, signs] = [new Int32Array(3 * triangles.length), new Float64Array(3 * triangles.length)];
  triangles.forEach(({ i, j, k, a, b }, t) => {
    entries[3 * t] = i * order + j;
    entries[3 * t + 1] = i * order + k;
    entries[3 * t + 2] = j * order + k;
    signs[3 * t] = a;
    signs[3 * t + 1] = b;
    signs[3 * t + 2] = a * b;
  });
  const now = Float64Array.from(triangles, ({ multiplier }) => multiplier);
  return { entries, signs, now, next: now.slice() };
}
