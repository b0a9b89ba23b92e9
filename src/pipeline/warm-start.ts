import { canPolish, polish, type Persistence } from "../backend/polish/polish.js";
import { slackAt, type ConeProgram } from "../canon/program.js";
import { sameCones } from "../cones/product.js";
import { sameMatrix } from "../linalg/algebra.js";
import { plainFrame } from "../presolve/frame/frame.js";
import type { Budget } from "./budget.js";
import { Engines } from "./engines.js";
import { audit, Judge, type Candidate } from "./judge.js";
import type { Plan } from "./plan.js";
import { unitFreeScaling, withScaling, type Reduced } from "./stages.js";

/** An older scaling is trusted only with an answer that is exact to near rounding. */
const TRUSTED = 1e-10;
/** Steps that end with a larger residual have not converged, and their point is not worth a check. */
const HOPELESS = 1e-8;
/** While the active set grows or shrinks along a horizon, the residual falls slowly but steadily. */
const FROM_AFAR: Persistence = { patience: 4, progress: 0.98, mostSteps: 25, runaway: 1e4 };

/** After a small change in the data, Newton steps from the last solution reach the new one without an engine. */
export function startFromPrevious(
  program: ConeProgram,
  reduced: Reduced,
  plan: Plan,
  budget: Budget,
): Candidate | undefined {
  const { previous, solver, clock, tolerance } = plan;
  if (!previous || clock.isOver() || (solver !== "auto" && solver !== previous.engine)) return undefined;
  if (!canPolish(previous.stages.scaled.program)) return undefined;
  if (previous.frame.origin || previous.frame.separations.length > 0) return undefined;
  const [before, now] = [previous.stages.steps.program, reduced.steps.program];
  if (before.c.length !== now.c.length || !sameCones(before.cones, now.cones)) return undefined;
  const isNear = sameMatrix(before.rows, now.rows) && sameMatrix(before.P, now.P);
  const stages = withScaling(reduced, isNear ? previous.stages.scaled.scaling : unitFreeScaling(now));
  const { x, y } = stages.scaled.forward(previous.stages.scaled.back(previous.scaled, 1));
  const start = { x, y, s: slackAt(stages.scaled.program, x) };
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
