import type { Cone } from "../../../cones/cone.js";
import { EXPONENTIAL } from "../../../cones/exponential.js";
import { POWER } from "../../../cones/power.js";
import { ROTATED } from "../../../cones/rotated.js";
import { SECOND_ORDER } from "../../../cones/second-order.js";
import { lengthOf, scaled } from "../../../linalg/vector.js";

const BISECTIONS = 70;
/** Beyond this, an exponential overflows. */
const LARGEST_EXPONENT = 700;

/** Where a rising function crosses 0. */
function crossing(rising: (at: number) => number, low: number, high: number): number {
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function ontoSecondOrder(v: Float64Array): Float64Array {
  const length = lengthOf(v, 1);
  const axis = Math.max(0, (v[0] + length) / 2);
  return scaled(v, axis / length || 0).fill(axis, 0, 1);
}

/** The rotation between the two quadratic cones, which is its own inverse. */
function turned(v: Float64Array): Float64Array {
  return v.map((entry, k) => (k > 1 ? entry : Math.SQRT1_2 * (v[0] + (1 - 2 * k) * v[1])));
}

/** The point is a multiple of (ρ, 1, eᵖ) plus one of the normal (1, 1 − ρ, −e⁻ᵖ), and both multiples are positive. */
function ontoExponential([x, y, z]: Float64Array): Float64Array {
  if (x <= 0 && y <= 0) return Float64Array.of(x, 0, Math.max(z, 0));
  if (x > 0 && x * Math.exp(y / x - 1) <= -z) return new Float64Array(3);
  const [along, across] = [(r: number): number => (r - 1) * x + y, (r: number): number => x - r * y];
  const high = Math.min(y > 0 ? x / y : Infinity, x < 0 ? 1 - y / x : Infinity);
  const low = Math.max(y < 0 ? x / y : -Infinity, x > 0 ? 1 - y / x : -Infinity);
  const r = crossing(
    (at) => along(at) * Math.exp(at) - across(at) * Math.exp(-at) - (at * (at - 1) + 1) * z,
    Math.max(low, Math.min(high, -LARGEST_EXPONENT)),
    Math.min(high, Math.max(low, LARGEST_EXPONENT)),
  );
  const share = (r > 0 ? across(r) : along(r)) / (r * (r - 1) + 1);
  return r > 0
    ? Float64Array.of(x - share, y - share * (1 - r), z + share * Math.exp(-r))
    : Float64Array.of(share * r, share, share * Math.exp(r));
}

/** If the rest shrinks to the length r, the optimality conditions give each leg, and r must be their mean. */
function ontoPower(v: Float64Array, weights: readonly number[]): Float64Array {
  const length = lengthOf(v, weights.length);
  const leg = (k: number, r: number): number => (v[k] + Math.sqrt(v[k] ** 2 + 4 * weights[k] * r * (length - r))) / 2;
  const r = crossing((at) => at - weights.reduce((mean, weight, k) => mean * leg(k, at) ** weight, 1), 0, length);
  return v.map((entry, k) => (k < weights.length ? leg(k, r) : (entry * r) / length || 0));
}

/** The nearest point of a cone. */
export function project(cone: Cone, v: Float64Array): Float64Array {
  if (cone.slack(v) >= 0) return v;
  if (cone.family === SECOND_ORDER) return ontoSecondOrder(v);
  if (cone.family === ROTATED) return turned(ontoSecondOrder(turned(v)));
  if (cone.family === EXPONENTIAL) return ontoExponential(v);
  if (cone.family === POWER) return ontoPower(v, cone.weights as readonly number[]);
  const inside = v.slice();
  cone.moveInside(inside, 0);
  return inside;
}
