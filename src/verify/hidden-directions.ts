import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { widenWithinCones } from "../cones/product.js";
import { emptyMatrix } from "../linalg/algebra.js";
import { dot } from "../linalg/vector.js";
import { findDependences, type Dependence } from "../presolve/frame/dependence.js";
import type { Relation } from "../presolve/frame/orthogonalize.js";
import { separate, type Separation } from "../presolve/frame/separation.js";
import { addCurvature, rowSums, sizesOf, subtractForces, sumsFrom, weighed, type Sums } from "./residuals.js";

/*
 * The residuals of a claim are measured column by column. That shows nothing along a combination of columns that nearly
 * cancels on the rows that the claim rests on, and the true answer may lie any distance away along it. So each claim is
 * audited: such combinations are sought, and it must hold along them too. An audit returns the separation of those
 * along which it fails, if there are any. `units` are typical sizes, and 0 for what need not be looked at.
 */

/** A dual below this share of a typical one does not bind, and one above that holds its variables in place. */
const BINDING = 1e-6;
const HOLDING = 1e-3;
/** The relative change in the duals by which a slope may be balanced. It changes the objective to second order. */
const BALANCED = 1e-4;
/** A slope is not known to better than this share of the forces that cancel in it. */
const UNKNOWN = 1e-15;
/** Below this share, a relation is a likely reason why an engine fails, or finds a ray that is not there. */
const HINDERING = 1e-5;

function withoutCosts(program: ConeProgram): ConeProgram {
  return { ...program, c: new Float64Array(program.c.length) };
}

function separateFailing(
  program: ConeProgram,
  dependences: readonly Dependence[],
  holds: (relation: Relation, columns: readonly number[]) => boolean,
): Separation | undefined {
  const failing = dependences.filter(({ relations, columns }) => !relations.every((one) => holds(one, columns)));
  return failing.length > 0 ? separate(program, failing) : undefined;
}

/** The variable of a row that is a bound, or −1. */
function boundedBy({ rows: { start, index }, cones }: ConeProgram, i: number): number {
  return i < cones.zero + cones.nonnegative && start[i + 1] === start[i] + 1 ? index[start[i]] : -1;
}

function bindingDependences(program: ConeProgram, { x, y }: Sizes, units: Sizes, equalities: number): Dependence[] {
  const forces = sizesOf(y);
  widenWithinCones(forces, program.cones);
  const shared = { x: units.x.slice(), y: units.y.slice() };
  for (let i = 0; i < y.length; i++) {
    if (i >= equalities && !(forces[i] > BINDING * units.y[i])) shared.y[i] = 0;
    if (!(forces[i] > HOLDING * units.y[i])) forces[i] = 0;
    else if (units.y[i] > 0 && boundedBy(program, i) >= 0) shared.x[boundedBy(program, i)] = 0;
  }
  const pulls = x.map((entry, j) => (Math.abs(entry) > HOLDING * units.x[j] ? Math.abs(entry) : 0));
  return findDependences(program, { shared, alone: { x: pulls, y: forces } });
}

/** The slope along a relation, how much of it is unknown, and the size of the forces that do not cancel along it. */
function slopeAlong({ weights, share }: Relation, columns: readonly number[], { values, sizes }: Sums): number[] {
  const [residuals, forces] = [values, sizes].map((all) => Float64Array.from(columns, (j) => all[j]));
  const cancelled = weighed(weights, forces);
  return [dot(weights, residuals), UNKNOWN * cancelled, share * cancelled];
}

/** How far each variable can fall and rise before it meets a bound. */
function roomWithinBounds(program: ConeProgram, s: Float64Array): [fall: Float64Array, rise: Float64Array] {
  const [fall, rise] = [0, 1].map(() => new Float64Array(program.c.length).fill(Infinity));
  for (let i = program.cones.zero; i < s.length; i++) {
    const j = boundedBy(program, i);
    const weight = program.rows.values[program.rows.start[i]];
    const room = weight > 0 ? fall : rise;
    if (j >= 0) room[j] = Math.min(room[j], s[i] / Math.abs(weight));
  }
  return [fall, rise];
}

/** Along each relation, the slope must be balanced, or else the bounds must stop it before it gains `allowed` (Jansson). */
export function auditOptimum(
  program: ConeProgram,
  point: Point,
  units: Sizes,
  allowed: number,
): Separation | undefined {
  const { x, y, s } = point;
  const dependences = bindingDependences(program, point, units, program.cones.zero);
  if (dependences.length === 0) return undefined;
  const gradient = addCurvature(sumsFrom(program.c, 1), program.P, x, sizesOf(x));
  const residuals = subtractForces(gradient, program.rows, y, sizesOf(y));
  const [fall, rise] = roomWithinBounds(program, s);
  return separateFailing(program, dependences, (relation, columns) => {
    const [slope, unknown, forces] = slopeAlong(relation, columns, residuals);
    if (Math.abs(slope) + unknown <= BALANCED * forces) return true;
    const roomTowards = (way: number): number =>
      Math.min(
        ...relation.parts.map(
          (k) => (way * relation.weights[k] > 0 ? rise : fall)[columns[k]] / Math.abs(relation.weights[k]),
        ),
      );
    return [1, -1].every((way) => way * slope >= unknown || (unknown - way * slope) * roomTowards(way) <= allowed);
  });
}

/** Along each relation, G'y must vanish once y changes by less than its margin allows. */
export function auditInfeasibility(program: ConeProgram, y: Float64Array, units: Sizes): Separation | undefined {
  const { rows, c, h } = program;
  const constraints = { ...withoutCosts(program), P: emptyMatrix(c.length, c.length) };
  const dependences = bindingDependences(constraints, { x: constraints.c, y }, units, 0);
  if (dependences.length === 0) return undefined;
  const residuals = subtractForces(sumsFrom(c, 0), rows, y, sizesOf(y));
  const margin = Math.min(BALANCED, -dot(h, y) / weighed(h, y));
  return separateFailing(program, dependences, (relation, columns) => {
    const [slope, unknown, forces] = slopeAlong(relation, columns, residuals);
    return Math.abs(slope) + unknown <= margin * forces;
  });
}

function findHindering(program: ConeProgram, shared: Sizes, alone: Sizes): Separation | undefined {
  const dependences = findDependences(withoutCosts(program), { shared, alone });
  return separateFailing(program, dependences, ({ share }) => share >= HINDERING);
}

/** A ray rests on the rows that it does not plainly move away from, and they must not merely be nearly parallel to it. */
export function auditRay(program: ConeProgram, d: Float64Array, units: Sizes): Separation | undefined {
  const { zero, nonnegative } = program.cones;
  const { values, sizes } = rowSums(program, d, sizesOf(d), 0);
  const isLoose = (i: number): boolean => i >= zero && i < zero + nonnegative && values[i] > BINDING * sizes[i];
  const x = units.x.map((unit, j) => (d[j] === 0 ? 0 : unit));
  const shared = { x, y: units.y.map((unit, i) => (isLoose(i) ? 0 : unit)) };
  return findHindering(program, shared, shared);
}

/** With no claim to go by, the columns are compared on all the rows that they share. */
export function findHindrance(program: ConeProgram, units: Sizes): Separation | undefined {
  return findHindering(program, units, { x: new Float64Array(units.x.length), y: new Float64Array(units.y.length) });
}
