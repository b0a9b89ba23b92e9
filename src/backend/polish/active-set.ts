import type { ConeProgram, Point } from "../../canon/program.js";
import { forEachCone } from "../../cones/product.js";
import { SECOND_ORDER } from "../../cones/second-order.js";
import { dot, lengthOf } from "../../linalg/vector.js";

/**
 * One equation of a Newton step: Σ weights·s[first…] − ray·α + compliance·w = 0, whose multiplier w adds weights·w to
 * the dual. α is how far the cone `glide` slides along its own edge.
 */
export interface Equation {
  readonly first: number;
  /** Absent for the single row `first`. */
  readonly weights?: ArrayLike<number>;
  readonly compliance: number;
  readonly glide?: number;
  readonly ray?: number;
}

export interface ActiveSet {
  readonly equations: readonly Equation[];
  /** The present value of each α. */
  readonly glides: readonly number[];
  /** The nearest point at which s and y are in their cones and complementary, and how far that is. */
  readonly point: Point;
  readonly distance: number;
}

/** A cone that is this much smaller than its dual is taken to be at its tip. */
const AT_TIP = 1e-6;

/** Whether complementarity can be linearized in every cone of a scaled program. */
export function hasActiveSet({ cones }: ConeProgram): boolean {
  return cones.curved.every((cone) => cone.boundary || cone.family === SECOND_ORDER);
}

/**
 * Linearizes complementarity at a point. For linear rows and second-order cones this is Newton's method on
 * s = Π(s − y), so the active set corrects itself from step to step.
 */
export function findActiveSet({ cones }: ConeProgram, { x, y: givenY, s: givenS }: Point): ActiveSet {
  const [s, y] = [givenS.slice(), givenY.slice()];
  const equations: Equation[] = [];
  const glides: number[] = [];
  let distance = 0;
  const hold = (i: number): void => {
    distance = Math.max(distance, Math.abs(s[i]));
    s[i] = 0;
    equations.push({ first: i, compliance: 0 });
  };
  const release = (i: number): void => {
    distance = Math.max(distance, Math.abs(y[i]));
    y[i] = 0;
  };
  const forRows = (start: number, end: number, act: (i: number) => void): void => {
    for (let i = start; i < end; i++) act(i);
  };
  forRows(0, cones.zero + cones.nonnegative, (i) => (i < cones.zero || y[i] > s[i] ? hold(i) : release(i)));

  // On the boundary, s = s₀(1, ū) and y = y₀(1, −ū). The step keeps s on the tangent plane, and across ū the cone curves by y₀/s₀.
  const secondOrder = (start: number, end: number): void => {
    const v = s.slice(start, end).map((value, k) => value - y[start + k]);
    const radius = lengthOf(v, 1);
    if (v[0] >= radius) return forRows(start, end, release);
    if (-v[0] >= radius) return forRows(start, end, hold);
    const [axis, dual] = [(radius + v[0]) / 2, (radius - v[0]) / 2];
    const normal = v.map((value, k) => (k === 0 ? 1 : -value / radius));
    equations.push({ first: start, weights: normal, compliance: 0 });
    const glide = glides.push(axis) - 1;
    normal.forEach((entry, k) => {
      const onCone = k === 0 ? axis : -axis * entry;
      distance = Math.max(distance, Math.abs(s[start + k] - onCone));
      [s[start + k], y[start + k]] = [onCone, dual * entry];
      if (k > 0) equations.push({ first: start + k, compliance: axis / dual, glide, ray: -entry });
    });
  };

  forEachCone(cones, (cone, start, end) => {
    if (!cone.boundary) return secondOrder(start, end);
    const dualSize = lengthOf(y, start, end);
    if (lengthOf(s, start, end) <= AT_TIP * dualSize) return forRows(start, end, hold);
    const { value, gradient, q } = cone.boundary(s.subarray(start, end));
    const slope = lengthOf(gradient);
    if (!(dualSize > value / slope)) return forRows(start, end, release);
    const multiplier = dot(y.subarray(start, end), gradient) / slope;
    const normal = gradient.map((entry) => entry / slope);
    const bend = lengthOf(q);
    distance = Math.max(distance, Math.abs(value / slope));
    equations.push({ first: start, weights: normal, compliance: 0 });
    equations.push({
      first: start,
      weights: q.map((entry) => entry / bend),
      compliance: slope / (Math.abs(multiplier) * bend * bend),
    });
    normal.forEach((entry, k) => (y[start + k] = multiplier * entry));
  });
  return { equations, glides, point: { x, y, s }, distance };
}
