import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { widenWithinCones } from "../cones/product.js";
import { emptyMatrix } from "../linalg/algebra.js";
import { dot } from "../linalg/vector.js";
import { findDependences, type Dependence, type Relation } from "../presolve/frame/dependence.js";
import { separate, type Separation } from "../presolve/frame/separation.js";
import { BINDING } from "./assembly/rules.js";
import { checks } from "./kernels.js";
import { columnSums, rowSums, sizesOf, weighed } from "./residuals.js";

/*
 * The residuals of a claim are measured column by column. That shows nothing along a combination of columns that nearly
 * cancels on the rows that the claim rests on, and the true answer may lie any distance away along it. So each claim is
 * audited: such combinations are sought, and it must hold along them too. An audit returns the separation of those
 * along which it fails, if there are any. `units` are typical sizes, and 0 for what need not be looked at.
 */

/** The relative change in the duals by which a slope may be balanced. It changes the objective to second order. */
const BALANCED = 1e-4;
/** A slope is not known to better than this share of the forces that cancel in it. */
const UNKNOWN = 1e-15;
/** Below this share, a relation is a likely reason why an engine fails, or finds a ray that is not there. */
const HINDERING = 1e-5;

function withoutCosts(program: ConeProgram): ConeProgram {
  return { ...program, c: new Float64Array(program.c.length) };
}

function separateAny(program: ConeProgram, dependences: readonly Dependence[]): Separation | undefined {
  return dependences.length > 0 ? separate(program, dependences) : undefined;
}

/** The variable of a row that is a bound, or −1. */
function boundedBy({ rows: { start, index }, cones }: ConeProgram, i: number): number {
  return i < cones.zero + cones.nonnegative && start[i + 1] === start[i] + 1 ? index[start[i]] : -1;
}

function bindingDependences(program: ConeProgram, { x, y }: Sizes, units: Sizes, equalities: number): Dependence[] {
  const sizes = sizesOf(y);
  widenWithinCones(sizes, program.cones);
  return findDependences(program, { shared: units, alone: { x, y: sizes } }, (copy, ...weights) =>
    checks().weighBinding(copy, equalities, ...weights),
  );
}

/** What the slope Px + c − G'y along a relation may be at least and at most. */
interface Slope {
  readonly relation: Relation;
  readonly columns: readonly number[];
  readonly least: number;
  readonly most: number;
  /** The share by which y would have to change to balance it. */
  readonly imbalance: number;
  /** How far the last digits of its columns could move the objective. */
  readonly rounding: number;
}

/** The separation of the dependences along which some slope does not hold. */
function separateUnless(
  holds: (slope: Slope) => boolean,
  program: ConeProgram,
  dependences: readonly Dependence[],
  { x, y }: Sizes,
  costs: ConeProgram = program,
): Separation | undefined {
  if (dependences.length === 0) return undefined;
  const { values, sizes } = columnSums(costs, { x, y }, 1);
  const failing = dependences.filter(({ columns, relations }) => {
    const [residuals, forces] = [values, sizes].map((all) => Float64Array.from(columns, (j) => all[j]));
    return !relations.every((relation) => {
      const [slope, cancelled] = [dot(relation.weights, residuals), weighed(relation.weights, forces)];
      const [least, most] = [slope - UNKNOWN * cancelled, slope + UNKNOWN * cancelled];
      const imbalance = Math.max(most, -least) / (relation.share * cancelled) || 0;
      const terms = relation.parts.reduce((sum, k) => sum + Math.abs(x[columns[k]]) * forces[k], 0);
      const rounding = relation.share < HINDERING ? Number.EPSILON * terms : 0;
      return holds({ relation, columns, least, most, imbalance, rounding });
    });
  });
  return separateAny(program, failing);
}

/** How far each variable can fall and rise before it meets a bound. */
function roomWithinBounds(program: ConeProgram, s: Float64Array): Float64Array[] {
  const [fall, rise] = [0, 1].map(() => new Float64Array(program.c.length).fill(Infinity));
  for (let i = program.cones.zero; i < s.length; i++) {
    const j = boundedBy(program, i);
    const weight = program.rows.values[program.rows.start[i]];
    const room = weight > 0 ? fall : rise;
    if (j >= 0) room[j] = Math.min(room[j], s[i] / Math.abs(weight));
  }
  return [fall, rise];
}

/**
 * Along each relation the slope must be balanced, or else bounds must stop it before it gains `allowed` (Jansson). They
 * count only if each of its variables has one, since free ones could go round the bound of another.
 */
export function auditOptimum(
  program: ConeProgram,
  point: Point,
  units: Sizes,
  allowed: number,
): Separation | undefined {
  const dependences = bindingDependences(program, point, units, program.cones.zero);
  if (dependences.length === 0) return undefined;
  const [fall, rise] = roomWithinBounds(program, point.s);
  const isStopped = ({ relation: { parts, weights }, columns, least, most }: Slope): boolean => {
    const gain = (way: number, descent: number): number =>
      descent <= 0
        ? 0
        : descent *
          Math.min(...parts.map((k) => (way * weights[k] > 0 ? rise : fall)[columns[k]] / Math.abs(weights[k])));
    const isBounded = parts.every((k) => Math.min(fall[columns[k]], rise[columns[k]]) < Infinity);
    return isBounded && Math.max(gain(1, -least), gain(-1, most)) <= allowed;
  };
  const holds = (slope: Slope): boolean =>
    slope.rounding <= allowed && (slope.imbalance <= BALANCED || isStopped(slope));
  return separateUnless(holds, program, dependences, point);
}

/** A certificate may change only by less than its margin. */
export function auditInfeasibility(program: ConeProgram, y: Float64Array, units: Sizes): Separation | undefined {
  const { c, h } = program;
  const constraints = { ...withoutCosts(program), P: emptyMatrix(c.length, c.length) };
  const point = { x: constraints.c, y };
  const margin = Math.min(BALANCED, -dot(h, y) / weighed(h, y));
  const dependences = bindingDependences(constraints, point, units, 0);
  return separateUnless(({ imbalance }) => imbalance <= margin, program, dependences, point, constraints);
}

function separateHindering(program: ConeProgram, dependences: readonly Dependence[]): Separation | undefined {
  return separateAny(
    program,
    dependences.filter(({ relations }) => relations.some(({ share }) => share < HINDERING)),
  );
}

/** A ray rests on the rows that it does not plainly move away from, and they must not merely be nearly parallel to it. */
export function auditRay(program: ConeProgram, d: Float64Array, units: Sizes): Separation | undefined {
  const { zero, nonnegative } = program.cones;
  const { values, sizes } = rowSums(program, d, sizesOf(d), 0);
  const isLoose = (i: number): boolean => i >= zero && i < zero + nonnegative && values[i] > BINDING * sizes[i];
  const x = units.x.map((unit, j) => (d[j] === 0 ? 0 : unit));
  const shared = { x, y: units.y.map((unit, i) => (isLoose(i) ? 0 : unit)) };
  return separateHindering(program, findDependences(withoutCosts(program), { shared, alone: shared }));
}

/** With no claim to go by, the columns are compared on all the rows that they share, or on those that bind at a point. */
export function findHindrance(program: ConeProgram, units: Sizes, point?: Sizes): Separation | undefined {
  if (point) return separateHindering(program, bindingDependences(program, point, units, program.cones.zero));
  const alone = { x: new Float64Array(units.x.length), y: new Float64Array(units.y.length) };
  return separateHindering(program, findDependences(withoutCosts(program), { shared: units, alone }));
}
