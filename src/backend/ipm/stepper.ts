import type { ScsProblem } from "../problem.js";
import { pull, type Band, type Cones } from "./cones/cone.js";
import { degreeOf } from "./cones/product.js";
import { Variables, type Residuals } from "./embedding.js";
import type { Kkt } from "./kkt.js";
import { Newton, type Goal } from "./newton.js";
import type { Scaling } from "./scaling.js";
import { dot } from "./vectors.js";
import { addSymmetricProduct } from "../../linalg/sparse.js";
import { K } from "./knobs.js";

export class Stepper {
  private readonly newton: Newton;
  private readonly degree: number;
  private readonly correctors: number;
  private readonly band: Band = { low: 0, high: 0 };
  private goal: Goal;
  private step: Variables;
  private trialGoal: Goal;
  private trial: Variables;
  private careful = false;

  constructor(
    private readonly problem: ScsProblem,
    private readonly cones: readonly Cones[],
    kkt: Kkt,
    private readonly scaling: Scaling,
    private readonly point: Variables,
    private readonly residuals: Residuals,
  ) {
    this.newton = new Newton(problem, kkt, scaling, point, residuals);
    this.degree = degreeOf(cones) + 1;
    this.correctors = K.corr >= 0 ? K.corr : Math.min(4, Math.floor(Math.log2(1 + kkt.factorCost)));
    this.goal = { target: new Float64Array(problem.b.length), tauTarget: 0, reduction: 1, curve: 0 };
    this.trialGoal = { ...this.goal, target: this.goal.target.slice() };
    this.step = new Variables(problem);
    this.trial = new Variables(problem);
  }

  advance(): boolean {
    const { point, newton } = this;
    for (const kind of this.cones) if (!kind.scale(point, this.scaling)) return false;
    const mu = this.residuals.complementarity / this.degree;
    let error = 0, affine = 0, sigma = 0;
    for (let attempt = 0; ; attempt++) {
      const { primal, dual } = newton.regularization;
      if (!newton.factor()) {
        if (attempt > 3) return false;
        newton.regularization.primal = Math.max(1e-10, 100 * primal);
        newton.regularization.dual = Math.max(1e-10, 100 * dual);
        continue;
      }
      const { goal, step } = this;
      goal.target.set(point.s);
      goal.tauTarget = point.tau * point.kappa;
      goal.reduction = 1; goal.curve = 0;
      newton.solve(goal);
      if (this.careful) newton.refine(K.ptol, false);
      newton.read(goal, step);
      affine = Math.min(1, this.reach(step));
      sigma = Math.max(K.smin, Math.min((1 - affine) ** K.spow, K.scap) * (1 - affine));
      const weight = affine < K.wa ? affine / K.wa : 1;
      this.aim(sigma, mu, step, weight, goal);
      newton.solve(goal);
      error = newton.refine(K.tol, true);
      this.careful = !(newton.firstError < K.ptol);
      const moved = Math.abs(Math.log(primal / newton.regularization.primal)) + Math.abs(Math.log(dual / newton.regularization.dual));
      if (error < K.retry || attempt >= K.attempts || moved < 1.5) break;
    }
    newton.read(this.goal, this.step);
    let length = this.reach(this.step);
    const first = length;
    for (let round = 0; round < this.correctors && length < K.enough; round++) {
      const { trialGoal: goal, trial, step, band } = this;
      if (round < K.again) this.aim(sigma, mu, step, K.aw ? length : 1, goal);
      else {
        const further = Math.min(1, K.ga * length + K.gb);
        const centre = K.gc ? mu * (1 - further * (1 - sigma)) : sigma * mu;
        band.low = K.low * centre;
        band.high = K.high * centre;
        goal.target.set(this.goal.target);
        goal.reduction = this.goal.reduction; goal.curve = this.goal.curve;
        for (const kind of this.cones) kind.recentre(point, step, further, band, goal.target);
        goal.tauTarget = this.goal.tauTarget - pull((point.tau + further * step.tau) * (point.kappa + further * step.kappa), band);
      }
      newton.solve(goal);
      const trialError = newton.firstError > K.tol ? newton.refine(K.tol, false) : 0;
      newton.read(goal, trial);
      const reached = this.reach(trial);
      if (!(reached > length) || trialError > Math.max(2 * error, K.tol)) { if (round < K.again) continue; break; }
      [this.goal, this.trialGoal, this.step, this.trial] = [goal, this.goal, trial, step];
      const gain = reached - length;
      length = reached;
      if (gain < K.gain && round >= K.again) break;
    }
    const fraction = Math.min(K.fmax, Math.max(K.frac, 1 - K.fs * Math.max(sigma, 1 - Math.min(1, length))));
    length = Math.min(1, fraction * length);
    for (let k = 0; K.beta > 0 && k < 30; k++) {
      const floor = K.beta * mu * (1 - length * (1 - sigma));
      if (this.cones.every((kind) => (kind as any).centred?.(point, this.step, length, floor) ?? true)) break;
      length *= K.back;
    }
    if (K.log) console.log(`     mu ${mu.toExponential(1)} aff ${affine.toFixed(3)} first ${first.toFixed(3)} len ${length.toFixed(3)} err ${newton.firstError.toExponential(1)} ${error.toExponential(1)} reg ${newton.regularization.primal.toExponential(0)} ${newton.regularization.dual.toExponential(0)}`);
    if (!(length > 1e-10 && error < Infinity)) return false;
    if (error > 1 && K.damp) length = Math.min(length, K.damp / error);
    point.advance(length, this.step);
    return true;
  }

  private aim(sigma: number, mu: number, step: Variables, weight: number, goal: Goal): void {
    const { point } = this;
    for (const kind of this.cones) kind.aim(point, sigma * mu, step, weight, goal.target);
    goal.tauTarget = point.tau * point.kappa + weight * step.tau * step.kappa - sigma * mu;
    goal.reduction = 1 - sigma;
    if (K.quad) { const u = step.x.map((v, j) => v - point.x[j] * step.tau / point.tau); const Pu = new Float64Array(u.length); addSymmetricProduct(this.problem.P, u, Pu); goal.curve = K.quad * weight * dot(u, Pu); }
  }

  private reach(step: Variables): number {
    const { point } = this;
    let length = 1 / Math.max(K.frac, -step.tau / point.tau, -step.kappa / point.kappa);
    for (const kind of this.cones) length = kind.reach(point, step, length);
    return length;
  }
}
