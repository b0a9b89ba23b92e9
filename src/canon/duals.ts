import type { Lowered, Side } from "./lower.js";
import type { Point } from "./program.js";

/** The multiplier λ of g(x) ≤ 0 as written; see `Reduction`. At the tip of a cone it is infinite, unless it is 0. */
export function multiplierOf(
  { reduction: { kind, handle, weight, legs } }: Side,
  { rowOf }: Lowered,
  { y, s }: Point,
): number {
  const row = rowOf(handle);
  if (kind !== "ball" && kind !== "cone") return y[row] / weight;
  const [force, size] = legs.length === 1 ? [y[row], s[row]] : [y[row] + y[row + 1], s[row] + s[row + 1]];
  return force === 0 ? 0 : force / (2 * size);
}
