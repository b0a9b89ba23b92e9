import { Reals, reals, record } from "../../linalg/assembly/memory";
import { addScaled } from "../../linalg/assembly/vector";
import { Program } from "../../presolve/assembly/program";
import { beyondRounding, ROUNDING, scaleOfViolation } from "./rules";
import { flooredSizes, rowSums, shareAt, sizesOf, Sums, weighed, worstPlace } from "./sums";

/** The optimality conditions at a point. The host reads the first fields in this order, and describes them in ../optimality.ts. */
@unmanaged
export class Conditions {
  primal: f64;
  dual: f64;
  objective: f64;
  objectiveSize: f64;
  objectiveFloor: f64;
  error: f64;
  rounding: f64;
  worstRow: i32;
  worstColumn: i32;
  sizes: Reals;
  /** For each row: the size of its terms, that of its slack, and that of its dual. The host widens them within cones. */
  rowScales: Reals;
  own: Reals;
  forces: Reals;
  x: Reals;
  y: Reals;
  s: Reals;
  rows: Sums;
  columns: Sums;
  /** In a centred frame, how much larger the terms of each row are than at the point itself. */
  detours: Reals | null;
}

/** In the order of the entries, so that equal terms of opposite signs leave 0. */
function product(a: Reals, b: Reals, count: i32): f64 {
  let total: f64 = 0;
  for (let k = 0; k < count; k++) total += a[k] * b[k];
  return total;
}

function complementarity(program: Program, s: Reals, y: Reals): f64 {
  let total = product(s.from(program.zero), y.from(program.zero), program.linear - program.zero);
  for (let k = 0; k < program.cones; k++) {
    const first = program.coneStart[k];
    total += abs(product(s.from(first), y.from(first), program.coneStart[k + 1] - first));
  }
  return total;
}

/** A row's own terms are at most 2|G||x| + |s| at the uncentred x. The rest is the way out to the origin and back. */
function detoursOf(program: Program, result: Conditions, origin: Reals, xFloors: Reals): Reals {
  const point = reals(program.n).assign(origin, program.n);
  addScaled(point, result.x, program.n, 1);
  const detours = rowSums(program, point, flooredSizes(point, xFloors, program.n), 0).sizes;
  for (let i = 0; i < program.m; i++) detours[i] = max(0, result.rowScales[i] - 2 * detours[i] - result.own[i]);
  return detours;
}

/**
 * The first half of the check, for a point whose s and y are in the curved cones. This puts them in the linear ones.
 * `cancelled` is what the frame's `origin` took out of each row.
 */
export function sumConditions(
  program: Program,
  x: Reals,
  y: Reals,
  s: Reals,
  xFloors: Reals,
  yFloors: Reals,
  origin: Reals | null,
  cancelled: Reals,
): Conditions {
  const n = program.n,
    m = program.m,
    result = record<Conditions>();
  const sizes = flooredSizes(x, xFloors, n),
    rows = rowSums(program, x, sizes, 1),
    columns = new Sums(program.c, n, 1).addCurvature(program.P, x, sizes);
  s.clear(program.zero);
  for (let i = program.zero; i < program.linear; i++) {
    s[i] = rows.values[i] < 0 ? 0 : rows.values[i];
    if (y[i] < 0) y[i] = 0;
  }
  addScaled(rows.values, s, m, -1);
  result.objective = (product(program.c, x, n) + product(columns.values, x, n)) / 2;
  result.objectiveSize = weighed(columns.sizes, sizes, n);
  result.objectiveFloor = weighed(columns.sizes, xFloors, n);
  result.rounding = f64.EPSILON * (weighed(y, rows.sizes, m) + weighed(columns.sizes, x, n));
  result.sizes = sizes;
  result.rowScales = reals(m).assign(rows.sizes, m);
  if (origin !== null) addScaled(result.rowScales, cancelled, m, 1);
  result.own = sizesOf(s, m);
  result.forces = flooredSizes(y, yFloors, m);
  result.x = x;
  result.y = y;
  result.s = s;
  result.rows = rows;
  result.columns = columns;
  if (origin !== null) result.detours = detoursOf(program, result, origin, xFloors);
  return result;
}

/** The second half. The violations of the rows and their scales are the same wherever the frame has its origin. */
export function concludeConditions(program: Program, result: Conditions): void {
  const n = program.n,
    m = program.m,
    y = result.y,
    residuals = result.rows.values,
    scales = result.rowScales;
  const columns = result.columns.subtractForces(program.rows, y, result.forces),
    violations = result.own,
    detours = result.detours;
  for (let i = 0; i < m; i++) {
    const termsSize = scales[i];
    scales[i] = scaleOfViolation(termsSize, result.own[i]);
    violations[i] = beyondRounding(residuals[i], termsSize);
    // Digits that only the frame has lost excuse nothing, and may hide a violation.
    if (detours !== null) violations[i] += ROUNDING * detours[i];
  }
  result.worstRow = worstPlace(violations, scales, m);
  result.primal = shareAt(violations, scales, result.worstRow);
  result.worstColumn = worstPlace(columns.values, columns.sizes, n);
  result.dual = shareAt(columns.values, columns.sizes, result.worstColumn);
  // Near the origin of a centred frame, x says nothing of how far there is to go.
  const distances = detours !== null ? result.sizes : result.x,
    error = complementarity(program, result.s, y) + weighed(y, residuals, m) + weighed(columns.values, distances, n);
  result.error = isNaN(error) ? Infinity : error;
}
