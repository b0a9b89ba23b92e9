import type { ConeProgram, Point } from "../canon/program.js";
import { sameCones } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import type { Setting } from "./attempts.js";
import { clearedDual, type Judge } from "./judge.js";
import type { Outcome, Plan } from "./plan.js";
import { feasibilityProgram, recessionProgram, supportProgram } from "./side-programs.js";
import { unitsOf } from "./stages.js";

/** Solves a program in the service of another, on that one's budget. */
export type SideSolve = (program: ConeProgram, options?: Partial<Plan>) => Promise<Outcome>;

const SUPPORT_LEVEL = 1e-7;

/** A certificate that is only approached, as it can be with curved cones, is often exact on the rows that it really uses. */
export async function seekCertificate(judge: Judge, setting: Setting, point: Point, solve: SideSolve): Promise<void> {
  const { stages } = setting;
  const { program, back } = supportProgram(stages.steps.program, clearedDual(stages, point, SUPPORT_LEVEL));
  if (sameCones(program.cones, stages.steps.program.cones)) return;
  const outcome = await solve(program, { isProbe: true });
  if (outcome.status === "infeasible") judge.offerReducedCertificate(setting, back(outcome.certificate));
}

export async function seekRay(judge: Judge, setting: Setting, solve: SideSolve): Promise<void> {
  const outcome = await solve(recessionProgram(setting.frame.uncentred));
  if (!("best" in outcome) || !outcome.best) return;
  const { verdict, stages, scaled } = outcome.best;
  judge.offerRay(setting, verdict.point.x, unitsOf(stages, largestSize(scaled.x), 0).x);
}

/** The constraints alone, still checked as they were written. */
export function seekFeasiblePoint(program: ConeProgram, { asWritten }: Plan, solve: SideSolve): Promise<Outcome> {
  return solve(feasibilityProgram(program), {
    asWritten: asWritten && ((proposal) => ({ ...asWritten(proposal), objective: 0, constant: 0, error: 0 })),
  });
}
