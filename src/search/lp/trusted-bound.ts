import type { Vertex } from "./vertex.js";

/** The rounding in a sum, as a share of its terms. */
const ROUNDING = 4 * Number.EPSILON;
/**
 * A reduced cost on a column that has no bound to weigh it by must be 0. It counts as that if it is below this share
 * of its terms, and is then charged as if the column could move ten times its size. Each multiplier is uncertain by
 * that share of `NOISE` too, but a small entry of a row or a small cost is data, and stays a reason to move.
 */
const NEGLIGIBLE = 1e-9;
const NOISE = 0.1;
const REACH = 10;

/**
 * A bound from any multipliers y, however inexact (Neumaier and Shcherbina): c'x = y'Ax + (c − A'y)'x, and each term
 * is bounded by the row's or the column's own bounds. Without costs, a bound above 0 shows that there is no point.
 */
export class TrustedBound {
  /** c − A'y */
  readonly reduced: Float64Array;
  private readonly sizes: Float64Array;
  /** The size of each column's entries in the rows that are weighed. */
  private readonly entries: Float64Array;
  private total: number = 0;
  private size: number = 0;

  constructor(private readonly vertex: Vertex) {
    [this.reduced, this.sizes, this.entries] = [0, 1, 2].map(() => new Float64Array(vertex.size));
  }

  ofDuals(): number {
    const { cost, held, dual, size } = this.vertex;
    this.reduced.set(cost);
    this.entries.fill(0);
    for (let j = 0; j < size; j++) this.sizes[j] = Math.abs(cost[j]);
    this.total = this.size = 0;
    for (let place = 0; place < size; place++) this.addRow(held[place], dual[place]);
    return this.finish();
  }

  /** The multipliers are `sign` on one constraint and −sign·weights on those that are held. */
  provesInfeasible(constraint: number, sign: number, weights: Float64Array): boolean {
    const { held, size } = this.vertex;
    this.reduced.fill(0);
    this.sizes.fill(0);
    this.entries.fill(0);
    this.total = this.size = 0;
    this.addRow(constraint, sign);
    for (let place = 0; place < size; place++) this.addRow(held[place], -sign * weights[place]);
    return this.finish() > 1e-11 * this.size;
  }

  private addRow(k: number, given: number): void {
    const { size, lower, upper, rows } = this.vertex;
    if (k < size) return;
    const bound = given > 0 ? lower[k] : upper[k];
    const y = Number.isFinite(bound) ? given : 0;
    if (y !== 0) {
      this.total += y * bound;
      this.size += Math.abs(y * bound);
    }
    const { reduced, sizes, entries } = this;
    const { start, index, values } = rows;
    for (let p = start[k - size], end = start[k - size + 1]; p < end; p++) {
      reduced[index[p]] -= y * values[p];
      sizes[index[p]] += Math.abs(y * values[p]);
      entries[index[p]] += Math.abs(values[p]);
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
      } else if (Math.abs(rate) <= NEGLIGIBLE * (sizes[j] + NOISE * this.entries[j])) {
        this.total -= Math.abs(rate) * REACH * (1 + Math.abs(value[j]));
        reduced[j] = 0;
      } else return -Infinity;
    }
    const bound = this.total - ROUNDING * this.size;
    return Number.isNaN(bound) ? -Infinity : bound;
  }
}
