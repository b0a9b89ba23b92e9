import type { SweepRange } from "../types.js";

export const DEFAULT_STEPS = 20;

/** The value at a step, counted from 0. Fifteen digits give 0.03 where the arithmetic gives 0.030000000000000002. */
export function valueAtStep({ from, to, steps = DEFAULT_STEPS }: SweepRange, step: number): number {
  if (step === 0 || step === steps - 1) return step === 0 ? from : to;
  return Number(((from * (steps - 1 - step) + to * step) / (steps - 1)).toPrecision(15));
}
