import type { ScsProblem } from "../problem.js";
import { pull, type Cones } from "./cones/cone.js";
import { degreeOf } from "./cones/product.js";
import { Variables, type Residuals } from "./embedding.js";
import type { Kkt } from "./kkt.js";
import { Newton, type Goal } from "./newton.js";
import { differ, FIRST_REGULARIZATION, raised } from "./regularization.js";
import type { Scaling } from "./scaling.js";
import { clamp } from "./vectors.js";

/** Errors that a solve may leave, as shares of the residuals. Above `retry`, other shifts are tried at once. */
const ERROR = { predictor: 0.1, corrector: 0.01, retry: 0.3, hopeless: 1e3 };
const FACTORIZATIONS = 4;
/** The share of the way to the boundary that is taken. A cone that blocks one step needs room for the next. */
const FRACTION = { blocked: 0.9, least: 0.98, most: 0.9999 };
/** Step lengths. A `short` predictor says little about curvature, and a `long` step needs no more correctors. */
const LENGTH = { useless: 1e-10, short: 0.1, long: 0.9, worthwhileGain: 0.03 };
const LEAST_CENTRING = 1e-8;
/** Products within this factor of μ count as centred. */
const SPREAD = 5;

/** A step, with what it aims at, its error, and how far it can go. */
class Direction implements Goal {
  readonly step: Variables;
  readonly target: Float64Array;
  tauTarget = 0;
  reduction = 1;
  error = 0;
  length = 0;

  constructor(problem: ScsProblem) {
    this.step = new Variables(problem);
    this.target = new Float64Array(problem.b.length);
  }
}

/** Mehrotra's predictor and corrector, then Gondzio's correctors while they lengthen the step. */
export class Stepper {
  private readonly newton: Newton;
  private readonly degree: number;
  private readonly correctors: number;
  private best: Direction;
  private trial: Direction;
  private regularization = FIRST_REGULARIZATION;
  /** The error of the last corrector before refinement, which tells whether other solves need any. */
  private rawError = 0;
  private mu = 0;

  constructor(
    problem: ScsProblem,
    private readonly cones: readonly Cones[],
    kkt: Kkt,
    private readonly scaling: Scaling,
    private readonly point: Variables,
    private readonly residuals: Residuals,
  ) {
    this.newton = new Newton(problem, kkt, scaling, point, residuals);
    this.degree = degreeOf(cones) + 1;
    this.correctors = clamp(Math.floor(Math.log2(kkt.factorCost)), 2, 4);
    this.best = new Direction(problem);
    this.trial = new Direction(problem);
  }

  /** Moves the point, whose residuals must be up to date. False if it cannot. */
  advance(): boolean {
    this.mu = this.residuals.complementarity / this.degree;
    if (!this.cones.every((kind) => kind.scale(this.point, this.scaling)) || !this.findDirection()) return false;
    if (this.best.length < LENGTH.short) this.tryCentring();
    for (let round = 0; round < this.correctors && this.best.length < LENGTH.long; round++) {
      if (this.tryGondzio() < LENGTH.worthwhileGain) break;
    }
    const { length, reduction, step } = this.best;
    if (!(length > LENGTH.useless)) return false;
    const bold = clamp(Math.min(reduction, length), FRACTION.least, FRACTION.most);
    this.point.advance(Math.min(1, length * (length < LENGTH.long ? FRACTION.blocked : bold)), step);
    return true;
  }

  private findDirection(): boolean {
    for (let attempt = 1; attempt <= FACTORIZATIONS; attempt++) {
      const used = this.regularization;
      if (this.newton.factor(used)) {
        this.predict();
        this.correct();
        if (this.best.error < ERROR.retry) return true;
        if (this.best.error < ERROR.hopeless) {
          if (attempt === FACTORIZATIONS || !differ(used, this.regularization)) return true;
          continue;
        }
      }
      if (!differ(used, this.regularization)) this.regularization = raised(used);
    }
    return false;
  }

  private predict(): void {
    const { trial, point } = this;
    trial.target.set(point.s);
    trial.tauTarget = point.tau * point.kappa;
    trial.reduction = 1;
    this.follow(trial, ERROR.predictor);
  }

  private correct(): void {
    const { best, newton } = this;
    const affine = Math.min(1, this.trial.length);
    const sigma = Math.max(LEAST_CENTRING, (1 - affine) * Math.min((1 - affine) ** 2, 1 / 4));
    this.aim(best, sigma, this.trial.step, Math.min(1, affine / LENGTH.short));
    newton.solve(best);
    best.error = this.rawError = newton.measure();
    if (best.error > ERROR.corrector) {
      this.regularization = newton.review(this.regularization, ERROR.corrector / 2);
      best.error = newton.refine(ERROR.corrector);
    }
    this.read(best);
  }

  /** Far from the central path the second-order term can mislead. This step does without it, and mostly centres. */
  private tryCentring(): void {
    this.aim(this.trial, 0.8, this.best.step, 0);
    this.consider(3 * this.best.length);
  }

  /** Looks further along the best step, and corrects the products that would be out of line there. */
  private tryGondzio(): number {
    const { best, trial, point } = this;
    const { step } = best;
    const further = Math.min(1, 1.5 * best.length + 0.1);
    const mu = this.mu * (1 - further * best.reduction);
    const band = { low: mu / SPREAD, high: mu * SPREAD };
    trial.target.set(best.target);
    for (const kind of this.cones) kind.recentre(point, step, further, band, trial.target);
    const product = (point.tau + further * step.tau) * (point.kappa + further * step.kappa);
    trial.tauTarget = best.tauTarget - pull(product, band);
    trial.reduction = best.reduction;
    return this.consider(best.length);
  }

  /** Keeps the trial if it is accurate and goes beyond `needed`. Returns the length gained. */
  private consider(needed: number): number {
    const { best, trial } = this;
    this.follow(trial, ERROR.corrector);
    if (!(trial.length > needed && trial.error <= Math.max(2 * best.error, ERROR.corrector))) return 0;
    this.best = trial;
    this.trial = best;
    return trial.length - best.length;
  }

  /** Aims at the central point for σμ. */
  private aim(goal: Goal, sigma: number, step: Variables, weight: number): void {
    const { point } = this;
    for (const kind of this.cones) kind.aim(point, sigma * this.mu, step, weight, goal.target);
    goal.tauTarget = point.tau * point.kappa + weight * step.tau * step.kappa - sigma * this.mu;
    goal.reduction = 1 - sigma;
  }

  private follow(direction: Direction, tolerance: number): void {
    const { newton } = this;
    newton.solve(direction);
    direction.error = this.rawError < tolerance ? this.rawError : newton.measure();
    if (direction.error > tolerance) direction.error = newton.refine(tolerance);
    this.read(direction);
  }

  private read(direction: Direction): void {
    const { point } = this;
    const { step } = direction;
    this.newton.read(direction, step);
    let length = 1 / Math.max(FRACTION.least, -step.tau / point.tau, -step.kappa / point.kappa);
    for (const kind of this.cones) length = kind.reach(point, step, length);
    direction.length = length;
  }
}
