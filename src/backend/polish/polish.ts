import type { ConeProgram, Point } from "../../canon/program.js";
import { SECOND_ORDER } from "../../cones/second-order.js";
import { Newton, type PolishCache } from "./newton.js";

export type { PolishCache };

/** When Newton steps are given up. */
export interface Persistence {
  /** How many steps may fail to improve on the best so far, while the active set finds its place. */
  readonly patience: number;
  /** An improvement leaves less than this share of the residual. */
  readonly progress?: number;
  readonly mostSteps?: number;
  /** A residual this many times the starting point shows that the active equations have no solution. */
  readonly runaway?: number;
}

export interface PolishOptions extends Persistence {
  readonly cache: PolishCache;
  readonly shouldStop: () => boolean;
}

export interface Polished {
  readonly point: Point;
  readonly steps: number;
  /** As a share of the point's size. */
  readonly residual: number;
}

/** Residuals at this share of the point's size are rounding. */
const ROUNDING = 4e-15;

/** Whether complementarity can be linearized in every cone of a scaled program. */
export function canPolish({ cones }: ConeProgram): boolean {
  return cones.curved.every((cone) => cone.boundary || cone.family === SECOND_ORDER);
}

/**
 * Newton steps on the active constraints, from a point near the solution of a scaled program. The result, if any step
 * worked, is the best that was reached; the caller keeps it only if the check improves.
 */
export function polish(
  program: ConeProgram,
  start: Point,
  { cache, shouldStop, patience, progress = 0.5, mostSteps = 15, runaway = Infinity }: PolishOptions,
): Polished | undefined {
  if (!canPolish(program)) return undefined;
  const newton = new Newton(program, cache, shouldStop);
  try {
    newton.start(start);
    const first = newton.measure();
    let best: Omit<Polished, "steps"> | undefined;
    let [lowest, setbacks, steps] = [Infinity, 0, 0];
    while (steps < mostSteps && setbacks <= patience && !shouldStop() && newton.advance()) {
      steps += 1;
      const { residual, size } = newton.measure();
      if (!(residual < lowest / 2) && lowest < 1e3 * ROUNDING * size) setbacks = Infinity;
      else if (!(residual < progress * lowest)) setbacks += 1;
      if (residual < lowest) [best, lowest] = [{ point: newton.point(), residual: residual / size }, residual];
      if (!(residual > ROUNDING * size) || residual > runaway * (first.residual + first.size)) break;
    }
    return best && { ...best, steps };
  } finally {
    newton.release();
  }
}
