import type { ConeProgram, Point } from "../canon/program.js";
import { largestSize } from "../linalg/vector.js";
import type { Proposal, Written } from "./as-written.js";
import type { Optimality } from "./optimality.js";
import { dataUncertainty } from "./uncertainty.js";

export interface Verdict {
  /** In the user's variables. */
  readonly point: Point;
  readonly sizes: Float64Array;
  /** The program's objective, with the constant of the model's. */
  readonly objective: number;
  readonly primal: number;
  readonly dual: number;
  readonly gap: number;
  /** The worst of the three, with the margin on feasibility. The point is optimal if this is within the tolerance. */
  readonly worst: number;
  /** The same, but an objective that is plainly not zero is held to its own size, however small that is. */
  readonly strict: number;
  readonly worstRow: number;
  readonly worstColumn: number;
  readonly worstConstraint: number;
  readonly evaluated?: Written["evaluated"];
}

/** Constraints must hold this much more closely than the tolerance, since a nearly degenerate model magnifies a violation. */
export const FEASIBILITY_MARGIN = 10;

/** An objective counts as zero only below this many tolerances, since its terms grow with any shift of a variable. */
const ZERO_SCALE = 1e-2;
/** A point can drift far along a direction that costs nothing, so large terms excuse only an error near their rounding. */
const CANCELLATION_MARGIN = 1e4;
/** An objective that is indistinguishable from zero is only final once it is this much smaller again than the tolerance asks. */
const ZERO_MARGIN = 1e6;
/** A sum of squares within this many times the uncertainty of its data is 0. */
const WITHIN_DATA = 64;

function share(part: number, whole: number): number {
  return part === 0 ? 0 : Number.isFinite(part / whole) ? part / whole : Infinity;
}

/** An objective must be right relative to itself, or else be zero both beside its terms and beside 1. */
function gapOf(objective: number, error: number, termsSize: number, { objectiveFloor }: Optimality): number {
  const reach = error + Math.abs(objective);
  const ofTerms = Math.min(
    share(Math.max(reach, CANCELLATION_MARGIN * error), termsSize),
    share(reach, objectiveFloor),
  );
  return Math.min(share(error, Math.abs(objective)), Math.max(ofTerms, share(reach, ZERO_SCALE)));
}

function strictGapOf(objective: number, error: number, termsSize: number): number {
  const ofItself = share(error, Math.abs(objective));
  const isZero = Math.abs(objective) <= Math.max(10 * error, 8 * Number.EPSILON * termsSize);
  return isZero ? Math.min(ofItself, ZERO_MARGIN * share(error + Math.abs(objective), termsSize)) : ofItself;
}

/** The objective is judged both with its constant and without, so that a constant never widens the tolerance. */
export function verdictOf(program: ConeProgram, { point, sizes, frame, cone }: Proposal, written?: Written): Verdict {
  const { objective, objectiveSize } = written ?? cone;
  const constant = written?.constant ?? 0;
  const error = Math.max(cone.error, written?.error ?? 0);
  const uncertainty = dataUncertainty(program, frame, point);
  const isZeroSquare =
    frame.separations.length === 0 &&
    Math.abs(objective + constant) + Math.abs(objective) + error < WITHIN_DATA * uncertainty &&
    largestSize(program.c) === 0;
  const ofBoth = (measure: (value: number, termsSize: number) => number): number =>
    isZeroSquare
      ? 0
      : Math.max(measure(objective, objectiveSize), measure(objective + constant, objectiveSize + Math.abs(constant)));
  const gap = ofBoth((value, termsSize) => gapOf(value, error + cone.rounding + uncertainty, termsSize, cone));
  const primal = Math.max(cone.primal, written?.primal ?? 0);
  const { dual, worstRow, worstColumn } = cone;
  return {
    point,
    sizes,
    objective: objective + constant + (constant !== 0 && objective === cone.objective ? cone.remainder : 0),
    primal,
    dual,
    gap,
    worstRow,
    worstColumn,
    worst: Math.max(FEASIBILITY_MARGIN * primal, dual, gap),
    strict: Math.max(
      primal,
      dual,
      gap,
      ofBoth((value, termsSize) => strictGapOf(value, error, termsSize)),
    ),
    worstConstraint: written && written.primal > cone.primal ? written.worstConstraint : -1,
    evaluated: written?.evaluated,
  };
}
