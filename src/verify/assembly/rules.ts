// Both compilers read this file: TypeScript for the host, and AssemblyScript, to which a number is an f64.

/** Storing a point and the data as doubles moves a sum by about this share of its terms, which is no fault of the point. */
export const ROUNDING: number = 2 * Number.EPSILON;
/** A dual within this factor of its floor is a main force in the sum that set the floor, and so is no noise. */
const NEAR_FLOOR: number = 4;
/** A dual below this share of a typical one does not bind, and one above that holds its variables in place. */
export const BINDING: number = 1e-6;
export const HOLDING: number = 1e-3;

export function beyondRounding(error: number, termsSize: number): number {
  return Math.max(0, Math.abs(error) - ROUNDING * termsSize);
}

/**
 * A violation must be small beside the terms of its constraint, which holds in any units. But shifting a variable makes
 * the terms as large as one likes, so it must also be small beside the constraint's own values, or beside 1.
 */
export function scaleOfViolation(termsSize: number, ownSize: number): number {
  return Math.min(termsSize, Math.max(1, ownSize));
}

export function isRealDual(dual: number, floor: number): boolean {
  return NEAR_FLOOR * Math.abs(dual) > floor;
}
