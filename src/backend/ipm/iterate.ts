import { scaled } from "../../linalg/vector.js";
import type { ScsPoint, ScsProblem } from "../problem.js";
import { conesOf } from "./cones/product.js";
import { Residuals, Variables, type Measures } from "./embedding.js";
import type { InteriorCache } from "./kkt-pattern.js";
import { Kkt } from "./kkt.js";
import { Progress } from "./progress.js";
import { Scaling } from "./scaling.js";
import { start } from "./start.js";
import { Stepper } from "./stepper.js";

export type { InteriorCache };

const MAX_ITERATIONS = 200;

export interface Iterate extends Measures {
  readonly iteration: number;
  /** Fresh copies, divided by τ; certificates are the same arrays, up to scale. Call it before the next iterate. */
  point(): ScsPoint;
}

export interface InteriorOptions {
  readonly cache?: InteriorCache;
  readonly shouldStop?: () => boolean;
}

function dehomogenize({ x, z, s, tau }: Variables): ScsPoint {
  return { x: scaled(x, 1 / tau), y: scaled(z, 1 / tau), s: scaled(s, 1 / tau) };
}

/**
 * A primal-dual interior-point method, for a problem that is already equilibrated. It yields each iterate, the first
 * included, and claims nothing: the caller judges them, and may break out at any time. Left alone it goes on until
 * rounding stops its progress, so the last iterate need not be the best.
 */
export function* iterateInterior(problem: ScsProblem, options: InteriorOptions = {}): Generator<Iterate, void> {
  const { cache = {}, shouldStop } = options;
  const cones = conesOf(problem.cones);
  const scaling = new Scaling(problem.cones, problem.b.length);
  const variables = new Variables(problem);
  const residuals = new Residuals(problem);
  const progress = new Progress();
  const point = (): ScsPoint => dehomogenize(variables);
  const kkt = new Kkt(problem, scaling, cache, shouldStop);
  try {
    const stepper = new Stepper(problem, cones, kkt, scaling, variables, residuals);
    start(problem, cones, kkt, variables);
    for (let iteration = 0; ; iteration++) {
      const measures = residuals.update(variables);
      if (!Number.isFinite(measures.primalResidual + measures.dualResidual + measures.gap)) return;
      yield { ...measures, iteration, point };
      if (iteration === MAX_ITERATIONS || progress.isOver(measures, residuals.complementarity)) return;
      if (shouldStop?.() || !stepper.advance()) return;
    }
  } finally {
    kkt.dispose();
  }
}
