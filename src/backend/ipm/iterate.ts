import { Region } from "../../linalg/heap.js";
import type { ScsPoint, ScsProblem } from "../problem.js";
import { Engine, type InteriorCache, type InteriorOptions, type Measures } from "./engine.js";
import { Progress } from "./progress.js";
import { pose } from "./recast/form.js";

export type { InteriorCache };

const MAX_ITERATIONS = 200;

export interface Iterate extends Measures {
  readonly iteration: number;
  /** Fresh copies, divided by τ; certificates are the same arrays, up to scale. Call it before the next iterate. */
  point(): ScsPoint;
  /** The same without new arrays, so the next call overwrites it. */
  borrowPoint(): ScsPoint;
}

/**
 * A primal-dual interior-point method, for a problem that is already equilibrated. It yields each iterate, the first
 * included, and claims nothing: the caller judges them, and may break out at any time. Left alone it goes on until
 * rounding stops its progress, so the last iterate need not be the best.
 */
export function* iterateInterior(problem: ScsProblem, options: InteriorOptions = {}): Generator<Iterate, void> {
  const region = new Region();
  try {
    const posed = pose(problem, options.form);
    const engine = new Engine(region, posed.problem, options);
    const progress = new Progress();
    const point = (): ScsPoint => {
      // It is about to be checked, and the check can use the room.
      engine.rest();
      return posed.back(engine.point());
    };
    let lent: ScsPoint | undefined;
    const borrowPoint = (): ScsPoint => posed.back((lent = engine.point(lent)));
    for (let iteration = 0; ; iteration++) {
      const measures = engine.measure();
      const { primalResidual, dualResidual, gap, complementarity } = measures;
      if (!Number.isFinite(primalResidual + dualResidual + gap + complementarity)) return;
      yield { iteration, point, borrowPoint, ...posed.read(measures) };
      if (iteration === MAX_ITERATIONS || progress.isOver(measures)) return;
      if (options.shouldStop?.() || !engine.advance()) return;
    }
  } finally {
    region.release();
  }
}
