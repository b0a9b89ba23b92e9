import type { Point } from "../canon/program.js";
import type { Written } from "./as-written.js";
import type { Optimality } from "./optimality.js";

export interface Verdict {
  readonly point: Point;
  readonly sizes: Float64Array;
  readonly primal: number;
  readonly dual: number;
  readonly gap: number;
  /** The worst of the three, with the margin on feasibility. The point is optimal if this is within the tolerance. */
  readonly worst: number;
  /** The same, but an objective that is plainly not zero is held to its own size, however small beside its terms. */
  readonly strict: number;
  readonly worstRow: number;
  readonly worstColumn: number;
  readonly worstConstraint: number;
}

/** Constraints must hold this much more closely than the tolerance, since a nearly degenerate model magnifies a violation. */
export const FEASIBILITY_MARGIN = 10;

/** A point can drift far along a direction that costs nothing, so large terms excuse only an error near their rounding. */
const CANCELLATION_MARGIN = 1e4;
/** An objective that is indistinguishable from zero is only final once it is this much smaller again than the tolerance asks. */
const ZERO_MARGIN = 1e6;

/** The objective must be right relative to itself or, if its terms cancel to about zero, relative to them. */
export function verdictOf(cone: Optimality, written?: Written): Verdict {
  const { objective, objectiveSize } = written ?? cone;
  const error = Math.max(cone.error, written?.error ?? 0);
  const share = (part: number, whole: number): number =>
    part === 0 ? 0 : Number.isFinite(part / whole) ? part / whole : Infinity;
  const ofItself = share(error, Math.abs(objective));
  const reach = error + Math.abs(objective);
  const ofTerms = Math.min(
    share(Math.max(reach, CANCELLATION_MARGIN * error), objectiveSize),
    share(reach, cone.objectiveFloor),
  );
  const primal = Math.max(cone.primal, written?.primal ?? 0);
  const gap = Math.min(ofItself, ofTerms);
  const isZero = Math.abs(objective) <= Math.max(10 * error, 8 * Number.EPSILON * objectiveSize);
  const { point, sizes, dual, worstRow, worstColumn } = cone;
  return {
    point,
    sizes,
    primal,
    dual,
    gap,
    worstRow,
    worstColumn,
    worst: Math.max(FEASIBILITY_MARGIN * primal, dual, gap),
    strict: Math.max(primal, dual, isZero ? Math.min(ofItself, ZERO_MARGIN * share(reach, objectiveSize)) : ofItself),
    worstConstraint: written && written.primal > cone.primal ? written.worstConstraint : -1,
  };
}
