export const DEFAULT_GAP = 1e-4;

/**
 * A difference below this share of the objective's terms is no gap. Large terms that cancel must not widen that, so
 * past a size of 10 it grows only as the rounding of doubles does.
 */
const NEGLIGIBLE = 1e-9;
const ROUNDING = 1e-13;

/** The objective takes only the values offset + k·step, for whole k. */
export interface Lattice {
  readonly step: number;
  readonly offset: number;
}

/** The best feasible point so far, of a problem that is minimized. */
export class Incumbent {
  x?: Float64Array;
  value: number = Infinity;
  /** How often it has changed. */
  count: number = 0;
  onChange?: () => void;
  /** The least size that the terms of the objective are taken to have, which matters where they are all 0 at the optimum. */
  scale: number = 0;
  private size: number = 0;

  constructor(
    readonly gap: number = DEFAULT_GAP,
    private readonly lattice?: Lattice,
  ) {}

  /** Takes a point that has been checked, if it is better. `size` is that of the terms that add up to its value. */
  offer(x: Float64Array, value: number, size: number = Math.abs(value)): boolean {
    if (!(value < this.value)) return false;
    [this.x, this.value, this.size] = [x, value, size];
    this.count += 1;
    this.onChange?.();
    return true;
  }

  /** Sets `scale` from the least cost of moving a variable by its unit. */
  noteCosts(least: number): void {
    this.scale = 0.01 * Math.min(1, least);
  }

  get rounding(): number {
    const size = Math.max(this.size, this.scale);
    return NEGLIGIBLE * Math.min(size, 10) + ROUNDING * size;
  }

  /** A node whose bound is at least this is within the gap. Its bound still counts in the result. */
  get cutoff(): number {
    if (!this.x) return Infinity;
    return Math.min(this.limit, this.value - Math.max(0.99 * this.gap * Math.abs(this.value), this.rounding));
  }

  /** No point with an objective above this is better, so such points may be cut off without a trace. */
  get limit(): number {
    return this.lattice && this.x ? this.value - 0.99 * this.lattice.step : this.value;
  }

  isWithinGap(bound: number): boolean {
    return bound >= this.value - (this.x ? Math.max(this.gap * Math.abs(this.value), this.rounding) : 0);
  }

  /** The least value at or above a bound that the objective can take. */
  roundUp(bound: number): number {
    if (!this.lattice || !Number.isFinite(bound)) return bound;
    const { step, offset } = this.lattice;
    return Math.max(bound, offset + step * Math.ceil((bound - offset) / step - 0.005));
  }
}
