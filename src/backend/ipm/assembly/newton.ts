import { Reals, reals, zeros } from "../../../linalg/assembly/memory";
import { addScaled, combine, dot, norm, setScaled } from "../../../linalg/assembly/vector";
import { Residuals, Variables } from "./embedding";
import { Kkt } from "./kkt";
import { Problem } from "./problem";
import { Refiner, WeightedSystem } from "./refiner";
import { Evidence, Regularization } from "./regularization";

/** Residuals below this share of their terms are rounding. */
const ROUNDING: f64 = 1e-14;
/** The share of the complementarity by which an error may move the gap. */
const HARMLESS: f64 = 0.1;

/** A step that is to achieve Δs + H·Δz = −target, κΔτ + τΔκ = −tauTarget, and residuals less by `reduction`. */
export class Direction {
  /** Until it is read, `step.x` holds the solution of the equations. */
  readonly step: Variables;
  readonly target: Reals;
  tauTarget: f64 = 0;
  reduction: f64 = 1;
  error: f64 = 0;
  /** How far the step can go. */
  length: f64 = 0;

  constructor(problem: Problem, kkt: Kkt) {
    this.step = new Variables(problem, kkt.size + 1);
    this.target = zeros(problem.m);
  }
}

/**
 * The Newton equations of the embedding: the KKT system, bordered by a row and a column for θ = Δτ/τ.
 *
 * While the problem looks solvable the unknowns are Δx − θx and Δz − θz. Since H·z = s, the border is then made of
 * residuals, and θ is no longer a ratio of differences between numbers of the size of the objective.
 */
export class Newton implements WeightedSystem {
  refiner!: Refiner;
  private readonly column: Reals;
  private readonly row: Reals;
  private corner: f64 = 0;
  /** K⁻¹·column, and the Schur complement of K. */
  private readonly response: Reals;
  private pivot: f64 = 0;
  private relative: bool = true;
  private readonly rhs: Reals;
  /** The errors that are just tolerable in the equations of x, of the rows, and of θ. */
  private dualTolerance: f64 = 1;
  private primalTolerance: f64 = 1;
  private gapTolerance: f64 = 1;
  private readonly ofVariables: Evidence = new Evidence();
  private readonly ofRows: Evidence = new Evidence();

  constructor(
    private readonly problem: Problem,
    private readonly kkt: Kkt,
    private readonly point: Variables,
    private readonly residuals: Residuals,
  ) {
    this.column = zeros(kkt.size);
    this.row = zeros(kkt.size);
    this.response = reals(kkt.size);
    this.rhs = zeros(kkt.size + 1);
    this.refiner = new Refiner(this, kkt.size + 1);
  }

  /** Takes the measure of a new point, before it enters the frames. */
  prepare(): void {
    this.relative = this.point.kappa < this.point.tau;
    this.setTolerances();
  }

  /** Sets up the equations at the present point and scaling, and solves them for a first direction. */
  factor(regularization: Regularization, first: Direction): bool {
    const kkt = this.kkt;
    if (!kkt.factor(regularization.primal, regularization.dual)) return false;
    if (this.relative) this.writeRelativeBorder();
    else this.writePlainBorder();
    kkt.solveBoth(this.response.assign(this.column, kkt.size), this.pose(first));
    this.pivot = this.corner - dot(this.row, this.response, kkt.size);
    this.solveBorder(first.step.x);
    return isFinite(this.pivot);
  }

  /** Solves with the regularized factors. The methods below are for the direction that was solved last. */
  solve(direction: Direction): void {
    this.precondition(this.pose(direction));
  }

  /** The error that the solution would leave in the residuals, relative to their sizes. */
  measure(direction: Direction): f64 {
    return this.refiner.measure(this.rhs, direction.step.x);
  }

  /** Improves the shifts that were factored, judging by the solution just measured. */
  review(direction: Direction, shifts: Regularization, tolerable: f64): void {
    const n = this.problem.n,
      step = direction.step,
      residual = this.refiner.residual;
    this.ofVariables.collect(step.x, residual, n, shifts.primal / this.dualTolerance);
    this.ofRows.collect(step.z, residual.from(n), this.kkt.size - n, -shifts.dual / this.primalTolerance);
    shifts.rebalance(this.ofVariables, this.ofRows, tolerable);
  }

  /** Refines the solution just measured towards an error of `tolerance`, and returns the error reached. */
  refine(direction: Direction, tolerance: f64): f64 {
    return this.refiner.refine(this.rhs, direction.step.x, tolerance);
  }

  /** Turns the solution into a step. */
  read(direction: Direction): void {
    const point = this.point,
      step = direction.step,
      m = this.problem.m,
      theta = step.x[this.kkt.size];
    this.kkt.unpack(step.x, step.s);
    combine(step.s, m, -1, direction.target, -1, step.s);
    if (this.relative) {
      addScaled(step.x, point.x, this.problem.n + m, theta);
      addScaled(step.s, point.s, m, -theta);
    }
    step.tau = theta * point.tau;
    step.kappa = -direction.tauTarget / point.tau - theta * point.kappa;
  }

  precondition(vector: Reals): void {
    this.kkt.solve(vector);
    this.solveBorder(vector);
  }

  multiply(vector: Reals, result: Reals): void {
    const size = this.kkt.size,
      theta = vector[size];
    this.kkt.multiply(vector, result);
    addScaled(result, this.column, size, theta);
    result[size] = dot(this.row, vector, size) + theta * this.corner;
  }

  weigh(vector: Reals, result: Reals, inverse: bool): void {
    const n = this.problem.n,
      size = this.kkt.size;
    setScaled(result, vector, n, inverse ? this.dualTolerance : 1 / this.dualTolerance);
    setScaled(result.from(n), vector.from(n), size - n, inverse ? this.primalTolerance : 1 / this.primalTolerance);
    // Semidefinite rows are eliminated exactly, so all their error shows in the equations of x.
    const frames = this.kkt.frames;
    result.from(n + frames.first).clear(frames.end - frames.first);
    result[size] = vector[size] * (inverse ? this.gapTolerance : 1 / this.gapTolerance);
  }

  /** Writes the right-hand side, and returns a copy of it in the place of the solution. */
  private pose(direction: Direction): Reals {
    const n = this.problem.n,
      m = this.problem.m,
      rhs = this.rhs,
      residuals = this.residuals,
      point = this.point;
    const target = direction.target,
      reduction = direction.reduction;
    setScaled(rhs, residuals.dual, n, -reduction);
    combine(rhs.from(n), m, 1, target, -reduction, residuals.primal);
    this.kkt.scaling.mix(rhs.from(n));
    rhs[this.kkt.size] = this.relative
      ? direction.tauTarget + dot(point.z, target, m) - reduction * residuals.complementarity
      : direction.tauTarget - reduction * point.tau * residuals.gap;
    return direction.step.x.assign(rhs, this.kkt.size + 1);
  }

  /** Completes a vector that has been solved with K alone. */
  private solveBorder(vector: Reals): void {
    const size = this.kkt.size,
      theta = (vector[size] - dot(this.row, vector, size)) / this.pivot;
    addScaled(vector, this.response, size, -theta);
    vector[size] = theta;
  }

  private writeRelativeBorder(): void {
    const n = this.problem.n,
      m = this.problem.m,
      residuals = this.residuals;
    const column = this.column.assign(residuals.dual, n).from(n),
      row = this.row.assign(residuals.dual, n).from(n);
    combine(column, m, 1, residuals.primal, -2, this.point.s);
    setScaled(row, residuals.primal, m, -1);
    this.kkt.scaling.mix(column);
    this.kkt.scaling.mix(row);
    this.corner = -residuals.complementarity;
  }

  private writePlainBorder(): void {
    const n = this.problem.n,
      m = this.problem.m,
      column = this.column,
      row = this.row;
    const tau = this.point.tau,
      Px = this.residuals.Px;
    setScaled(column, this.problem.c, n, tau);
    setScaled(column.from(n), this.problem.b, m, -tau);
    this.kkt.scaling.mix(column.from(n));
    this.kkt.frames.scaleSlacks(column.from(n));
    combine(row, n, 1, column, 2, Px);
    setScaled(row.from(n), column.from(n), m, -1);
    this.corner = -dot(this.point.x, Px, n) - tau * this.point.kappa;
  }

  private setTolerances(): void {
    const residuals = this.residuals,
      dualSize = residuals.dualSize,
      primalSize = residuals.primalSize;
    this.dualTolerance = this.tolerable(residuals.dual, dualSize, this.point.x, this.problem.n);
    this.primalTolerance = this.tolerable(residuals.primal, primalSize, this.point.z, this.problem.m);
    this.gapTolerance = max(residuals.complementarity, this.relative ? 0 : ROUNDING * dualSize * primalSize);
  }

  /**
   * Δs comes from complementarity, so an inexact solve spoils only the residuals. An error is harmless if it is small
   * beside the residual that it joins, or if its effect on the gap is small beside the complementarity.
   */
  private tolerable(residual: Reals, size: f64, multiplier: Reals, count: i32): f64 {
    const point = this.point;
    const harmless = (HARMLESS * this.residuals.complementarity) / (point.tau + point.kappa + norm(multiplier, count));
    return max(norm(residual, count), max(min(size, harmless), ROUNDING * size));
  }
}
