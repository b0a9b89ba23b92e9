import type { ConeProgram } from "../canon/program.js";
import { intoCones, widenWithinCones } from "../cones/product.js";
import { dot } from "../linalg/vector.js";
import { addCurvature, rowSums, sizesOf, subtractForces, sumsFrom, weighed, worstShare } from "./residuals.js";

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

function judged(vector: Float64Array, share: number, constants: Float64Array): Certificate {
  const margin = -dot(constants, vector) / weighed(constants, vector);
  return { vector, flaw: margin > Math.max(LEAST_MARGIN, MARGIN_OVER_FLAW * share) ? share : Infinity };
}

/** If y is in the dual cones with G'y = 0 and h'y < 0, then y'(Gx + h) < 0 for every x, and no x is feasible. */
export function assessInfeasibility({ rows, c, h, cones }: ConeProgram, given: Float64Array): Certificate {
  const y = intoCones(given, cones, "dual");
  return judged(y, worstShare(subtractForces(sumsFrom(c, 0), rows, y, sizesOf(y))).share, h);
}

/** If Gd is in the cones with Pd = 0 and c'd < 0, then from any feasible point the objective falls for ever along d. */
export function assessRay(program: ConeProgram, d: Float64Array): Certificate {
  const sizes = sizesOf(d);
  const rows = rowSums(program, d, sizes, 0);
  intoCones(rows.values, program.cones, "primal").forEach((inside, i) => (rows.values[i] -= inside));
  widenWithinCones(rows.sizes, program.cones);
  const curvature = addCurvature(sumsFrom(program.c, 0), program.P, d, sizes);
  return judged(d, Math.max(worstShare(rows).share, worstShare(curvature).share), program.c);
}
