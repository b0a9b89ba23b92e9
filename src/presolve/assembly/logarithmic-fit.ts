import { Ints, Reals, reals, zeros } from "../../linalg/assembly/memory";
import { addScaled, combine, dot, largest, setProducts } from "../../linalg/assembly/vector";
import { Program } from "./program";

/** A bound that holds at x = 0 may be far from binding, so it says little about the size of the solution. */
const SLACK_WEIGHT: f64 = 0.02;
const MOST_STEPS: i32 = 60;
/** The fit is done when no factor is pulled further than this, in natural logarithms. */
const SETTLED: f64 = 0.1;
/** A scaled entry below 1e-5 is noise, and a scaled slack constant above 1e4 is a stand-in for infinity. */
const NOISE: f64 = -5 * Math.LN10;
const HUGE: f64 = 4 * Math.LN10;
/** Such outliers keep this much weight, in case nothing else sets their factors. */
const OUTLIER_WEIGHT: f64 = 1e-4;
const ROUNDING: f64 = -14 * Math.LN10;
const MOST_REFITS: i32 = 2;

/** The logarithms of some numbers, and how much each counts. A zero does not count. */
class Observations {
  readonly logarithms: Reals;
  readonly weights: Reals;

  constructor(values: Reals, count: i32, weight: f64) {
    const logarithms = reals(count),
      weights = reals(count);
    for (let k = 0; k < count; k++) {
      const size = abs(values[k]);
      weights[k] = size === 0 ? 0 : weight;
      logarithms[k] = size === 0 || size === 1 ? 0 : Math.log(size);
    }
    this.logarithms = logarithms;
    this.weights = weights;
  }

  /** Numbers at the rounding level of the largest beside them are noise, even if there are enough to outvote the rest. */
  discountRounding(start: i32, end: i32): void {
    const logarithms = this.logarithms,
      weights = this.weights;
    let most = -Infinity;
    for (let k = start; k < end; k++) if (weights[k] === 1 && logarithms[k] > most) most = logarithms[k];
    for (let k = start; k < end; k++)
      if (logarithms[k] < most + ROUNDING && weights[k] > 0) weights[k] = OUTLIER_WEIGHT;
  }

  /** Stops counting a number that this factor does not bring near 1. The result is whether it did. */
  @inline
  discountOutlier(k: i32, factor: f64, highest: f64): i32 {
    const scaled = this.logarithms[k] + factor,
      isOutlier = !(scaled >= NOISE && scaled <= highest) && this.weights[k] > OUTLIER_WEIGHT;
    if (isOutlier) this.weights[k] = OUTLIER_WEIGHT;
    return i32(isOutlier);
  }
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
  readonly size: i32;
  private readonly entries: Observations;
  private readonly constants: Observations;
  private readonly costs: Observations;
  private readonly curvatures: Observations;

  constructor(
    private readonly program: Program,
    private readonly ties: Ints,
    private readonly shares: Reals,
  ) {
    const n = program.n,
      m = program.m,
      start = program.rows.start,
      diagonal = reals(n);
    for (let j = 0; j < n; j++) diagonal[j] = program.curvature(j);
    const entries = new Observations(program.rows.values, start[m], 1),
      constants = new Observations(program.h, m, 1),
      costs = new Observations(program.c, n, 1);
    for (let i = 0; i < m; i++) {
      if (program.isSlack(i)) constants.weights[i] = SLACK_WEIGHT;
      if (start[i + 1] - start[i] > 1) entries.discountRounding(start[i], start[i + 1]);
    }
    costs.discountRounding(0, n);
    constants.discountRounding(0, m);
    this.size = n + m + 1;
    this.entries = entries;
    this.constants = constants;
    this.costs = costs;
    this.curvatures = new Observations(diagonal, n, 0.5);
  }

  /** `ofRows` are the unknowns of the rows. */
  @inline
  rowLogarithm(ofRows: Reals, i: i32): f64 {
    const k = i - this.program.linear;
    return k < 0
      ? ofRows[i]
      : this.shares[k] * ofRows[this.ties[2 * k]] + (1 - this.shares[k]) * ofRows[this.ties[2 * k + 1]];
  }

  /** Adds to the unknowns behind row i, by their shares or by the squares of these. */
  @inline
  private addToRow(ofRows: Reals, i: i32, total: f64, isSquared: bool): void {
    const k = i - this.program.linear;
    if (k < 0) ofRows[i] = total;
    else {
      const share = this.shares[k],
        rest = 1 - share;
      ofRows[this.ties[2 * k]] += (isSquared ? share * share : share) * total;
      ofRows[this.ties[2 * k + 1]] += (isSquared ? rest * rest : rest) * total;
    }
  }

  /** One over the diagonal of the normal matrix, or 0. */
  writePreconditioner(result: Reals): void {
    const program = this.program,
      start = program.rows.start,
      index = program.rows.index,
      weights = this.entries.weights;
    result.clear(this.size);
    for (let i = 0, p = 0; i < program.m; i++) {
      let total = this.constants.weights[i];
      for (const end = start[i + 1]; p < end; p++) {
        total += weights[p];
        result[index[p]] += weights[p];
      }
      this.addToRow(result.from(program.n), i, total, true);
    }
    for (let j = 0; j < program.n; j++) {
      result[j] += this.costs.weights[j] + 4 * this.curvatures.weights[j];
      result[this.size - 1] += this.costs.weights[j] + this.curvatures.weights[j];
    }
    for (let k = 0; k < this.size; k++) if (result[k] > 0) result[k] = 1 / result[k];
  }

  gradient(u: Reals, result: Reals): void {
    this.sumPulls(u, true, result);
  }

  /** The normal matrix times u. */
  multiply(u: Reals, result: Reals): void {
    this.sumPulls(u, false, result);
  }

  @inline
  private sumPulls(u: Reals, hasData: bool, result: Reals): void {
    const n = this.program.n,
      start = this.program.rows.start,
      index = this.program.rows.index;
    const weights = this.entries.weights,
      logarithms = this.entries.logarithms,
      constants = this.constants;
    result.clear(this.size);
    for (let i = 0, p = 0, m = this.program.m; i < m; i++) {
      const own = this.rowLogarithm(u.from(n), i);
      let total = constants.weights[i] * (own + (hasData ? constants.logarithms[i] : 0));
      for (const end = start[i + 1]; p < end; p++) {
        const j = index[p],
          pull = weights[p] * (own + u[j] + (hasData ? logarithms[p] : 0));
        total += pull;
        result[j] += pull;
      }
      this.addToRow(result.from(n), i, total, false);
    }
    const costs = this.costs,
      curvatures = this.curvatures,
      objective = u[this.size - 1];
    let total: f64 = 0;
    for (let j = 0; j < n; j++) {
      const linear = costs.weights[j] * (u[j] + objective + (hasData ? costs.logarithms[j] : 0)),
        quadratic = curvatures.weights[j] * (2 * u[j] + objective + (hasData ? curvatures.logarithms[j] : 0));
      result[j] += linear + 2 * quadratic;
      total += linear + quadratic;
    }
    result[this.size - 1] = total;
  }

  /** The result is whether there were any. */
  discountOutliers(u: Reals): bool {
    const program = this.program,
      start = program.rows.start,
      index = program.rows.index,
      entries = this.entries,
      objective = u[this.size - 1];
    let count = 0;
    for (let i = 0, p = 0; i < program.m; i++) {
      const own = this.rowLogarithm(u.from(program.n), i);
      count += this.constants.discountOutlier(i, own, program.isSlack(i) ? HUGE : Infinity);
      for (const end = start[i + 1]; p < end; p++) count += entries.discountOutlier(p, own + u[index[p]], Infinity);
    }
    for (let j = 0; j < program.n; j++) {
      count += this.costs.discountOutlier(j, u[j] + objective, Infinity);
      count += this.curvatures.discountOutlier(j, 2 * u[j] + objective, Infinity);
    }
    return count > 0;
  }
}

/** Improves u by conjugate gradients, with the diagonal as preconditioner. `work` has room for four vectors. */
function descend(fit: LogarithmicFit, u: Reals, work: Reals): void {
  const size = fit.size,
    preconditioner = work,
    residual = work.from(size),
    direction = work.from(2 * size),
    other = work.from(3 * size);
  fit.writePreconditioner(preconditioner);
  fit.gradient(u, residual);
  direction.clear(size);
  for (let step = 0, energy = Infinity; step < MOST_STEPS; step++) {
    setProducts(other, residual, preconditioner, size);
    if (largest(other, size) <= SETTLED) return;
    const next = dot(other, residual, size);
    combine(direction, size, 1, other, next / energy, direction);
    energy = next;
    fit.multiply(direction, other);
    const length = energy / dot(direction, other, size);
    if (!isFinite(length)) return;
    addScaled(u, direction, size, -length);
    addScaled(residual, other, size, -length);
  }
}

/**
 * Writes the factors of the columns and the rows, and returns that of the objective. Each row of a curved cone has two
 * rows in `ties`, and in `shares` the share of the first.
 */
export function fitLogarithms(program: Program, ties: Ints, shares: Reals, columns: Reals, rows: Reals): f64 {
  const fit = new LogarithmicFit(program, ties, shares),
    u = zeros(fit.size),
    work = reals(4 * fit.size);
  descend(fit, u, work);
  for (let round = 0; round < MOST_REFITS && fit.discountOutliers(u); round++) descend(fit, u, work);
  for (let j = 0; j < program.n; j++) columns[j] = Math.exp(u[j]);
  for (let i = 0; i < program.m; i++) rows[i] = Math.exp(fit.rowLogarithm(u.from(program.n), i));
  return Math.exp(u[fit.size - 1]);
}
