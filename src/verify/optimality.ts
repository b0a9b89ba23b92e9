import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { forEachCone, intoCones, widenWithinCones } from "../cones/product.js";
import { dot } from "../linalg/vector.js";
import { trustedFloors } from "./floors.js";
import { addCurvature, rowSums, sizesOf, subtractForces, sumsFrom, weighed, worstShare } from "./residuals.js";

/** How well a point meets the optimality conditions of a program. */
export interface Optimality {
  /** The point, with s and y in their cones. */
  readonly point: Point;
  /** The size of each variable, never below its floor. */
  readonly sizes: Float64Array;
  /** The worst residual of a row and of a column, each relative to the size of its own parts. */
  readonly primal: number;
  readonly dual: number;
  readonly worstRow: number;
  readonly worstColumn: number;
  readonly objective: number;
  /** The size of the objective's terms, and what it would be with each variable at its floor. */
  readonly objectiveSize: number;
  readonly objectiveFloor: number;
  /** To first order, the objective is within this of the optimum. */
  readonly error: number;
}

function complementarity({ cones }: ConeProgram, s: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = cones.zero; i < cones.zero + cones.nonnegative; i++) total += s[i] * y[i];
  forEachCone(cones, (_, start, end) => {
    let product = 0;
    for (let i = start; i < end; i++) product += s[i] * y[i];
    total += Math.abs(product);
  });
  return total;
}

/**
 * With residuals r = Gx + h − s and d = Px + c − G'y, the objective is within y's + |y|'|r| + |d|'|x| of the optimum:
 * each violation is weighed by its dual.
 */
export function assessOptimality(program: ConeProgram, given: Point, proposedFloors?: Sizes): Optimality {
  const { P, c, cones } = program;
  const { x } = given;
  const floors = proposedFloors && trustedFloors(program, given, proposedFloors);
  const sizes = sizesOf(x, floors?.x);
  const rows = rowSums(program, x, sizes, 1);
  const claimed = given.s.slice();
  claimed.set(rows.values.subarray(0, cones.zero + cones.nonnegative));
  const [s, y] = [intoCones(claimed, cones, "primal"), intoCones(given.y, cones, "dual")];
  for (let i = 0; i < s.length; i++) rows.values[i] -= s[i];
  widenWithinCones(rows.sizes, cones);

  const columns = addCurvature(sumsFrom(c, 1), P, x, sizes);
  const objective = program.offset + (dot(c, x) + dot(columns.values, x)) / 2;
  const objectiveSize = Math.abs(program.offset) + weighed(columns.sizes, sizes);
  const objectiveFloor = floors ? weighed(columns.sizes, floors.x) : 0;
  subtractForces(columns, program.rows, y, sizesOf(y, floors?.y));
  const [primal, dual] = [worstShare(rows), worstShare(columns)];
  const error = complementarity(program, s, y) + weighed(y, rows.values) + weighed(columns.values, x);
  return {
    point: { x, y, s },
    sizes,
    primal: primal.share,
    dual: dual.share,
    worstRow: primal.place,
    worstColumn: dual.place,
    objective,
    objectiveSize,
    objectiveFloor,
    error: Number.isNaN(error) ? Infinity : error,
  };
}
