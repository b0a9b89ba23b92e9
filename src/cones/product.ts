import { sameNumbers } from "../linalg/algebra.js";
import { linearSizes, type Cone, type ConeSizes } from "./cone.js";

/** A product of cones, in the order of their rows: the rows that are 0, those that are at least 0, then the curved cones. */
export interface Cones {
  readonly zero: number;
  readonly nonnegative: number;
  /** By family, in the order of the registry. */
  readonly curved: readonly Cone[];
}

/** Visits each curved cone, whose rows run from `start` up to `end`. */
export function forEachCone(cones: Cones, visit: (cone: Cone, start: number, end: number) => void): void {
  let row = cones.zero + cones.nonnegative;
  for (const cone of cones.curved) visit(cone, row, (row += cone.size));
}

export function sameCone(a: Cone, b: Cone): boolean {
  return a === b || (a.family === b.family && a.size === b.size && sameNumbers(a.weights ?? [], b.weights ?? []));
}

export function sameCones(a: Cones, b: Cones): boolean {
  return (
    a.zero === b.zero &&
    a.nonnegative === b.nonnegative &&
    a.curved.length === b.curved.length &&
    a.curved.every((cone, k) => sameCone(cone, b.curved[k]))
  );
}

export function coneSizes({ zero, nonnegative, curved }: Cones): ConeSizes {
  const sizes = linearSizes(zero, nonnegative);
  for (const cone of curved) cone.countIn(sizes);
  return sizes;
}

/**
 * Moves a vector into the cones, or into their duals. The check then rests on nothing that an engine says: whatever
 * had to be moved shows up in a residual.
 */
export function intoCones(given: Float64Array, cones: Cones, side: "primal" | "dual"): Float64Array {
  const values = given.slice();
  if (side === "primal") values.fill(0, 0, cones.zero);
  for (let i = cones.zero; i < cones.zero + cones.nonnegative; i++) if (values[i] < 0) values[i] = 0;
  forEachCone(cones, (cone, at) => (side === "primal" ? cone.moveInside(values, at) : cone.moveIntoDual(values, at)));
  return values;
}

/** The rows of a cone are in one unit, up to the balance of its legs, so each is measured against the whole cone. */
export function widenWithinCones(sizes: Float64Array, cones: Cones): void {
  forEachCone(cones, (cone, at) => cone.widen(sizes, at));
}
