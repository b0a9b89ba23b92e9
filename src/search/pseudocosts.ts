import type { Node, Split } from "./tree.js";

/** A column whose gains have been seen this often in each direction is no longer probed. */
const RELIABLE = 2;
/** Probing ends after this many candidates in a row have failed to beat the best. */
const LOOKAHEAD = 6;

/** Bounds one child roughly: what the relaxation is worth there, and what can be trusted. */
export type Probe = (split: Split, isUp: boolean) => { readonly value: number; readonly bound: number };

/** How far the bound has risen for each unit by which a column was moved, down and up. */
export class Pseudocosts {
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  private total: number = 0;
  private count: number = 0;

  constructor(size: number) {
    [this.sums, this.counts] = [new Float64Array(2 * size), new Int32Array(2 * size)];
  }

  /** Learns from the bound of a node. */
  learn({ origin }: Pick<Node<unknown>, "origin">, bound: number): void {
    if (origin) this.record(origin.split, origin.isUp, bound - origin.from);
  }

  /**
   * Reliability branching (Achterberg, Koch and Martin): the largest product of the two gains, which are estimated
   * where they are known and probed where they are not. `value` is the node's own, and no gain counts past `cutoff`.
   */
  choose(candidates: readonly Split[], value: number, cutoff: number, probe?: Probe): Split {
    const least = 1e-6 * (this.total / this.count || 1);
    const scoreOf = (down: number, up: number): number => Math.max(down, least) * Math.max(up, least);
    const ranked = candidates
      .map((split) => ({ split, score: scoreOf(this.estimate(split, false), this.estimate(split, true)) }))
      .sort((a, b) => b.score - a.score);
    if (!probe || ranked.length === 1) return ranked[0].split;
    let best = { split: ranked[0].split, score: -1 };
    for (let k = 0, idle = 0; k < ranked.length && idle < LOOKAHEAD; k++) {
      let { split, score } = ranked[k];
      if (Math.min(this.counts[2 * split.column], this.counts[2 * split.column + 1]) < RELIABLE) {
        const [down, up] = [probe(split, false), probe(split, true)];
        this.record(split, false, Math.min(down.value, cutoff) - value);
        this.record(split, true, Math.min(up.value, cutoff) - value);
        split = { ...split, bounds: [down.bound, up.bound] };
        if (Math.max(down.bound, up.bound) >= cutoff) return split;
        score = scoreOf(down.value - value, up.value - value);
      }
      if (score > best.score) [best, idle] = [{ split, score }, 0];
      else idle += 1;
    }
    return best.split;
  }

  private estimate(split: Split, isUp: boolean): number {
    const key = 2 * split.column + (isUp ? 1 : 0);
    const rate = this.counts[key] > 0 ? this.sums[key] / this.counts[key] : this.total / this.count || 1;
    return rate * distanceOf(split, isUp);
  }

  private record(split: Split, isUp: boolean, gain: number): void {
    if (!Number.isFinite(gain)) return;
    const [key, rate] = [2 * split.column + (isUp ? 1 : 0), Math.max(0, gain) / distanceOf(split, isUp)];
    this.sums[key] += rate;
    this.counts[key] += 1;
    this.total += rate;
    this.count += 1;
  }
}

/** A split that hardly moves the value, as one of a continuous column, is learnt by its whole gain. */
function distanceOf({ value, down, up }: Split, isUp: boolean): number {
  const [below, above] = [value - down, up - value];
  return Math.min(below, above) < 1e-4 ? 0.5 : isUp ? above : below;
}
