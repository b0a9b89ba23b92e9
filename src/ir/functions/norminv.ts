import type { FunctionDefinition } from "./definition.js";
import { entrywiseOnData } from "./on-data.js";

const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;
/** Past this tail, z > 2, where the continued fraction converges fast. */
const FAR_TAIL = 0.02;

/** (Φ(z) − ½)/φ(z) = z + z³/3 + z⁵/(3·5) + … */
function centralRatio(z: number): number {
  let sum = 0;
  for (let term = z, k = 3; sum + term !== sum; term *= (z * z) / k, k += 2) sum += term;
  return sum;
}

/** Mills' ratio (1 − Φ(z))/φ(z) = 1/(z + 1/(z + 2/(z + …))) */
function tailRatio(z: number): number {
  let rest = z;
  for (let k = 120; k > 0; k--) rest = z + k / rest;
  return 1 / rest;
}

/** Newton's method on Φ, or in the tail on log(1 − Φ). Both are concave, so the steps shrink until rounding stops them. */
function upperQuantile(tail: number): number {
  if (tail === 0) return Infinity;
  const stepFrom = (z: number): number => {
    const logDensity = -(z * z) / 2 - LOG_ROOT_TWO_PI;
    if (tail >= FAR_TAIL) return (0.5 - tail) / Math.exp(logDensity) - centralRatio(z);
    const ratio = tailRatio(z);
    return (logDensity + Math.log(ratio) - Math.log(tail)) * ratio;
  };
  let z = tail >= FAR_TAIL ? 0 : Math.sqrt(-2 * Math.log(tail));
  for (let last = Infinity, step = stepFrom(z); Math.abs(step) < last; step = stepFrom(z)) {
    z += step;
    last = Math.abs(step);
  }
  return z;
}

function quantile(p: number): number {
  if (p < 0 || p > 1) return NaN;
  return p < 0.5 ? -upperQuantile(p) : upperQuantile(1 - p);
}

export const norminv: FunctionDefinition = entrywiseOnData(
  "norminv",
  "The quantile of the standard normal distribution at each probability: norminv(0.95) is 1.645.",
  quantile,
);
