import type { Affine } from "../../../ir/model.js";

export type Interval = readonly [lower: number, upper: number];

export const EVERYTHING: Interval = [-Infinity, Infinity];

/** An infinite end is never reached, so 0 times it is 0. */
export function times(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

export function productOf([a, b]: Interval, [c, d]: Interval): Interval {
  const [ac, ad, bc, bd] = [times(a, c), times(a, d), times(b, c), times(b, d)];
  return [Math.min(ac, ad, bc, bd), Math.max(ac, ad, bc, bd)];
}

export function squareOf([lower, upper]: Interval): Interval {
  return [Math.max(lower, -upper, 0) ** 2, Math.max(-lower, upper) ** 2];
}

export function sumOf(parts: readonly Interval[]): Interval {
  return parts.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
}

export function rangeOfForm({ columns, weights, constant }: Affine, rangeOf: (column: number) => Interval): Interval {
  let [lower, upper] = [constant, constant];
  for (let k = 0; k < columns.length; k++) {
    const range = rangeOf(columns[k]);
    lower += times(weights[k], range[weights[k] > 0 ? 0 : 1]);
    upper += times(weights[k], range[weights[k] > 0 ? 1 : 0]);
  }
  return [lower, upper];
}
