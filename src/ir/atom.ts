import type { Cone } from "../cones/cone.js";
import type { Affine } from "./model.js";

/** What is known of a value wherever the declared bounds hold. Both are true of zero. */
export interface Sign {
  readonly nonnegative: boolean;
  readonly nonpositive: boolean;
}

export type Monotonicity = "increasing" | "decreasing" | "neither";

/** What a cone form is written against. All arguments are affine in the cone program's variables. */
export interface ConeBuilder {
  /** A new free variable. */
  variable(): Affine;
  zero(value: Affine): void;
  nonnegative(value: Affine): void;
  /** The members lie in the cone. The methods below are short for the common ones. */
  cone(cone: Cone, members: readonly Affine[]): void;
  /** ‖body‖ ≤ axis */
  secondOrder(axis: Affine, body: readonly Affine[]): void;
  /** ‖body‖² ≤ 2·first·second, with first, second ≥ 0 */
  rotated(first: Affine, second: Affine, body: readonly Affine[]): void;
  /** y·exp(x/y) ≤ z, with y > 0 */
  exponential(x: Affine, y: Affine, z: Affine): void;
  /** |z| ≤ x^alpha · y^(1 − alpha), with x, y ≥ 0 and 0 < alpha < 1 */
  power(x: Affine, y: Affine, z: Affine, alpha: number): void;
}

/** A convex or concave function from a list of scalars to a scalar. */
export interface Atom {
  /** As the user would call it, for messages. */
  readonly name: string;
  readonly curvature: "convex" | "concave";
  sign(args: readonly Sign[]): Sign;
  /** How the value moves with argument `index`, given the signs of all arguments. */
  monotonicity(index: number, args: readonly Sign[]): Monotonicity;
  /** Whether the function is defined only where argument `index` is at least 0. */
  needsNonnegative?(index: number): boolean;
  /** Whether the cone form holds only where argument `index` is at least 0, though the formula is defined elsewhere. */
  assumesNonnegative?(index: number): boolean;
  /** Present if it is its one argument to this power. */
  readonly exponent?: number;
  /** Its square is a sum of squares, and a bound on it is a cone with no stand-in. */
  readonly isEuclideanNorm?: boolean;
  /** Its cone form is a matrix inequality. */
  readonly takesMatrix?: boolean;
  /** Of a convex quadratic that is never negative, it is a norm. */
  readonly isSquareRoot?: boolean;
  /** p, if it is the p-norm of its arguments. */
  readonly normOrder?: number;
  /** Present if it is neither convex nor concave, so that it may be reported by a `let` but not optimized: says why. */
  readonly refusal?: { readonly cause: string; readonly hint: string };
  /** Arguments are inside the closure of the domain. */
  value(args: readonly number[]): number;
  /**
   * Adds the cone form and returns a stand-in that can take exactly the values at or above the
   * function if it is convex, and at or below it if it is concave. (It may also stop at the function.)
   */
  lower(args: readonly Affine[], builder: ConeBuilder): Affine;
}

export const ANY_SIGN: Sign = { nonnegative: false, nonpositive: false };
export const NONNEGATIVE: Sign = { nonnegative: true, nonpositive: false };

/** A function that is neither convex nor concave, and so has a value but no cone form. */
export function valueOnly(name: string, value: Atom["value"], refusal: Atom["refusal"]): Atom {
  const lower = (): never => {
    throw new Error(`${name} has no cone form`);
  };
  return { name, curvature: "convex", sign: () => ANY_SIGN, monotonicity: () => "neither", refusal, value, lower };
}

/** For a function that grows with the size of each argument. */
export function awayFromZero(index: number, args: readonly Sign[]): Monotonicity {
  if (args[index].nonnegative) return "increasing";
  return args[index].nonpositive ? "decreasing" : "neither";
}
