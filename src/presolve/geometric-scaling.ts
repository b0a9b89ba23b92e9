import { forEachCone } from "../cones/product.js";
import { dot } from "../linalg/vector.js";
import type { ConeProgram } from "../canon/program.js";
import { curvatureOf, isSlack, type Scaling } from "./scaling.js";

/** A bound that holds at x = 0 may be far from binding, so it says little about the size of the solution. */
const SLACK_WEIGHT = 0.02;
const MOST_STEPS = 60;
/** The fit is done when no factor is pulled further than this, in natural logarithms. */
const SETTLED = 0.1;
/** A scaled entry below this is noise, and a scaled slack constant above that is a stand-in for infinity. */
const NOISE = Math.log(1e-5);
const HUGE = Math.log(1e4);
/** Such outliers keep this much weight, in case nothing else sets their factors. */
const OUTLIER_WEIGHT = 1e-4;
const ROUNDING = Math.log(1e-14);
const MOST_REFITS = 2;

/** The logarithms of some numbers, and how much each counts. A zero does not count. */
interface Observations {
  readonly logarithms: Float64Array;
  readonly weights: Float64Array;
}

function observe(values: Float64Array, weight: number = 1): Observations {
  const [logarithms, weights] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    if (size === 0) continue;
    weights[k] = weight;
    if (size !== 1) logarithms[k] = Math.log(size);
  }
  return { logarithms, weights };
}

/** Numbers at the rounding level of the largest beside them are noise, even if there are enough to outvote the rest. */
function discountRounding({ logarithms, weights }: Observations, start: number, end: number): void {
  let largest = -Infinity;
  for (let k = start; k < end; k++) if (weights[k] === 1 && logarithms[k] > largest) largest = logarithms[k];
  for (let k = start; k < end; k++)
    if (weights[k] > 0 && logarithms[k] < largest + ROUNDING) weights[k] = OUTLIER_WEIGHT;
}

/**
 * The least-squares problem behind the scaling of Curtis and Reid: choose the logarithms of all factors so that the
 * logarithms of the scaled entries of G, h, c and diag P are as near 0 as they can be. A change of units moves the
 * best fit by exactly that change, so the scaled program does not depend on units.
 *
 * The unknowns are one for each column, then one for each row, then one for the objective. A row's logarithm is
 * share·u[first] + (1 − share)·u[second], which ties the rows of a cone together.
 */
class LogarithmicFit {
  readonly size: number;
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  private readonly share: Float64Array;
  private readonly entries: Observations;
  private readonly constants: Observations;
  private readonly costs: Observations;
  private readonly curvatures: Observations;

  constructor(private readonly program: ConeProgram) {
    const { c, h, rows, cones } = program;
    const n = c.length;
    this.size = n + h.length + 1;
    const first = (this.first = new Int32Array(h.length));
    for (let i = 0; i < h.length; i++) first[i] = n + i;
    const second = (this.second = first.slice());
    const share = (this.share = new Float64Array(h.length).fill(1));
    const tie = (row: number, one: number, other: number, weight: number): void => {
      first[row] = n + one;
      second[row] = n + other;
      share[row] = weight;
    };
    forEachCone(cones, (cone, start) => cone.tieFactors(start, tie));
    const diagonal = new Float64Array(n);
    for (let j = 0; j < n; j++) diagonal[j] = curvatureOf(program, j);
    [this.entries, this.constants, this.costs, this.curvatures] = [
      observe(rows.values),
      observe(h),
      observe(c),
      observe(diagonal, 0.5),
    ];
    for (let i = 0; i < h.length; i++) if (isSlack(program, i)) this.constants.weights[i] = SLACK_WEIGHT;
    discountRounding(this.costs, 0, n);
    discountRounding(this.constants, 0, h.length);
    for (let i = 0; i < h.length; i++)
      if (rows.start[i + 1] - rows.start[i] > 1) discountRounding(this.entries, rows.start[i], rows.start[i + 1]);
  }

  rowLogarithm(u: Float64Array, i: number): number {
    return this.share[i] * u[this.first[i]] + (1 - this.share[i]) * u[this.second[i]];
  }

  /** The diagonal of the normal matrix. */
  diagonal(): Float64Array {
    const {
      rows: { start, index },
      c,
      h,
    } = this.program;
    const { first, second, share, entries, constants, costs, curvatures } = this;
    const result = new Float64Array(this.size);
    for (let i = 0; i < h.length; i++) {
      let total = constants.weights[i];
      for (let p = start[i], end = start[i + 1]; p < end; p++) {
        total += entries.weights[p];
        result[index[p]] += entries.weights[p];
      }
      result[first[i]] += share[i] ** 2 * total;
      result[second[i]] += (1 - share[i]) ** 2 * total;
    }
    for (let j = 0; j < c.length; j++) {
      result[j] += costs.weights[j] + 4 * curvatures.weights[j];
      result[this.size - 1] += costs.weights[j] + curvatures.weights[j];
    }
    return result;
  }

  /** The gradient at u; with `data` 0 in place of 1, the normal matrix times u. */
  gradient(u: Float64Array, data: 0 | 1, result: Float64Array): void {
    const {
      rows: { start, index },
      c,
      h,
    } = this.program;
    const {
      first,
      second,
      share,
      entries: { weights, logarithms },
      constants,
      costs,
      curvatures,
    } = this;
    result.fill(0);
    for (let i = 0; i < h.length; i++) {
      const own = share[i] * u[first[i]] + (1 - share[i]) * u[second[i]];
      let total = constants.weights[i] * (own + data * constants.logarithms[i]);
      for (let p = start[i], end = start[i + 1]; p < end; p++) {
        const pull = weights[p] * (own + u[index[p]] + data * logarithms[p]);
        total += pull;
        result[index[p]] += pull;
      }
      result[first[i]] += share[i] * total;
      result[second[i]] += (1 - share[i]) * total;
    }
    const last = this.size - 1;
    for (let j = 0; j < c.length; j++) {
      const linear = costs.weights[j] * (u[j] + u[last] + data * costs.logarithms[j]);
      const quadratic = curvatures.weights[j] * (2 * u[j] + u[last] + data * curvatures.logarithms[j]);
      result[j] += linear + 2 * quadratic;
      result[last] += linear + quadratic;
    }
  }

  /** Stops counting the numbers that the fit cannot bring near 1. The result is whether there were any. */
  discountOutliers(u: Float64Array): boolean {
    const {
      rows: { start, index },
      c,
      h,
    } = this.program;
    let hasFound = false;
    const judge = ({ logarithms, weights }: Observations, k: number, factor: number, highest: number): void => {
      const scaled = logarithms[k] + factor;
      if (weights[k] <= OUTLIER_WEIGHT || (scaled >= NOISE && scaled <= highest)) return;
      weights[k] = OUTLIER_WEIGHT;
      hasFound = true;
    };
    for (let i = 0; i < h.length; i++) {
      const own = this.rowLogarithm(u, i);
      judge(this.constants, i, own, isSlack(this.program, i) ? HUGE : Infinity);
      for (let p = start[i], end = start[i + 1]; p < end; p++) judge(this.entries, p, own + u[index[p]], Infinity);
    }
    for (let j = 0; j < c.length; j++) {
      judge(this.costs, j, u[j] + u[this.size - 1], Infinity);
      judge(this.curvatures, j, 2 * u[j] + u[this.size - 1], Infinity);
    }
    return hasFound;
  }
}

/** Improves u by conjugate gradients, with the diagonal as preconditioner. */
function descend(fit: LogarithmicFit, u: Float64Array): void {
  const diagonal = fit.diagonal();
  const [residual, pull, direction, image] = [0, 1, 2, 3].map(() => new Float64Array(fit.size));
  fit.gradient(u, 1, residual);
  let energy = Infinity;
  for (let step = 0; step < MOST_STEPS; step++) {
    let strongest = 0;
    let next = 0;
    for (let k = 0; k < u.length; k++) {
      pull[k] = diagonal[k] > 0 ? residual[k] / diagonal[k] : 0;
      next += pull[k] * residual[k];
      if (Math.abs(pull[k]) > strongest) strongest = Math.abs(pull[k]);
    }
    if (strongest <= SETTLED) return;
    for (let k = 0, keep = next / energy; k < u.length; k++) direction[k] = pull[k] + keep * direction[k];
    energy = next;
    fit.gradient(direction, 0, image);
    const length = energy / dot(direction, image);
    if (!Number.isFinite(length)) return;
    for (let k = 0; k < u.length; k++) {
      u[k] -= length * direction[k];
      residual[k] -= length * image[k];
    }
  }
}

export function geometricScaling(program: ConeProgram): Scaling {
  const fit = new LogarithmicFit(program);
  const u = new Float64Array(fit.size);
  descend(fit, u);
  for (let round = 0; round < MOST_REFITS && fit.discountOutliers(u); round++) descend(fit, u);
  const [columns, rows] = [new Float64Array(program.c.length), new Float64Array(program.h.length)];
  for (let j = 0; j < columns.length; j++) columns[j] = Math.exp(u[j]);
  for (let i = 0; i < rows.length; i++) rows[i] = Math.exp(fit.rowLogarithm(u, i));
  return { columns, rows, objective: Math.exp(u[fit.size - 1]) };
}
