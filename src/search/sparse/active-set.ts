import { activityOf } from "../box.js";
import type { Envelopes } from "./envelopes.js";
import type { SparseQp } from "./structure.js";

/** How much stiffer than the quadratic the penalty on a row is. */
const STIFFNESS = 1e5;
const MOST_RELEASED = 8;

/**
 * Minimizes x'(Q − D)x + c'x plus the envelopes, by Newton steps on the entries that are not held at a kink. The rows are
 * an augmented Lagrangian, so any point can start it. Few entries are free, so each step factors a small matrix anew.
 */
export class ActiveSet {
  readonly x: Float64Array;
  /** The multipliers of the rows, and 2(Q − D)x + c − A'y. */
  readonly y: Float64Array;
  readonly gradient: Float64Array;
  /** x'(Q − D)x */
  curved: number = 0;
  iterations: number = 0;
  private readonly H: Float64Array;
  private readonly dense: Float64Array[];
  private readonly penalties: Float64Array;
  /** For each entry, 0 if it is held, or the side on which its envelope is read. For each row, the bound that it presses on. */
  private readonly sides: Int8Array;
  private readonly pressed: Int8Array;
  private readonly shifted: Float64Array;
  private readonly anchors: Float64Array;
  private readonly free: Int32Array;
  private count: number = 0;
  private readonly factor: Float64Array;
  private readonly step: Float64Array;

  constructor(
    private readonly qp: SparseQp,
    private readonly envelopes: Envelopes,
  ) {
    const { Q, rows } = qp;
    const n = Q.rows;
    this.H = Q.values.map((entry) => 2 * entry);
    envelopes.d.forEach((entry, j) => (this.H[j * n + j] -= 2 * entry));
    this.dense = rows.map(({ columns, weights }) => {
      const row = new Float64Array(n);
      for (let k = 0; k < columns.length; k++) row[columns[k]] = weights[k];
      return row;
    });
    this.penalties = Float64Array.from(
      this.dense,
      (row) => STIFFNESS / row.reduce((sum, entry, j) => sum + entry ** 2 / Q.values[j * n + j], 0),
    );
    [this.x, this.gradient, this.step] = [0, 1, 2].map(() => new Float64Array(n));
    [this.y, this.shifted, this.anchors] = [0, 1, 2].map(() => new Float64Array(rows.length));
    [this.sides, this.pressed, this.free, this.factor] = [
      new Int8Array(n),
      new Int8Array(rows.length),
      new Int32Array(n),
      new Float64Array(n * n),
    ];
  }

  /** Goes on from x and y, and leaves better ones. Nothing rests on their being exact. */
  run(): void {
    const { x, sides, envelopes } = this;
    for (let j = 0; j < x.length; j++) {
      x[j] = Math.min(Math.max(x[j], envelopes.least[j]), envelopes.most[j]);
      sides[j] = envelopes.isBreak(j, x[j]) ? 0 : 1;
    }
    this.anchors.set(this.y);
    this.evaluate(true);
    for (let steps = 0; steps < 50 + 3 * x.length && this.solve(); steps++) {
      const isFull = this.advance();
      const hasChanged = this.evaluate(isFull);
      if (isFull && !this.release() && !hasChanged) return;
    }
    this.evaluate(true);
  }

  /** How fast the sum of the open switches falls as their price rises. */
  elasticity(price: number): number {
    const { x, free, count, step, envelopes, sides } = this;
    let rate = 0;
    for (let a = 0; a < count; a++) {
      const j = free[a];
      const knee = envelopes.kneeAt(j, x[j], sides[j]);
      step[a] = knee === 0 ? 0 : 1 / knee;
      if (knee !== 0 && envelopes.isTangent(j, knee)) rate += x[j] / knee / (2 * (this.qp.charges[j] + price));
    }
    this.forward();
    for (let a = 0; a < count; a++) rate += step[a] * step[a];
    return rate;
  }

  /** Finds the gradient. If it `decides` which rows press, it says whether that has changed. */
  private evaluate(decides: boolean): boolean {
    const { x, y, gradient, H, pressed, shifted, penalties, dense } = this;
    const n = x.length;
    gradient.fill(0);
    for (let j = 0; j < n; j++) {
      const value = x[j];
      if (value !== 0) for (let i = 0, p = j * n; i < n; i++, p++) gradient[i] += H[p] * value;
    }
    this.curved = 0;
    for (let j = 0; j < n; j++) {
      this.curved += (x[j] * gradient[j]) / 2;
      gradient[j] += this.qp.c[j];
    }
    let hasChanged = false;
    this.qp.rows.forEach((row, i) => {
      const value = (shifted[i] = activityOf(row, x) - this.anchors[i] / penalties[i]);
      const side = value <= row.lower ? -1 : value >= row.upper || row.lower === row.upper ? 1 : 0;
      if (decides && side !== pressed[i]) [pressed[i], hasChanged] = [side, hasChanged || row.lower < row.upper];
      y[i] = pressed[i] === 0 ? 0 : penalties[i] * ((pressed[i] < 0 ? row.lower : row.upper) - value);
      if (y[i] !== 0) for (let j = 0, line = dense[i], weight = y[i]; j < n; j++) gradient[j] -= weight * line[j];
    });
    return hasChanged;
  }

  /** Frees the held entries that would gain most by moving. */
  private release(): boolean {
    const { x, sides, gradient, envelopes, H } = this;
    const found: { j: number; side: number; gain: number }[] = [];
    for (let j = 0; j < x.length; j++) {
      if (sides[j] !== 0 || envelopes.least[j] === envelopes.most[j]) continue;
      const side = gradient[j] + envelopes.slope(j, x[j], 1) < 0 ? 1 : -1;
      const descent = -side * (gradient[j] + envelopes.slope(j, x[j], side));
      if (descent > 1e-9 * Math.abs(gradient[j]))
        found.push({ j, side, gain: (descent * descent) / H[j * x.length + j] });
    }
    if (found.length > MOST_RELEASED) found.sort((a, b) => b.gain - a.gain).length = MOST_RELEASED;
    for (const { j, side } of found) sides[j] = side;
    return found.length > 0;
  }

  /** The Newton step on the free entries, by Cholesky's method. */
  private solve(): boolean {
    const { x, sides, free, factor, step, H, envelopes, gradient, dense, pressed, penalties } = this;
    const n = x.length;
    let count = 0;
    for (let j = 0; j < n; j++) if (sides[j] !== 0) free[count++] = j;
    this.count = count;
    this.iterations += 1;
    for (let a = 0; a < count; a++) {
      const [j, row] = [free[a], a * count];
      for (let b = 0; b <= a; b++) factor[row + b] = H[j * n + free[b]];
      for (let i = 0; i < dense.length; i++) {
        const [line, weight] = [dense[i], pressed[i] === 0 ? 0 : penalties[i] * dense[i][j]];
        if (weight !== 0) for (let b = 0; b <= a; b++) factor[row + b] += weight * line[free[b]];
      }
      if (envelopes.kneeAt(j, x[j], sides[j]) === 0) factor[row + a] += 2 * envelopes.d[j];
      for (let b = 0, other = 0; b <= a; b++, other += count) {
        let value = factor[row + b];
        for (let k = 0; k < b; k++) value -= factor[row + k] * factor[other + k];
        factor[row + b] = b < a ? value / factor[other + b] : Math.sqrt(value);
      }
      step[a] = -gradient[j] - envelopes.slope(j, x[j], sides[j]);
      if (!(factor[row + a] > 0) || !Number.isFinite(step[a])) return false;
    }
    this.forward();
    for (let a = count - 1; a >= 0; a--) {
      const value = (step[a] /= factor[a * count + a]);
      for (let b = 0; b < a; b++) step[b] -= factor[a * count + b] * value;
    }
    return true;
  }

  private forward(): void {
    const { factor, step, count } = this;
    for (let a = 0; a < count; a++) {
      let value = step[a];
      for (let b = 0; b < a; b++) value -= factor[a * count + b] * step[b];
      step[a] = value / factor[a * count + a];
    }
  }

  /** Takes the step as far as the first change of formula, and says whether that was all of it. */
  private advance(): boolean {
    const { x, sides, free, count, step, envelopes, pressed, shifted, dense } = this;
    let [length, blocking, row] = [1, -1, -1];
    for (let a = 0; a < count; a++) {
      const j = free[a];
      if (step[a] * sides[j] < 0 && envelopes.isBreak(j, x[j])) [sides[j], length] = [0, 0];
      const reach = (envelopes.next(j, x[j], step[a]) - x[j]) / step[a];
      if (step[a] !== 0 && reach < length) [length, blocking] = [reach, a];
    }
    if (
      length === 0 &&
      (blocking < 0 || envelopes.next(free[blocking], x[free[blocking]], step[blocking]) !== x[free[blocking]])
    )
      return false;
    let towards = 0;
    this.qp.rows.forEach(({ lower, upper }, i) => {
      let rate = 0;
      for (let a = 0; a < count && pressed[i] === 0; a++) rate += dense[i][free[a]] * step[a];
      const reach = Math.max(0, ((rate > 0 ? upper : lower) - shifted[i]) / rate);
      if (rate !== 0 && reach < length) [length, row, towards] = [reach, i, Math.sign(rate)];
    });
    if (row >= 0) pressed[row] = towards;
    for (let a = 0; a < count; a++) {
      if (step[a] === 0) continue;
      const [j, side] = [free[a], step[a] > 0 ? 1 : -1];
      const [end, moved] = [envelopes.next(j, x[j], side), x[j] + length * step[a]];
      const hasArrived = (a === blocking && row < 0) || side * (moved - end) >= 0;
      x[j] = hasArrived ? end : moved;
      const isKink = hasArrived && (end === 0 || !envelopes.isTangent(j, end));
      if (hasArrived || length > 0) sides[j] = isKink ? 0 : side;
    }
    return length === 1;
  }
}
