import { valueAt, withConstant } from "../../ir/affine.js";
import { Evaluation } from "../../ir/evaluate.js";
import type { Model } from "../../ir/model.js";
import { holdsExactly, violationAsWritten, violationWherever, wholeRowsOf } from "../as-written.js";
import type { Box } from "../box.js";
import { Incumbent } from "../incumbent.js";
import { violationOfRows } from "./check.js";
import { withoutEpigraphs } from "./presolve/epigraph.js";
import { withoutTies } from "./presolve/ties.js";
import { expandLifted, type Expanded } from "./lift/expand.js";
import type { Lifted } from "./lift/lift.js";
import { clamp, sizeAt, type QuadraticProgram } from "./program.js";
import { unitsOf } from "./units.js";

/** A point that has passed the check, in the variables of the lifted model. */
export interface Checked {
  readonly x: Float64Array;
  /** The least size that each variable is measured against. */
  readonly sizes: Float64Array;
  /** The objective as written, negated if it is maximized, and the size of its terms. */
  readonly value: number;
  readonly size: number;
  readonly violation: number;
}

/** The incumbent, with all that the check found out about its point. */
export class Best extends Incumbent {
  checked?: Checked;

  take(checked: Checked | undefined): boolean {
    if (!checked || !(checked.value < this.value)) return false;
    this.checked = checked;
    return this.offer(checked.x, checked.value, checked.size);
  }
}

/** A point may break a row by this share of its terms: far less than any tolerance, so that it cannot gain by it. */
const FEASIBLE = 1e-9;
/** A variable at 0 still counts with this share of its unit in the terms of a row, and with that in those of the objective. */
const LEAST_SHARE = 1e-5;
const LEAST_OBJECTIVE_SHARE = 1e-2;
const CONSTANT_SHARE = 1e-6;

/** As shares of the unit in the first frame. The first holds only up to a unit of 1, since a larger one may be a far origin. */
export const LEAST_UNIT = 2 ** -10;
const FINEST_UNIT = 2 ** -24;

/** A lifted model seen from one centre, and the way between its points and those of the model. */
export class Frame {
  readonly expanded: Expanded;
  /** What is searched. */
  readonly program: QuadraticProgram;
  readonly units: Float64Array;
  /** For the frames that follow. */
  readonly leastUnits: Float64Array;
  /** Gives the variables that have been substituted out their values. */
  readonly restore: (u: Float64Array) => void;
  private readonly wholeRows: Model;

  /** `known` is a box in the variables of the lifted model that holds every point that matters. */
  constructor(
    readonly model: Model,
    readonly lifted: Lifted,
    centre: Float64Array,
    known?: Box,
    /** No unit is smaller, however narrow the box becomes: tolerances would sink below rounding. */
    leastUnits?: Float64Array,
  ) {
    this.wholeRows = wholeRowsOf(model, lifted.isInteger);
    this.expanded = expandLifted(lifted, centre);
    const untied = withoutTies(this.expanded.program, this.expanded.ties);
    const { program, restore } = withoutEpigraphs(untied.program);
    this.restore = (u) => (restore(u), untied.restore(u));
    const bounds = (side: "lower" | "upper", pick: (a: number, b: number) => number): Float64Array =>
      program.box[side].map((bound, j) =>
        known && j < lifted.size && program.box.lower[j] < program.box.upper[j]
          ? pick(bound, known[side][j] - centre[j])
          : bound,
      );
    this.program = { ...program, box: { lower: bounds("lower", Math.max), upper: bounds("upper", Math.min) } };
    const { lower, upper } = this.program.box;
    const isKept = (j: number): boolean => lower[j] < upper[j] || this.expanded.program.box.lower[j] > -Infinity;
    this.units = unitsOf(this.expanded.program, {
      lower: lower.map((bound, j) => (isKept(j) ? bound : -Infinity)),
      upper: upper.map((bound, j) => (isKept(j) ? bound : Infinity)),
    }).map((unit, j) => Math.max(unit, leastUnits?.[j] ?? 0));
    this.leastUnits =
      leastUnits ?? this.units.map((unit) => Math.max(FINEST_UNIT * unit, LEAST_UNIT * Math.min(1, unit)));
  }

  /** A point of the lifted model as one of the program. */
  centred(x: Float64Array): Float64Array {
    const { centre, factors } = this.expanded;
    const u = centre.map((entry, j) => (j < this.lifted.size ? x[j] - entry : 0));
    factors.forEach((form, k) => (u[this.lifted.size + k] = valueAt(form, u)));
    return u;
  }

  uncentred(u: Float64Array): Float64Array {
    return this.expanded.centre.subarray(0, this.lifted.size).map((entry, j) => entry + u[j]);
  }

  /** The point with these values of the model's own variables, and what the new ones stand for, as far as that is known. */
  completed(own: Float64Array, guess?: Float64Array): Float64Array {
    const { model, lifted } = this;
    const x = guess ? this.uncentred(guess) : new Float64Array(lifted.size);
    x.set(own.subarray(0, model.size));
    const evaluation = new Evaluation(model, x.slice(0, model.size));
    lifted.variables.forEach(({ value }, k) => {
      const entry = value?.(evaluation, x) ?? NaN;
      if (Number.isFinite(entry)) x[model.size + k] = entry;
    });
    return this.centred(x);
  }

  /** Puts a point within the declared bounds, with whole numbers exact, and then judges it. */
  check(point: Float64Array): Checked | undefined {
    const { model, units } = this;
    const { program } = this.expanded;
    const { lower, upper } = program.box;
    const u = lower.map((low, j) => clamp(program.isInteger[j] ? Math.round(point[j]) : point[j], low, upper[j]));
    if (u.some((entry, j) => program.isInteger[j] && !Number.isInteger(entry))) return undefined;
    this.restore(u);
    const distances = u.map((entry, j) => Math.max(Math.abs(entry), LEAST_SHARE * units[j], this.leastUnits[j]));
    if (!(violationOfRows(program, u, distances) <= FEASIBLE)) return undefined;
    const x = this.uncentred(u);
    const sizes = x.map((entry, j) => Math.max(Math.abs(entry), LEAST_SHARE * units[j]));
    const evaluation = new Evaluation(model, x, sizes);
    const violation = violationAsWritten(model, evaluation);
    const { objective } = model;
    const value = objective ? evaluation.value(objective.value) * (objective.sense === "maximize" ? -1 : 1) : 0;
    // The constant has its rounding, but must not widen the gap.
    const { linear } = this.program.objective;
    const size = sizeAt(
      { ...this.program.objective, linear: withConstant(linear, CONSTANT_SHARE * linear.constant) },
      u.map((entry, j) => Math.max(Math.abs(entry), LEAST_OBJECTIVE_SHARE * Math.min(1, units[j]))),
    );
    const holds =
      violation <= 10 * FEASIBLE &&
      violationWherever(model, evaluation) <= 100 * FEASIBLE &&
      holdsExactly(this.wholeRows, evaluation);
    return holds && Number.isFinite(value) ? { x, sizes, value, size, violation } : undefined;
  }
}
