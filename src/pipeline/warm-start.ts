import { canPolish, polish, type Persistence } from "../backend/polish/polish.js";
import { chain, type ConeProgram, type Step } from "../canon/program.js";
import { sameCones } from "../cones/product.js";
import { sameMatrix } from "../linalg/algebra.js";
import { plainFrame } from "../presolve/frame/frame.js";
import { audit } from "./audit.js";
import type { Budget } from "./budget.js";
import { Engines } from "./engines.js";
import { Judge, type Candidate } from "./judge.js";
import type { Plan } from "./plan.js";
import { unitFreeScaling, withScaling, type Reduced, type Stages } from "./stages.js";

/** An older scaling is trusted only with an answer that is exact to near rounding. */
const TRUSTED = 1e-10;
/** Steps that end with a larger residual have not converged, and their point is not worth a check. */
const HOPELESS = 1e-8;
/** While the active set grows or shrinks along a horizon, the residual falls slowly but steadily. */
const FROM_AFAR: Persistence = { patience: 4, progress: 0.98, mostSteps: 25, runaway: 1e4 };

function sameMatrices(a: ConeProgram, b: ConeProgram): boolean {
  return sameMatrix(a.rows, b.rows) && sameMatrix(a.P, b.P) && (a.cones === b.cones || sameCones(a.cones, b.cones));
}

/** The scaled matrices stay, with the constants of the repeated `steps`. */
function scaledAsBefore({ scaled: before, units }: Stages, steps: Step): Stages {
  const { c, h, offset } = steps.program;
  const { columns, objective } = before.scaling;
  const costs = new Float64Array(c.length);
  for (let j = 0; j < c.length; j++) costs[j] = c[j] * columns[j] * objective;
  const constants = before.forward({ x: c, y: h, s: h }).s;
  const scaled = { ...before, program: { ...before.program, c: costs, h: constants, offset: objective * offset } };
  return { steps, scaled, all: chain(steps, scaled), units };
}

/** Stages in which the last point has a place. While the matrices stay, so do the decisions of presolve and the scaling. */
function stagesAfter({ frame, stages }: Candidate, program: ConeProgram, reduce: () => Reduced): Stages | undefined {
  const steps = sameMatrices(frame.program, program) ? stages.steps.repeat?.(program) : undefined;
  if (steps) return scaledAsBefore(stages, steps);
  const reduced = reduce();
  const [before, now] = [stages.steps.program, reduced.steps.program];
  if (sameMatrices(before, now)) return withScaling(reduced, stages.scaled.scaling);
  const fits = before.c.length === now.c.length && sameCones(before.cones, now.cones);
  return fits ? withScaling(reduced, unitFreeScaling(now)) : undefined;
}

/** After a small change in the data, Newton steps from the last solution reach the new one without an engine. */
export function startFromPrevious(
  program: ConeProgram,
  reduce: () => Reduced,
  plan: Plan,
  budget: Budget,
): Candidate | undefined {
  const { previous, solver, clock, tolerance } = plan;
  if (!previous || clock.isOver() || (solver !== "auto" && solver !== previous.engine)) return undefined;
  if (!canPolish(previous.stages.scaled.program)) return undefined;
  if (previous.frame.origin || previous.frame.separations.length > 0) return undefined;
  const stages = stagesAfter(previous, program, reduce);
  if (!stages) return undefined;
  const { scaled } = previous.stages;
  const isScaledAlike = stages.scaled.scaling === scaled.scaling;
  // With the old slacks, the first step is taken on the old active set.
  const start = isScaledAlike ? previous.scaled : stages.scaled.forward(scaled.back(previous.scaled, 1));
  const options = { cache: plan.caches.polish, shouldStop: clock.isOver, ...FROM_AFAR };
  const polished = polish(stages.scaled.program, start, options);
  if (!polished || !(polished.residual <= HOPELESS)) return undefined;
  const judge = new Judge(program, plan);
  const setting = { frame: plainFrame(program), stages };
  new Engines(judge, plan, budget).offerPolished(setting, polished.point, previous.engine);
  const { best } = judge;
  if (
    !best ||
    best !== judge.claim ||
    best.verdict.strict > Math.min(tolerance, TRUSTED) ||
    audit(best, tolerance, stages)
  )
    return undefined;
  budget.countIterations(polished.steps);
  return best;
}
