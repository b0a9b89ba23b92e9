import { giveBack, mark, shouldStop } from "../../../linalg/assembly/memory";
import { clamp } from "../../../linalg/assembly/vector";
import { Band, Cones } from "./cones/cone";
import { Residuals, Variables } from "./embedding";
import { Kkt } from "./kkt";
import { Direction, Newton } from "./newton";
import { Problem } from "./problem";
import { Regularization } from "./regularization";

/** Errors that a solve may leave, as shares of the residuals. Above `RETRY_ERROR`, other shifts are tried at once. */
const PREDICTOR_ERROR: f64 = 0.1,
  CORRECTOR_ERROR: f64 = 0.01,
  RETRY_ERROR: f64 = 0.3,
  HOPELESS_ERROR: f64 = 1e3;
const FACTORIZATIONS: i32 = 4;
/** The share of the way to the boundary that is taken. A cone that blocks one step needs room for the next. */
const BLOCKED_FRACTION: f64 = 0.9,
  LEAST_FRACTION: f64 = 0.98,
  MOST_FRACTION: f64 = 0.9999;
/** Step lengths. A short predictor says little about curvature, and a long step needs no more correctors. */
const USELESS: f64 = 1e-10,
  SHORT: f64 = 0.1,
  LONG: f64 = 0.9,
  WORTHWHILE_GAIN: f64 = 0.03;
const LEAST_CENTRING: f64 = 1e-8;
/** Products within this factor of μ count as centred. */
const SPREAD: f64 = 5;

/** Mehrotra's predictor and corrector, then Gondzio's correctors while they lengthen the step. */
export class Stepper {
  private readonly correctors: i32;
  /** These three hold nothing from one step to the next. They lie between two marks, which are equal while it rests. */
  private newton!: Newton;
  private best!: Direction;
  private trial!: Direction;
  private from: i32 = 0;
  private to: i32 = 0;
  private readonly regularization: Regularization = new Regularization();
  private readonly band: Band = new Band();
  /** The error of the last corrector before refinement, which tells whether other solves need any. */
  private rawError: f64 = 0;
  private mu: f64 = 0;

  constructor(
    private readonly problem: Problem,
    private readonly cones: Cones,
    private readonly kkt: Kkt,
    private readonly point: Variables,
    private readonly residuals: Residuals,
  ) {
    this.correctors = kkt.factorCost < 8 ? 2 : kkt.factorCost < 16 ? 3 : 4;
  }

  rest(): void {
    if (this.from === this.to) return;
    this.newton.refiner.shrink();
    giveBack(this.from, this.to);
    this.to = this.from;
  }

  /** Moves the point, whose residuals must be up to date. False if it cannot. */
  advance(): bool {
    if (this.from === this.to) this.wake();
    this.mu = this.residuals.complementarity / (this.cones.degree() + 1);
    if (!this.cones.scale(this.point, this.kkt.scaling)) return false;
    this.newton.prepare();
    this.kkt.frames.enter(this.point, this.residuals);
    const isFound = this.findDirection();
    if (isFound) this.lengthen();
    this.kkt.frames.leave(this.point, this.best.step, this.best.reduction);
    const length = this.best.length;
    if (!(isFound && length > USELESS)) return false;
    const bold = clamp(min(this.best.reduction, length), LEAST_FRACTION, MOST_FRACTION);
    this.point.advance(min(1, length * (length < LONG ? BLOCKED_FRACTION : bold)), this.best.step);
    return true;
  }

  private wake(): void {
    this.from = mark();
    this.newton = new Newton(this.problem, this.kkt, this.point, this.residuals);
    this.best = new Direction(this.problem, this.kkt);
    this.trial = new Direction(this.problem, this.kkt);
    this.to = mark();
  }

  private lengthen(): void {
    if (this.best.length < SHORT) this.tryCentring();
    for (let round = 0; round < this.correctors && this.best.length < LONG; round++) {
      if (this.kkt.frames.all.count > 0 && shouldStop()) break;
      if (this.tryGondzio() < WORTHWHILE_GAIN) break;
    }
  }

  private findDirection(): bool {
    const shifts = this.regularization;
    for (let attempt = 1; attempt <= FACTORIZATIONS; attempt++) {
      const primal = shifts.primal,
        dual = shifts.dual;
      if (this.predict()) {
        this.correct();
        if (this.best.error < RETRY_ERROR) return true;
        if (this.best.error < HOPELESS_ERROR) {
          if (attempt === FACTORIZATIONS || !shifts.differsFrom(primal, dual)) return true;
          continue;
        }
      }
      if (!shifts.differsFrom(primal, dual)) shifts.raiseFrom(primal, dual);
    }
    return false;
  }

  /** False if the equations cannot be factored. */
  private predict(): bool {
    const trial = this.trial,
      point = this.point;
    trial.target.assign(point.s, this.problem.m);
    trial.tauTarget = point.tau * point.kappa;
    trial.reduction = 1;
    if (!this.newton.factor(this.regularization, trial)) return false;
    this.finish(trial, PREDICTOR_ERROR);
    return true;
  }

  private correct(): void {
    const best = this.best,
      newton = this.newton,
      affine = min(1, this.trial.length),
      rest = 1 - affine;
    const sigma = max(LEAST_CENTRING, rest * min(rest * rest, 0.25));
    this.aim(best, sigma, this.trial.step, min(1, affine / SHORT));
    newton.solve(best);
    best.error = this.rawError = newton.measure(best);
    if (best.error > CORRECTOR_ERROR) {
      newton.review(best, this.regularization, CORRECTOR_ERROR / 2);
      best.error = newton.refine(best, CORRECTOR_ERROR);
    }
    this.read(best);
  }

  /** Far from the central path the second-order term can mislead. This step does without it, and mostly centres. */
  private tryCentring(): void {
    this.aim(this.trial, 0.8, this.best.step, 0);
    this.consider(3 * this.best.length);
  }

  /** Looks further along the best step, and corrects the products that would be out of line there. */
  private tryGondzio(): f64 {
    const best = this.best,
      trial = this.trial,
      point = this.point,
      step = best.step,
      band = this.band;
    const further = min(1, 1.5 * best.length + 0.1),
      mu = this.mu * (1 - further * best.reduction);
    band.low = mu / SPREAD;
    band.high = mu * SPREAD;
    this.cones.recentre(point, step, further, band, trial.target.assign(best.target, this.problem.m));
    trial.tauTarget =
      best.tauTarget - band.pull((point.tau + further * step.tau) * (point.kappa + further * step.kappa));
    trial.reduction = best.reduction;
    return this.consider(best.length);
  }

  /** Keeps the trial if it is accurate and goes beyond `needed`. Returns the length gained. */
  private consider(needed: f64): f64 {
    const best = this.best,
      trial = this.trial;
    this.newton.solve(trial);
    this.finish(trial, CORRECTOR_ERROR);
    if (!(trial.length > needed && trial.error <= max(2 * best.error, CORRECTOR_ERROR))) return 0;
    this.best = trial;
    this.trial = best;
    return trial.length - best.length;
  }

  /** Aims at the central point for σμ. */
  private aim(direction: Direction, sigma: f64, step: Variables, weight: f64): void {
    const point = this.point;
    this.cones.aim(point, sigma * this.mu, step, weight, direction.target);
    direction.tauTarget = point.tau * point.kappa + weight * step.tau * step.kappa - sigma * this.mu;
    direction.reduction = 1 - sigma;
  }

  /** Refines the direction just solved, if it may need that, and reads it. */
  private finish(direction: Direction, tolerance: f64): void {
    direction.error = this.rawError < tolerance ? this.rawError : this.newton.measure(direction);
    if (direction.error > tolerance) direction.error = this.newton.refine(direction, tolerance);
    this.read(direction);
  }

  private read(direction: Direction): void {
    const point = this.point,
      step = direction.step;
    this.newton.read(direction);
    const limit = 1 / max(LEAST_FRACTION, max(-step.tau / point.tau, -step.kappa / point.kappa));
    direction.length = this.cones.reach(point, step, limit);
  }
}
