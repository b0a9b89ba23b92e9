import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { forEachCone, intoCones, widenWithinCones } from "../cones/product.js";
import { dot } from "../linalg/vector.js";
import type { Frame } from "../presolve/frame/frame.js";
import { trustedFloors } from "./floors.js";
import {
  addCurvature,
  beyondRounding,
  rowSums,
  scaleOfViolation,
  sizesOf,
  subtractForces,
  sumsFrom,
  weighed,
  worstShare,
  type Sums,
} from "./residuals.js";

/** How well a point meets the optimality conditions of a program. */
export interface Optimality {
  /** The point, with s and y in their cones. */
  readonly point: Point;
  /** The size of each variable, never below its floor. */
  readonly sizes: Float64Array;
  /** Below these, a dual is noise. Without them, every dual that is not 0 is real. */
  readonly dualFloors?: Float64Array;
  /** What the violation of each row is measured against. */
  readonly rowScales: Float64Array;
  /** The worst residual of a row and of a column, each relative to its own scale. */
  readonly primal: number;
  readonly dual: number;
  readonly worstRow: number;
  readonly worstColumn: number;
  readonly objective: number;
  /** The size of the objective's terms, and what it would be with each variable at its floor. */
  readonly objectiveSize: number;
  readonly objectiveFloor: number;
  /** To first order, the objective is within `error` of the optimum, give or take the `rounding` of these very sums. */
  readonly error: number;
  readonly rounding: number;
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

/** The violations of the rows and their scales, which are the same wherever the frame has its origin. */
function violations({ program: { cones }, cancelled }: Frame, residuals: Sums, s: Float64Array): Sums {
  const [values, sizes, own] = [residuals.values.slice(), residuals.sizes.slice(), sizesOf(s)];
  if (cancelled) for (let i = 0; i < sizes.length; i++) sizes[i] += cancelled[i];
  widenWithinCones(sizes, cones);
  widenWithinCones(own, cones);
  for (let i = 0; i < sizes.length; i++) {
    values[i] = beyondRounding(values[i], sizes[i]);
    sizes[i] = scaleOfViolation(sizes[i], own[i]);
  }
  return { values, sizes };
}

/**
 * With residuals r = Gx + h − s and d = Px + c − G'y, the objective is within y's + |y|'|r| + |d|'|x − x*| of the
 * optimum x*. The size of x stands for its distance from x*, which is fair unless nearly dependent columns hide a
 * direction or the point runs away. Both are looked for before a claim is made.
 */
export function assessOptimality(frame: Frame, given: Point, proposedFloors?: Sizes): Optimality {
  const { program } = frame;
  const { P, c, cones } = program;
  const { x } = given;
  const floors = proposedFloors && trustedFloors(program, given, proposedFloors);
  const sizes = sizesOf(x, floors?.x);
  const rows = rowSums(program, x, sizes, 1);
  const claimed = given.s.slice();
  claimed.set(rows.values.subarray(0, cones.zero + cones.nonnegative));
  const [s, y] = [intoCones(claimed, cones, "primal"), intoCones(given.y, cones, "dual")];
  for (let i = 0; i < s.length; i++) rows.values[i] -= s[i];
  const violated = violations(frame, rows, s);

  const columns = addCurvature(sumsFrom(c, 1), P, x, sizes);
  const objective = program.offset + (dot(c, x) + dot(columns.values, x)) / 2;
  const objectiveSize = Math.abs(program.offset) + weighed(columns.sizes, sizes);
  const objectiveFloor = floors ? weighed(columns.sizes, floors.x) : 0;
  const rounding = Number.EPSILON * (weighed(y, rows.sizes) + weighed(columns.sizes, x));
  const forces = sizesOf(y, floors?.y);
  // An entry of a dual matrix may change by a share of its two diagonal entries.
  forEachCone(cones, (cone, at) => cone.order !== undefined && cone.widen(forces, at));
  subtractForces(columns, program.rows, y, forces);
  const [primal, dual] = [worstShare(violated), worstShare(columns)];
  // Near the origin of a centred frame, x says nothing of how far there is to go.
  const distances = frame.origin ? sizes : x;
  const error = complementarity(program, s, y) + weighed(y, rows.values) + weighed(columns.values, distances);
  return {
    point: { x, y, s },
    sizes,
    dualFloors: floors?.y,
    rowScales: violated.sizes,
    primal: primal.share,
    dual: dual.share,
    worstRow: primal.place,
    worstColumn: dual.place,
    objective,
    objectiveSize,
    objectiveFloor,
    error: Number.isNaN(error) ? Infinity : error,
    rounding,
  };
}
