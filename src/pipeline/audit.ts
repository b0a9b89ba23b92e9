import type { Sizes } from "../canon/program.js";
import { largestSize } from "../linalg/vector.js";
import { uncentre } from "../presolve/frame/frame.js";
import type { Separation } from "../presolve/frame/separation.js";
import { auditInfeasibility, auditOptimum, auditRay, findHindrance } from "../verify/hidden-directions.js";
import { FAILS, type Claim } from "./judge.js";
import { unitsOf, type Stages } from "./stages.js";

function largestShare(values: Float64Array, units: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) if (units[k] > 0) largest = Math.max(largest, Math.abs(values[k]) / units[k]);
  return largest;
}

function auditIn(stages: Stages, claim: Claim, tolerance: number): Separation | undefined {
  const { frame } = claim;
  const unitsWith = (y: Float64Array, most: number): Sizes => {
    const units = unitsOf(stages, 1, Math.min(most, largestShare(y, stages.units().y)) || 1);
    // The change of variables is made only where Ω is well conditioned.
    for (const j of stages.change?.ellipsoid.columns ?? []) units.x[j] = 0;
    return units;
  };
  if (claim.status === "unbounded") return auditRay(frame.uncentred, claim.vector, stages.units());
  if (claim.status !== "optimal")
    return auditInfeasibility(frame.uncentred, claim.vector, unitsWith(claim.vector, Infinity));
  const { point, objective } = claim.cone;
  if (largestSize(point.y) === 0 && frame.program.P.values.length === 0) return undefined;
  const [uncentred, units] = [{ ...point, x: uncentre(frame, point.x) }, unitsWith(point.y, 1)];
  if (claim.grade === FAILS) return findHindrance(frame.uncentred, units, uncentred);
  const allowed = (tolerance / 4) * Math.min(Math.abs(objective), Math.abs(claim.verdict.objective));
  return auditOptimum(frame.uncentred, uncentred, units, allowed);
}

/**
 * The last part of the check, made once for a claim that would stand: the separation under which it fails, if any.
 * A scaling that follows a wrong point can hide a direction, so the rows are weighed by the `first` scaling as well.
 */
export function audit(claim: Claim, tolerance: number, first: Stages): Separation | undefined {
  return (
    auditIn(first, claim, tolerance) ?? (claim.stages === first ? undefined : auditIn(claim.stages, claim, tolerance))
  );
}
