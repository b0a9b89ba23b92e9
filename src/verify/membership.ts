import { forEachCone, type Cones } from "../canon/program.js";
import { lengthOf } from "../linalg/vector.js";

function shrinkBody(values: Float64Array, start: number, end: number, allowed: number): void {
  const length = lengthOf(values, start, end);
  if (length > allowed) for (let i = start; i < end; i++) values[i] *= allowed / length;
}

/** y·exp(x/y) ≤ z, or its closure y = 0, x ≤ 0, z ≥ 0. Of lowering x and raising z, the smaller relative move is taken. */
function intoExponential(s: Float64Array, i: number): void {
  const [x, y, z] = [s[i], Math.max(0, s[i + 1]), Math.max(0, s[i + 2])];
  [s[i + 1], s[i + 2]] = [y, z];
  if (y === 0) s[i] = Math.min(x, 0);
  else if (x < 0 && z < y) s[i + 2] = Math.max(z, y * Math.exp(x / y));
  else if (z === 0) [s[i], s[i + 1]] = [0, 0];
  else s[i] = Math.min(x, y * Math.log(z / y));
}

/**
 * Moves a vector into the cones, or into their duals. The check then rests on nothing that an engine says: whatever
 * had to be moved shows up in a residual.
 */
export function intoCones(given: Float64Array, cones: Cones, side: "primal" | "dual"): Float64Array {
  const values = given.slice();
  if (side === "primal") values.fill(0, 0, cones.zero);
  for (let i = cones.zero; i < cones.zero + cones.nonnegative; i++) if (values[i] < 0) values[i] = 0;
  forEachCone(cones, (kind, start, end, alpha) => {
    if (kind === "exponential") {
      // (u, v, w) is in the dual cone when (u − v, −u, w) is in the cone.
      if (side === "primal") return intoExponential(values, start);
      const image = Float64Array.of(values[start] - values[start + 1], -values[start], values[start + 2]);
      const before = image.slice();
      intoExponential(image, 0);
      if (image[0] !== before[0] || image[1] !== before[1]) values.set([-image[1], -image[1] - image[0]], start);
      values[start + 2] = image[2];
      return;
    }
    const first = (values[start] = Math.max(0, values[start]));
    if (kind === "second-order") return shrinkBody(values, start + 1, end, first);
    const second = (values[start + 1] = Math.max(0, values[start + 1]));
    if (kind === "rotated") return shrinkBody(values, start + 2, end, Math.sqrt(2 * first * second));
    const [a, b] = side === "primal" ? [first, second] : [first / alpha, second / (1 - alpha)];
    shrinkBody(values, start + 2, end, a ** alpha * b ** (1 - alpha));
  });
  return values;
}
