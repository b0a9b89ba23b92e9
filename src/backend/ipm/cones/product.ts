import type { ConeSizes } from "../../problem.js";
import type { Cones } from "./cone.js";
import { ExponentialShape } from "./exponential.js";
import { NonnegativeCones } from "./nonnegative.js";
import { NonsymmetricCones } from "./nonsymmetric.js";
import { PowerShape } from "./power.js";
import { SecondOrderCones } from "./second-order.js";

/** The kinds of cone that occur. Equalities need no entry: their slack stays 0 and their dual is free. */
export function conesOf({ zero, nonnegative, secondOrder, exponential, power }: ConeSizes): Cones[] {
  const firstTriple = secondOrder.reduce((total, size) => total + size, zero + nonnegative);
  const kinds: Cones[] = [];
  if (nonnegative > 0) kinds.push(new NonnegativeCones(zero, nonnegative));
  if (secondOrder.length > 0) kinds.push(new SecondOrderCones(zero + nonnegative, secondOrder));
  if (exponential > 0) kinds.push(new NonsymmetricCones(firstTriple, new ExponentialShape(exponential)));
  if (power.length > 0) kinds.push(new NonsymmetricCones(firstTriple + 3 * exponential, new PowerShape(power)));
  return kinds;
}

export function degreeOf(kinds: readonly Cones[]): number {
  return kinds.reduce((total, { degree }) => total + degree, 0);
}
