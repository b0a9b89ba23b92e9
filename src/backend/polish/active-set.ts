import { forEachCone, type ConeProgram, type Point } from "../../canon/program.js";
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

/** For the concave, homogeneous φ whose zero set is the cone's boundary: its value, its gradient, and q with −∇²φ = qq'. */
function boundaryOf(
  kind: "exponential" | "power",
  [a, b, c]: Float64Array,
  alpha: number,
): { value: number; gradient: number[]; q: number[] } {
  if (kind === "exponential") {
    const root = Math.sqrt(b);
    return { value: b * Math.log(c / b) - a, gradient: [-1, Math.log(c / b) - 1, b / c], q: [0, 1 / root, -root / c] };
  }
  const mean = a ** alpha * b ** (1 - alpha);
  const root = Math.sqrt(alpha * (1 - alpha) * mean);
  return {
    value: mean - Math.abs(c),
    gradient: [(alpha * mean) / a, ((1 - alpha) * mean) / b, -Math.sign(c)],
    q: [root / a, -root / b, 0],
  };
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

  forEachCone(cones, (kind, start, end, alpha) => {
    if (kind === "second-order" || kind === "rotated") return secondOrder(start, end);
    const dualSize = lengthOf(y, start, end);
    if (lengthOf(s, start, end) <= AT_TIP * dualSize) return forRows(start, end, hold);
    const { value, gradient, q } = boundaryOf(kind, s.subarray(start, end), alpha);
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
