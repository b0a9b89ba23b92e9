import type { ConeProgram } from "../canon/program.js";
import { forEachCone, intoCones, widenWithinCones, type Cones } from "../cones/product.js";
import { sameNumbers } from "../linalg/algebra.js";
import { dot } from "../linalg/vector.js";
import type { Frame } from "../presolve/frame/frame.js";
import { columnSums, ROUNDING, rowSums, sizesOf, weighed, worstShare } from "./residuals.js";

/**
 * A certificate's flaw is the relative change in the coefficients that would make it exact. No floor applies, so it
 * holds in any units. Its margin must also stand clear of rounding, and of that change.
 */
export interface Certificate {
  readonly vector: Float64Array;
  readonly flaw: number;
}

const LEAST_MARGIN = 1e-11;
const MARGIN_OVER_FLAW = 100;
/** Any real curvature along a ray, however slight, turns the objective round. So it may be no more than rounding. */
const CURVATURE_MARGIN = 1e5;
const UNSEEN_CURVATURE = 1e-11;

/** Whether a vector would leave a curved cone if the legs were shorter by a share. One on a flat face does not. */
function grazes(vector: Float64Array, cones: Cones, side: "primal" | "dual", share: number): boolean {
  const shortened = vector.slice();
  forEachCone(cones, ({ legs }, at) => legs.forEach((leg) => (shortened[at + leg] *= 1 - share)));
  const first = cones.zero + cones.nonnegative;
  return !sameNumbers(intoCones(shortened, cones, side).subarray(first), shortened.subarray(first));
}

/**
 * An error ε at the curved edge of a cone hides a sideways step of √ε, as (1, √ε) is within ε of ‖(x, y)‖ ≤ x. This is
 * how much such a step could change constants'vector, where `units` are the sizes of the largest entry in each place.
 */
function sideways(vector: Float64Array, units: Float64Array, constants: Float64Array, error: number): number {
  const used = units.map((unit, k) => (vector[k] === 0 ? 0 : unit));
  return Math.sqrt(error) * weighed(constants, used);
}

/** The same units, but at least what each variable would need to move a row of a curved cone by that cone's size. */
function unitsInCones({ rows, cones }: ConeProgram, coneSizes: Float64Array, given: Float64Array): Float64Array {
  const units = given.slice();
  for (let i = cones.zero + cones.nonnegative; i < coneSizes.length; i++)
    for (let p = rows.start[i]; p < rows.start[i + 1]; p++)
      units[rows.index[p]] = Math.max(units[rows.index[p]], coneSizes[i] / Math.abs(rows.values[p]));
  return units;
}

function judged(
  vector: Float64Array,
  share: number,
  constants: Float64Array,
  doubt: (error: number) => number,
): Certificate {
  const margin = -dot(constants, vector);
  const isClear =
    margin > Math.max(LEAST_MARGIN, MARGIN_OVER_FLAW * share) * weighed(constants, vector) &&
    margin > doubt(MARGIN_OVER_FLAW * Math.max(share, Number.EPSILON));
  return { vector, flaw: isClear ? share : Infinity };
}

/** If y is in the dual cones with G'y = 0 and h'y < 0, then y'(Gx + h) < 0 for every x, and no x is feasible. */
export function assessInfeasibility(frame: Frame, given: Float64Array, units?: Float64Array): Certificate {
  const { h, cones } = frame.program;
  const y = intoCones(given, cones, "dual");
  const share = worstShare(columnSums(frame.program, { y }, 0));
  // What the frame's origin took out of the constants is known only to rounding, and cancels only as well as G'y does.
  const rounding = frame.cancelled ? (ROUNDING + share) * weighed(frame.cancelled, y) : 0;
  const doubt = (error: number): number => {
    if (!units || !grazes(y, cones, "dual", error)) return rounding;
    const coneSizes = sizesOf(y);
    widenWithinCones(coneSizes, cones);
    return rounding + sideways(y, sizesOf(coneSizes, units), h, error);
  };
  return judged(y, share, h, doubt);
}

/** If Gd is in the cones with Pd = 0 and c'd < 0, then from any feasible point the objective falls for ever along d. */
export function assessRay({ uncentred: program }: Frame, d: Float64Array, units?: Float64Array): Certificate {
  const { c, cones } = program;
  const sizes = sizesOf(d);
  const rows = rowSums(program, d, sizes, 0);
  const inside = intoCones(rows.values, cones, "primal");
  inside.forEach((entry, i) => (rows.values[i] -= entry));
  widenWithinCones(rows.sizes, cones);
  const curvature = columnSums(program, { x: d }, 0);
  // Likewise a curvature ε stands for a residual √ε, which could turn round that share of the costs on its variables.
  const bentCosts = weighed(
    c,
    d.map((entry, j) => (curvature.sizes[j] > 0 ? entry : 0)),
  );
  const doubt = (error: number): number =>
    Math.sqrt(Math.max(error, UNSEEN_CURVATURE)) * bentCosts +
    (units && grazes(inside, cones, "primal", error)
      ? sideways(d, unitsInCones(program, rows.sizes, units), c, error)
      : 0);
  return judged(d, Math.max(worstShare(rows), CURVATURE_MARGIN * worstShare(curvature)), c, doubt);
}
