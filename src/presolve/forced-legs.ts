import type { ConeProgram } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";

const MOST_PASSES = 8;
const ROUNDING = 2 * Number.EPSILON;

/** A bound on a variable, with the rows that it follows from. */
interface Bound {
  readonly value: number;
  readonly row: number;
  readonly from: readonly Bound[];
}

function rowsBehind(bounds: readonly Bound[]): number[] {
  const seen = new Set(bounds);
  for (const { from } of seen) for (const bound of from) seen.add(bound);
  return [...seen].map(({ row }) => row);
}

/**
 * The legs of curved cones that the linear rows hold at 0, each with the rows that do so. Bounds are carried from row
 * to row, and every leg counts as a linear row too. Such a cone has no inside, and its dual is infinite.
 */
export function findForcedLegs({ rows: { start, index, values }, c, h, cones }: ConeProgram): Map<number, number[]> {
  const legs: number[] = [];
  forEachCone(cones, (cone, at) => cone.legs.forEach((leg) => legs.push(at + leg)));
  const [lower, upper] = [0, 1].map(() => new Array<Bound | undefined>(c.length));

  /** The most that sign·row can be, counting 0 for each variable that has no bound that way. */
  const mostOf = (i: number, sign: number): { most: number; size: number; used: (Bound | undefined)[] } => {
    let [most, size] = [sign * h[i], Math.abs(h[i])];
    const used = Array.from(index.subarray(start[i], start[i + 1]), (j, k) => {
      const weight = sign * values[start[i] + k];
      const bound = (weight > 0 ? upper : lower)[j];
      most += weight * (bound?.value ?? 0);
      size += Math.abs(weight * (bound?.value ?? 0));
      return bound;
    });
    return { most, size, used };
  };
  const tighten = (i: number, sign: number): void => {
    const { most, size, used } = mostOf(i, sign);
    const from = used.filter((bound) => bound !== undefined);
    used.forEach((own, k) => {
      if (from.length + (own ? 0 : 1) < used.length) return;
      const [j, weight] = [index[start[i] + k], sign * values[start[i] + k]];
      const value = (own?.value ?? 0) - (Math.abs(most) <= ROUNDING * size ? 0 : most) / weight;
      const side = weight > 0 ? lower : upper;
      if (!side[j] || weight * (value - side[j].value) > 0) side[j] = { value, row: i, from };
    });
  };
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    for (const i of legs) tighten(i, 1);
    for (let i = 0; i < cones.zero + cones.nonnegative; i++)
      for (const sign of i < cones.zero ? [1, -1] : [1]) tighten(i, sign);
  }

  const forced = new Map<number, number[]>();
  for (const i of legs) {
    const { most, size, used } = mostOf(i, 1);
    if (used.every((bound) => bound !== undefined) && Math.abs(most) <= ROUNDING * size)
      forced.set(i, rowsBehind(used));
  }
  return forced;
}
