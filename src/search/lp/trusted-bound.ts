import type { Vertex } from "./vertex.js";

/** The rounding in a sum, as a share of its terms. */
const ROUNDING = 4 * Number.EPSILON;
/**
 * A reduced cost on a column that has no bound to weigh it by must be 0. It counts as that if it is below this share
 * of its terms, and is then charged as if the column could move ten times its size.
 */
const NEGLIGIBLE = 1e-9;
/**
 * A multiplier below this may be noise in place of 0, which no other term cancels. Any multipliers give a true bound, so
 * such ones are dropped for a second try. One that a small cost or a small entry needs then leaves its reason to move.
 */
const NOISE = 1e-10;
const REACH = 10;

/**
 * A bound from any multipliers y, however inexact (Neumaier and Shcherbina): c'x = y'Ax + (c − A'y)'x, and each term
 * is bounded by the row's or the column's own bounds. Without costs, a bound above 0 shows that there is no point.
 */
export class TrustedBound {
  /** c − A'y */
  readonly reduced: Float64Array;
  private readonly sizes: Float64Array;
  private total: number = 0;
  private size: number = 0;

  constructor(private readonly vertex: Vertex) {
    [this.reduced, this.sizes] = [0, 1].map(() => new Float64Array(vertex.size));
  }

  ofDuals(): number {
    const { cost, dual } = this.vertex;
    return this.weigh(dual, 1, () => {
      this.reduced.set(cost);
      for (let j = 0; j < cost.length; j++) this.sizes[j] = Math.abs(cost[j]);
    });
  }

  /** The multipliers are `sign` on one constraint and −sign·weights on those that are held. */
  provesInfeasible(constraint: number, sign: number, weights: Float64Array): boolean {
    const bound = this.weigh(weights, -sign, () => {
      this.reduced.fill(0);
      this.sizes.fill(0);
      this.addRow(constraint, sign);
    });
    return bound > 1e-11 * this.size;
  }

  /** `begin` puts in what the rows that are held, times sign·weights, are taken from. */
  private weigh(weights: Float64Array, sign: number, begin: () => void, least: number = 0): number {
    const { held, size } = this.vertex;
    this.total = this.size = 0;
    begin();
    for (let place = 0; place < size; place++)
      if (!(Math.abs(weights[place]) <= least)) this.addRow(held[place], sign * weights[place]);
    const bound = this.finish();
    return bound === -Infinity && least === 0 ? this.weigh(weights, sign, begin, NOISE) : bound;
  }

  private addRow(k: number, y: number): void {
    const { size, lower, upper, rows } = this.vertex;
    if (k < size) return;
    const bound = y > 0 ? lower[k] : upper[k];
    if (!Number.isFinite(bound)) return;
    this.total += y * bound;
    this.size += Math.abs(y * bound);
    const { reduced, sizes } = this;
    const { start, index, values } = rows;
    for (let p = start[k - size], end = start[k - size + 1]; p < end; p++) {
      reduced[index[p]] -= y * values[p];
      sizes[index[p]] += Math.abs(y * values[p]);
    }
  }

  private finish(): number {
    const { size, lower, upper, value } = this.vertex;
    const { reduced, sizes } = this;
    for (let j = 0; j < size; j++) {
      const rate = reduced[j];
      const bound = rate > 0 ? lower[j] : upper[j];
      if (rate === 0) continue;
      if (Number.isFinite(bound)) {
        this.total += rate * bound;
        this.size += sizes[j] * Math.abs(bound);
      } else if (Math.abs(rate) <= NEGLIGIBLE * sizes[j]) {
        this.total -= Math.abs(rate) * REACH * (1 + Math.abs(value[j]));
        reduced[j] = 0;
      } else return -Infinity;
    }
    const bound = this.total - ROUNDING * this.size;
    return Number.isNaN(bound) ? -Infinity : bound;
  }
}
