import type { ScsProblem } from "../problem.js";
import type { Residuals, Variables } from "./embedding.js";
import type { Kkt, Regularization } from "./kkt.js";
import { Refiner, type WeightedSystem } from "./refiner.js";
import type { Scaling } from "./scaling.js";
import { addScaled, clamp, dot, largest, setScaled } from "./vectors.js";
import { K, S } from "./knobs.js";

/** What a step is to achieve: Δs + H·Δz = −target, κΔτ + τΔκ = −tauTarget, and residuals less by `reduction`. */
export interface Goal {
  readonly target: Float64Array;
  tauTarget: number;
  reduction: number;
  curve: number;
}

/**
 * The Newton equations of the embedding: the KKT system, bordered by a row and a column for θ = Δτ/τ.
 *
 * While the problem looks solvable the unknowns are Δx − θx and Δz − θz. Since H·z = s, the border is then made of
 * residuals, and θ is no longer a ratio of differences between numbers of the size of the objective.
 */
export class Newton implements WeightedSystem {
  readonly weights: Float64Array;
  readonly regularization: Regularization = { primal: K.dp, dual: K.dd };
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
  private primalRatio = 0;
  private dualRatio = 0;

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
  factor(): boolean {
    S.factors++;
    if (!this.kkt.factor(this.regularization)) return false;
    this.relative = K.relative > 0 && this.point.kappa < K.relative * this.point.tau;
    if (this.relative) this.writeRelativeBorder();
    else this.writePlainBorder();
    this.response.set(this.column);
    this.kkt.solve(this.response);
    this.pivot = this.corner - dot(this.row, this.response);
    this.writeWeights();
    return Number.isFinite(this.pivot);
  }

  /** Solves with the regularized factors. */
  solve({ target, tauTarget, reduction, curve }: Goal): void {
    const { rhs, rows, residuals, point } = this;
    for (let j = 0; j < this.n; j++) rhs[j] = -reduction * residuals.dual[j];
    for (let i = 0; i < rows.length; i++) rows[i] = target[i] - reduction * residuals.primal[i];
    this.packRows(rhs);
    rhs[this.kkt.size] = this.relative
      ? tauTarget + dot(point.z, target) - reduction * residuals.complementarity
      : tauTarget - reduction * point.tau * residuals.gap;
    rhs[this.kkt.size] -= curve;
    this.solution.set(rhs);
    this.precondition(this.solution);
  }

  /** Refines the last solution. Returns the error that it leaves in the residuals, relative to their sizes. */
  refine(goal: number, adapt: boolean): number {
    const error = (this.firstError = this.refiner.measure(this.rhs, this.solution));
    if (error <= goal) return error;
    if (adapt) this.balanceRegularization(goal);
    return this.refiner.refine(this.solution, goal);
  }
  firstError = 0;

  /** Reads the last solution as a step. */
  read({ target, tauTarget }: Goal, step: Variables): void {
    const { solution, point } = this;
    const { x, s, z } = point;
    const { x: dx, s: ds, z: dz } = step;
    const theta = solution[this.kkt.size];
    const along = this.relative ? theta : 0;
    this.kkt.unpack(solution, dz, ds);
    for (let j = 0; j < dx.length; j++) dx[j] = solution[j] + along * x[j];
    for (let i = 0; i < ds.length; i++) {
      dz[i] += along * z[i];
      ds[i] = -target[i] - ds[i] - along * s[i];
    }
    step.tau = theta * point.tau;
    step.kappa = -tauTarget / point.tau - theta * point.kappa;
  }

  precondition(vector: Float64Array): void {
    const { response } = this;
    S.solves++;
    this.kkt.solve(vector);
    const theta = (vector[response.length] - dot(this.row, vector)) / this.pivot;
    for (let i = 0; i < response.length; i++) vector[i] -= theta * response[i];
    vector[response.length] = theta;
  }

  multiply(vector: Float64Array, result: Float64Array): void {
    const { column } = this;
    const theta = vector[column.length];
    this.kkt.multiply(vector, result);
    for (let i = 0; i < column.length; i++) result[i] += theta * column[i];
    result[column.length] = dot(this.row, vector) + theta * this.corner;
  }

  private packRows(vector: Float64Array): void {
    this.scaling.transform(this.scaling.T, false, this.rows);
    vector.set(this.rows, this.n);
  }

  private writeRelativeBorder(): void {
    const { residuals, rows } = this;
    this.column.set(residuals.dual);
    addScaled(setScaled(rows, -2, this.point.s), 1, residuals.primal);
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
    this.corner = -dot(x, Px) - tau * kappa;
  }

  /**
   * Δs comes from complementarity, so an inexact solve spoils only the residuals. An error is harmless if it is small
   * beside the residual that it joins, or if its effect on the gap is small beside the complementarity.
   */
  private writeWeights(): void {
    const { weights, residuals, point, n } = this;
    const { dual, primal, dualSize, primalSize, complementarity } = residuals;
    const norm = (v: Float64Array): number => Math.sqrt(dot(v, v));
    const harmless = K.harm * complementarity;
    const dualScale = Math.max(norm(dual), Math.min(dualSize, harmless / (point.tau + norm(point.x))), K.wfloor * dualSize);
    const primalScale = Math.max(norm(primal), Math.min(primalSize, harmless / (point.tau + norm(point.z))), K.wfloor * primalSize);
    weights.fill(1 / dualScale, 0, n).fill(1 / primalScale, n);
    weights[this.kkt.size] = 1 / Math.max(complementarity, this.relative ? 0 : K.wfloor * dualSize * primalSize);
  }

  /**
   * A shift δ leaves the error δ·solution in its own equations, and rounding errors that grow like 1/δ in the others.
   * The first is known, so the residual shows both, and δ moves towards the value at which they are equal.
   */
  private balanceRegularization(goal: number): void {
    const { regularization, solution, weights, n } = this;
    const { residual } = this.refiner;
    const { primal, dual } = regularization;
    let primalBias = 0, dualBias = 0, primalNoise = 0, dualNoise = 0;
    for (let j = 0; j < n; j++) {
      const bias = weights[j] * primal * solution[j];
      primalBias += bias * bias;
      dualNoise += (residual[j] - bias) ** 2;
    }
    for (let i = n; i < this.kkt.size; i++) {
      const bias = -weights[i] * dual * solution[i];
      if (Math.abs(residual[i] - bias) > Math.abs(residual[i])) { primalNoise += residual[i] ** 2; continue; }
      dualBias += bias * bias;
      primalNoise += (residual[i] - bias) ** 2;
    }
    if (K.log) console.log("     piv", (this.kkt as any).ldl.replacedPivots, "bias", Math.sqrt(primalBias).toExponential(1), Math.sqrt(dualBias).toExponential(1), "noise(x rows, z rows)", Math.sqrt(dualNoise).toExponential(1), Math.sqrt(primalNoise).toExponential(1));
    if (!K.adapt) return;
    const move = (shift: number, bias: number, noise: number): number => {
      if (Math.max(bias, noise) < goal * goal / 4) return shift;
      const ratio = Math.sqrt(Math.sqrt(K.nb * noise / bias));
      return clamp(shift * (ratio >= 0 ? clamp(ratio, 1 / K.mv, K.mv) : K.mv), K.dmin, K.dmax);
    };
    regularization.primal = move(primal, primalBias, K.adapt === 2 ? primalNoise + dualNoise : primalNoise);
    regularization.dual = move(dual, dualBias, K.adapt === 2 ? primalNoise + dualNoise : dualNoise);
  }
}
