import type { ConeProgram, Point } from "../../canon/program.js";
import { largestSize } from "../../linalg/vector.js";
import { findActiveSet, hasActiveSet } from "./active-set.js";
import { newtonStep, stationarity, type PolishCache } from "./newton-step.js";

export type { PolishCache };

export interface PolishOptions {
  readonly cache: PolishCache;
  readonly shouldStop: () => boolean;
  /** How many steps may fail to improve on the best so far, while the active set finds its place. */
  readonly patience: number;
}

const MOST_STEPS = 15;
/** Residuals at this share of the point's size are rounding. */
const ROUNDING = 4e-15;

/**
 * Newton steps on the active constraints, from a point near the solution of a scaled program. The result, if any step
 * worked, is the best that was reached; the caller keeps it only if the check improves.
 */
export function polish(
  program: ConeProgram,
  start: Point,
  { cache, shouldStop, patience }: PolishOptions,
): { point: Point; steps: number } | undefined {
  if (!hasActiveSet(program)) return undefined;
  let active = findActiveSet(program, start);
  let best: Point | undefined;
  let [lowest, setbacks, steps] = [Infinity, 0, 0];
  while (steps < MOST_STEPS && setbacks <= patience && !shouldStop()) {
    const next = newtonStep(program, active, cache, shouldStop);
    if (!next) break;
    steps += 1;
    active = findActiveSet(program, next);
    const { point } = active;
    const size = Math.max(largestSize(point.x), largestSize(point.y), Number.MIN_VALUE);
    const residual = Math.max(active.distance, largestSize(stationarity(program, point)));
    if (!(residual < lowest / 2)) setbacks += lowest < 1e3 * ROUNDING * size ? Infinity : 1;
    if (residual < lowest) [best, lowest] = [point, residual];
    if (!(residual > ROUNDING * size)) break;
  }
  return best && { point: best, steps };
}
