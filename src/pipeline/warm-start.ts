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

/** After a small change in the data, Newton steps from the last solution reach the new one without an engine. */
export function startFromPrevious(
  program: ConeProgram,
  reduced: Reduced,
  plan: Plan,
  budget: Budget,
): Candidate | undefined {
  const { previous, solver, clock, tolerance } = plan;
  if (!previous || clock.isOver() || (solver !== "auto" && solver !== previous.engine)) return undefined;
  if (previous.frame.origin || previous.frame.separations.length > 0) return undefined;
  const [before, now] = [previous.stages.steps.program, reduced.steps.program];
  if (before.c.length !== now.c.length || !sameCones(before.cones, now.cones)) return undefined;
  const isNear = sameMatrix(before.rows, now.rows) && sameMatrix(before.P, now.P);
  const stages = withScaling(reduced, isNear ? previous.stages.scaled.scaling : unitFreeScaling(now));
  const { x, y } = stages.scaled.forward(previous.stages.scaled.back(previous.scaled, 1));
  const start = { x, y, s: slackAt(stages.scaled.program, x) };
  const judge = new Judge(program, plan);
  const steps = new Engines(judge, plan, budget).polish(
    { frame: plainFrame(program), stages },
    start,
    previous.engine,
    2,
  );
  const { best } = judge;
  if (
    !best ||
    best !== judge.claim ||
    best.verdict.strict > Math.min(tolerance, TRUSTED) ||
    audit(best, tolerance, stages)
  )
    return undefined;
  budget.countIterations(steps);
  return best;
}
