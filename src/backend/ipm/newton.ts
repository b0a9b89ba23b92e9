import type { ScsProblem } from "../problem.js";
import type { Residuals, Variables } from "./embedding.js";
import type { Kkt } from "./kkt.js";
import { Refiner, type WeightedSystem } from "./refiner.js";
import { rebalanced, type Regularization } from "./regularization.js";
import type { Scaling } from "./scaling.js";
import { addScaled, inner, norm, setScaled } from "./vectors.js";

/** Residuals below this share of their terms are rounding. */
const ROUNDING = 1e-14;
/** The share of the complementarity by which an error may move the gap. */
const HARMLESS = 0.1;

/** What a step is to achieve: Δs + H·Δz = −target, κΔτ + τΔκ = −tauTarget, and residuals less by `reduction`. */
export interface Goal {
  readonly target: Float64Array;
  tauTarget: number;
  reduction: number;
}

/**
 * The Newton equations of the embedding: the KKT system, bordered by a row and a column for θ = Δτ/τ.
 *
 * While the problem looks solvable the unknowns are Δx − θx and Δz − θz. Since H·z = s, the border is then made of
 * residuals, and θ is no longer a ratio of differences between numbers of the size of the objective.
 */
export class Newton implements WeightedSystem {
  readonly weights: Float64Array;
  private readonly n: number;
  private readonly refiner: Refiner;
  private readonly column: Float64Array;
  private readonly row: Float64Array;
  private corner = 0;
  /** K⁻¹·column, and the Schur complement of K. */
  private readonly response: Float64Array;
  private pivot = 0;
  private relative = true;
  private readonly rhs: Float64Array;
  private readonly solution: Float64Array;
  private readonly rows: Float64Array;

  constructor(
    private readonly problem: ScsProblem,
    private readonly kkt: Kkt,
    private readonly scaling: Scaling,
    private readonly point: Variables,
    private readonly residuals: Residuals,
  ) {
    this.n = problem.c.length;
    this.column = new Float64Array(kkt.size);
    this.row = new Float64Array(kkt.size);
    this.response = new Float64Array(kkt.size);
    this.weights = new Float64Array(kkt.size + 1);
    this.rhs = new Float64Array(kkt.size + 1);
    this.solution = new Float64Array(kkt.size + 1);
    this.rows = new Float64Array(problem.b.length);
    this.refiner = new Refiner(this, kkt.size + 1);
  }

  /** Sets up the equations at the present point and scaling. */
  factor(regularization: Regularization): boolean {
    if (!this.kkt.factor(regularization)) return false;
    this.relative = this.point.kappa < this.point.tau;
    if (this.relative) this.writeRelativeBorder();
    else this.writePlainBorder();
    this.response.set(this.column);
    this.kkt.solve(this.response);
    this.pivot = this.corner - inner(this.row, this.response);
    this.writeWeights();
    return Number.isFinite(this.pivot);
  }

  /** Solves with the regularized factors. */
  solve({ target, tauTarget, reduction }: Goal): void {
    const { rhs, rows, residuals, point } = this;
    setScaled(rhs, -reduction, residuals.dual);
    rows.set(target);
    addScaled(rows, -reduction, residuals.primal);
    this.packRows(rhs);
    rhs[this.kkt.size] = this.relative
      ? tauTarget + inner(point.z, target) - reduction * residuals.complementarity
      : tauTarget - reduction * point.tau * residuals.gap;
    this.solution.set(rhs);
    this.precondition(this.solution);
  }

  /** The error that the last solution would leave in the residuals, relative to their sizes. */
  measure(): number {
    return this.refiner.measure(this.rhs, this.solution);
  }

  /** Better shifts than those that were factored, judged by the solution just measured. */
  review(regularization: Regularization, tolerable: number): Regularization {
    const { n, solution, weights } = this;
    return rebalanced(regularization, { n, solution, weights, residual: this.refiner.residual }, tolerable);
  }

  /** Refines the solution just measured towards an error of `tolerance`, and returns the error reached. */
  refine(tolerance: number): number {
    return this.refiner.refine(this.rhs, this.solution, tolerance);
  }

  /** Reads the last solution as a step. */
  read({ target, tauTarget }: Goal, step: Variables): void {
    const { solution, point } = this;
    const { x, s, z } = point;
    const { x: dx, s: ds, z: dz } = step;
    const theta = solution[this.kkt.size];
    const along = this.relative ? theta : 0;
    this.kkt.unpack(solution, dz, ds);
    dx.set(solution.subarray(0, dx.length));
    addScaled(dx, along, x);
    for (let i = 0; i < ds.length; i++) {
      dz[i] += along * z[i];
      ds[i] = -target[i] - ds[i] - along * s[i];
    }
    step.tau = theta * point.tau;
    step.kappa = -tauTarget / point.tau - theta * point.kappa;
  }

  precondition(vector: Float64Array): void {
    const { response } = this;
    this.kkt.solve(vector);
    const theta = (vector[response.length] - inner(this.row, vector)) / this.pivot;
    addScaled(vector, -theta, response);
    vector[response.length] = theta;
  }

  multiply(vector: Float64Array, result: Float64Array): void {
    const { column } = this;
    const theta = vector[column.length];
    this.kkt.multiply(vector, result);
    addScaled(result, theta, column);
    result[column.length] = inner(this.row, vector) + theta * this.corner;
  }

  private packRows(vector: Float64Array): void {
    this.scaling.transform(this.scaling.T, false, this.rows);
    vector.set(this.rows, this.n);
  }

  private writeRelativeBorder(): void {
    const { residuals, rows } = this;
    this.column.set(residuals.dual);
    rows.set(residuals.primal);
    addScaled(rows, -2, this.point.s);
    this.packRows(this.column);
    this.row.set(residuals.dual);
    setScaled(rows, -1, residuals.primal);
    this.packRows(this.row);
    this.corner = -residuals.complementarity;
  }

  private writePlainBorder(): void {
    const { column, row, rows, n } = this;
    const { x, tau, kappa } = this.point;
    const { Px } = this.residuals;
    setScaled(rows, -tau, this.problem.b);
    this.packRows(column);
    for (let j = 0; j < n; j++) {
      column[j] = tau * this.problem.c[j];
      row[j] = column[j] + 2 * Px[j];
    }
    for (let i = n; i < row.length; i++) row[i] = -column[i];
    this.corner = -inner(x, Px) - tau * kappa;
  }

  /**
   * Δs comes from complementarity, so an inexact solve spoils only the residuals. An error is harmless if it is small
   * beside the residual that it joins, or if its effect on the gap is small beside the complementarity.
   */
  private writeWeights(): void {
    const { weights, residuals, point, n } = this;
    const { dual, primal, dualSize, primalSize, complementarity } = residuals;
    const tolerable = (residual: Float64Array, size: number, multiplier: Float64Array): number => {
      const harmless = (HARMLESS * complementarity) / (point.tau + point.kappa + norm(multiplier));
      return Math.max(norm(residual), Math.min(size, harmless), ROUNDING * size);
    };
    weights.fill(1 / tolerable(dual, dualSize, point.x), 0, n).fill(1 / tolerable(primal, primalSize, point.z), n);
    weights[this.kkt.size] = 1 / Math.max(complementarity, this.relative ? 0 : ROUNDING * dualSize * primalSize);
  }
}
