import type { SparseQp } from "./structure.js";

export const [OFF, ON, OPEN] = [0, 1, 2];

/**
 * For each x, the convex envelope of what it costs by itself: 0 if its switch is off, and d·x² + charge + price if it is
 * on. That is the perspective d·x²/z with the best z. It is a line from 0 to a knee on each side, and the parabola beyond.
 */
export class Envelopes {
  /** The ends of the domain, the knees, and the slopes of the lines. A switch that is decided has its knees at 0. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  private readonly left: Float64Array;
  private readonly right: Float64Array;
  private readonly leftSlope: Float64Array;
  private readonly rightSlope: Float64Array;

  constructor(
    private readonly qp: SparseQp,
    readonly d: Float64Array,
  ) {
    [this.least, this.most, this.left, this.right, this.leftSlope, this.rightSlope] = Array.from(
      { length: 6 },
      () => new Float64Array(d.length),
    );
  }

  /** `price` is that of one more switch that is on. */
  set(states: Uint8Array, price: number): void {
    const { lower, upper, charges } = this.qp;
    const { d, least, most, left, right } = this;
    for (let j = 0; j < d.length; j++) {
      const charge = charges[j] + price;
      left[j] = right[j] = 0;
      least[j] = states[j] === OFF ? 0 : lower[j];
      most[j] = states[j] === OFF ? 0 : upper[j];
      if (states[j] !== OPEN) continue;
      const touch = Math.sqrt(Math.max(0, charge) / d[j]);
      if (upper[j] > 0) right[j] = Math.min(Math.max(touch, lower[j]), upper[j]);
      if (lower[j] < 0) left[j] = Math.max(Math.min(-touch, upper[j]), lower[j]);
      least[j] = Math.min(0, lower[j]);
      most[j] = Math.max(0, upper[j]);
      this.rightSlope[j] = d[j] * right[j] + charge / right[j];
      this.leftSlope[j] = d[j] * left[j] + charge / left[j];
    }
  }

  /** The knee whose line lies just to this side of x, or 0 if the parabola does. */
  kneeAt(j: number, x: number, side: number): number {
    const [left, right] = [this.left[j], this.right[j]];
    if (side > 0 ? x >= 0 && x < right : x > 0 && x <= right) return right;
    return (side > 0 ? x >= left && x < 0 : x > left && x <= 0) ? left : 0;
  }

  slope(j: number, x: number, side: number): number {
    if (side > 0 ? x >= this.most[j] : x <= this.least[j]) return side * Infinity;
    const knee = this.kneeAt(j, x, side);
    return knee > 0 ? this.rightSlope[j] : knee < 0 ? this.leftSlope[j] : 2 * this.d[j] * x;
  }

  /** The next point to this side of x at which the formula changes. */
  next(j: number, x: number, side: number): number {
    const [left, right] = [this.left[j], this.right[j]];
    if (side > 0) return left === right || x >= right ? this.most[j] : x < left ? left : x < 0 ? 0 : right;
    return left === right || x <= left ? this.least[j] : x > right ? right : x > 0 ? 0 : left;
  }

  isBreak(j: number, x: number): boolean {
    const [left, right] = [this.left[j], this.right[j]];
    return x === this.least[j] || x === this.most[j] || (left < right && (x === 0 || x === left || x === right));
  }

  /** The value of an open switch at x. */
  share(j: number, x: number): number {
    if (x === 0) return this.left[j] < this.right[j] ? 0 : 1;
    const knee = x > 0 ? this.right[j] : this.left[j];
    return Math.abs(x) < Math.abs(knee) ? x / knee : 1;
  }

  /** Whether the knee moves with the price, as it does unless a bound holds it. */
  isTangent(j: number, knee: number): boolean {
    return knee !== this.qp.lower[j] && knee !== this.qp.upper[j];
  }
}
