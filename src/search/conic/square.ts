import { combine, valueAt } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { rowOf, type LinearRow } from "../box.js";

/** u² ≤ 2ab with a, b ≥ 0: the cone in three dimensions that every second-order cone is taken apart into. */
export interface Square {
  readonly u: Affine;
  readonly a: Affine;
  readonly b: Affine;
  /** A typical size of u/b, and the least and the most that it can be. */
  readonly typical: number;
  readonly range: readonly [number, number];
  /** If u/b takes only the values of its constant plus whole multiples of this. */
  readonly step?: number;
}

/** The two values of u/b between which a cut runs: a tangent has them equal, and whole numbers allow the chord between neighbours. */
function endsAt({ u, step }: Square, ratio: number): [number, number] {
  if (!step) return [ratio, ratio];
  const below = u.constant + step * Math.floor((ratio - u.constant) / step);
  return [below, below + step];
}

/** (u − r₁b)(u − r₂b) ≥ 0, and so 2a ≥ (r₁ + r₂)u − r₁r₂b. It holds whatever the ratio is. */
export function cutAt(square: Square, ratio: number): LinearRow {
  const [r1, r2] = endsAt(square, ratio);
  return rowOf(combine([square.a, square.u, square.b], [2, -(r1 + r2), r1 * r2]), 0, Infinity);
}

/** How far from typical a ratio may be while b is nearly 0. */
const STEEPEST = 1e3;

/** The ratio of the cut that best cuts a point off. Where b is too small to divide by, it is that of the nearest point of the cone. */
export function ratioAt({ u, a, b, typical, range }: Square, x: Float64Array): number {
  const [top, bottom] = [valueAt(u, x), valueAt(b, x)];
  let ratio = top / bottom;
  if (
    b.columns.length > 0 &&
    !(bottom > 0 && ratio >= range[0] && ratio <= range[1] && Math.abs(ratio) < 4 * typical)
  ) {
    const tilt = (2 * valueAt(a, x)) / typical - typical * bottom;
    const length = Math.hypot(tilt, 2 * top);
    const nearest = typical * (tilt > 0 ? (length + tilt) / (2 * top) : (2 * top) / (length - tilt));
    ratio = Math.max(-STEEPEST * typical, Math.min(STEEPEST * typical, nearest));
  }
  ratio = Math.max(range[0], Math.min(range[1], ratio));
  return Math.abs(ratio) > 1e-7 * typical ? ratio : 0;
}

/** What the cut at a ratio asks of 2a at a point. */
export function demandAt(square: Square, ratio: number, x: Float64Array): number {
  const [r1, r2] = endsAt(square, ratio);
  return (r1 + r2) * valueAt(square.u, x) - r1 * r2 * valueAt(square.b, x);
}
