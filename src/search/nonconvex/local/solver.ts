import { dot } from "../../../linalg/vector.js";
import type { Box } from "../../box.js";
import type { QuadraticProgram } from "../program.js";
import { NewtonSystem } from "./newton-system.js";
import { Penalty, zeroMultipliers, type Multipliers } from "./penalty.js";
import { Scaling } from "./scaling.js";

export interface LocalOptions {
  /** The first penalty. A large one stays near a start that is almost feasible. */
  readonly rho: number;
  readonly mostSteps: number;
  /** The solve is given up once it is heading for a value above this. */
  readonly cutoff?: number;
  /** Those of the rows, if they are known. */
  readonly multipliers?: Float64Array;
  readonly ignoresObjective?: boolean;
  /** The violation of the rows that is aimed for, relative to their terms. */
  readonly accuracy?: number;
  readonly isOver: () => boolean;
}

export interface LocalSolution {
  readonly x: Float64Array;
  readonly multipliers: Multipliers;
  /** Of the Lagrangian; it is left to the bounds. */
  readonly gradient: Float64Array;
  /** The largest entry of the gradient that no bound takes up. */
  readonly stationarity: number;
  /** Of the rows, relative to their terms. */
  readonly violation: number;
}

const FEASIBLE = 1e-12;
const STATIONARY = 1e-10;
const LARGEST_RHO = 1e9;
const LEAST_DAMPING = 1e-10;
/** A start that is this near to a bound begins on it, or each such variable would take a step of its own to get there. */
const NEAR = 1e-9;
const MOST_ROUNDS = 40;
const STEPS_PER_ROUND = 60;

/**
 * A local minimum by the method of multipliers, which asks for no interior and no independent gradients. Each round
 * minimizes the penalty over the box by projected Newton steps. Integrality is left to the box.
 */
export class LocalSolver {
  /** The arithmetic done so far, roughly. */
  work: number = 0;
  private readonly scaling: Scaling;
  private made?: NewtonSystem;
  private damping: number = 1;

  /** `units` has the typical size of each variable, as a power of two. */
  constructor(program: QuadraticProgram, units: Float64Array) {
    this.scaling = new Scaling(program, units);
  }

  private get system(): NewtonSystem {
    return (this.made ??= new NewtonSystem(this.scaling.program));
  }

  solve(start: Float64Array, { lower, upper }: Box, options: LocalOptions): LocalSolution {
    const { scaling } = this;
    const box = { lower: scaling.point(lower), upper: scaling.point(upper) };
    const multipliers = zeroMultipliers(scaling.program);
    if (options.multipliers) multipliers.rows.set(scaling.rowMultipliers(options.multipliers));
    const penalty = new Penalty(scaling.program, multipliers, options.rho, options.ignoresObjective ? 0 : 1);
    const cutoff = scaling.value(options.cutoff ?? Infinity);
    return scaling.back(this.minimize(penalty, scaling.point(start), box, { ...options, cutoff }));
  }

  dispose(): void {
    this.made?.dispose();
  }

  private minimize(penalty: Penalty, start: Float64Array, box: Box, options: LocalOptions): LocalSolution {
    const { mostSteps, cutoff = Infinity, accuracy = FEASIBLE, isOver } = options;
    const x = start.map((entry, j) =>
      entry < box.lower[j] + NEAR ? box.lower[j] : entry > box.upper[j] - NEAR ? box.upper[j] : entry,
    );
    const gradient = new Float64Array(x.length);
    this.damping = 1;
    let [steps, tolerance, last, stationarity, violation] = [0, 1e-3, Infinity, Infinity, Infinity];
    for (let round = 0; round < MOST_ROUNDS && steps < mostSteps && !isOver(); round++) {
      let value = penalty.valueAt(x);
      for (let count = 0, isMoving = true; ; count++, steps++) {
        penalty.gradientAt(x, gradient);
        stationarity = stationarityOf(x, gradient, box);
        if (stationarity <= tolerance || !isMoving || count === STEPS_PER_ROUND || isOver()) break;
        const next = this.descend(penalty, x, gradient, value, box);
        [isMoving, value] = [next < value, next];
      }
      const { absolute, relative } = penalty.advance(x);
      violation = relative;
      const isSettled = stationarity <= tolerance;
      const isFeasible = relative <= accuracy || (relative <= FEASIBLE && absolute > last / 2);
      if (isFeasible && (stationarity <= STATIONARY || tolerance === STATIONARY)) break;
      if (!(absolute < Infinity) || (isSettled && tolerance <= 1e-5 && value > cutoff)) break;
      // A violation that stands firm under a large penalty belongs to a point of least infeasibility.
      if (absolute > 0.9 * last && penalty.rho >= LARGEST_RHO / 100) break;
      if (absolute > last / 10 && relative > FEASIBLE) penalty.rho = Math.min(LARGEST_RHO, 10 * penalty.rho);
      last = absolute;
      tolerance = Math.max(STATIONARY, Math.min(tolerance / 10, Math.max(absolute, tolerance / 1000)));
    }
    return { x, multipliers: penalty.multipliers, gradient, stationarity, violation };
  }

  /** A variable on a bound is held there if the gradient, or else the step, would take it out. */
  private direction(x: Float64Array, gradient: Float64Array, { lower, upper }: Box): Float64Array | undefined {
    const leaves = (j: number, move: number): boolean =>
      (x[j] <= lower[j] && move <= 0) || (x[j] >= upper[j] && move >= 0);
    const isHeld = new Uint8Array(x.length).map((_, j) => +leaves(j, -gradient[j]));
    while (this.damping < LARGEST_RHO ** 2) {
      this.work += this.system.cost;
      const step = this.system.step(gradient, isHeld, this.damping);
      if (!step || !(dot(step, gradient) < 0)) {
        this.damping *= 10;
        continue;
      }
      let isChanged = false;
      for (let j = 0; j < x.length; j++) if (!isHeld[j] && leaves(j, step[j])) [isHeld[j], isChanged] = [1, true];
      if (!isChanged) return step;
    }
    return undefined;
  }

  /** Moves x along the projected step, trying the first bound on the way too. Returns the new value. */
  private descend(penalty: Penalty, x: Float64Array, gradient: Float64Array, value: number, box: Box): number {
    const { lower, upper } = box;
    this.system.assemble(x, penalty);
    const step = this.direction(x, gradient, box);
    if (!step) return value;
    const reach = step.map((move, j) => (move === 0 ? Infinity : ((move > 0 ? upper[j] : lower[j]) - x[j]) / move));
    const blocked = reach.reduce((least, each) => Math.min(least, each), Infinity);
    const trial = new Float64Array(x.length);
    const rounding = 16 * Number.EPSILON * Math.abs(value);
    for (let length = 1, tries = 0; tries < 30; tries++) {
      let slope = 0;
      for (let j = 0; j < x.length; j++) {
        trial[j] = length < reach[j] ? x[j] + length * step[j] : step[j] > 0 ? upper[j] : lower[j];
        slope += gradient[j] * (trial[j] - x[j]);
      }
      const next = penalty.valueAt(trial);
      if (slope < 0 && next <= value + 1e-4 * slope + rounding) {
        x.set(trial);
        if (length === 1) this.damping = Math.max(LEAST_DAMPING, this.damping / 5);
        else if (length < Math.min(blocked, 0.2)) this.damping *= 4;
        // Reaching a bound is progress, even if it is too near for the value to show it.
        return length >= blocked ? Math.min(next, value - rounding / 8) : next;
      }
      length = length > blocked && (length / 3 < blocked || tries >= 4) ? blocked : length / 3;
    }
    return penalty.valueAt(x);
  }
}

function stationarityOf(x: Float64Array, gradient: Float64Array, { lower, upper }: Box): number {
  let largest = 0;
  for (let j = 0; j < x.length; j++)
    if (gradient[j] > 0 ? x[j] > lower[j] : x[j] < upper[j]) largest = Math.max(largest, Math.abs(gradient[j]));
  return largest;
}
