import type { Scaling } from "../scaling.js";

/** A slack and its dual, or a step in both. The vectors span all rows, and each cone touches only its own. */
export interface Pair {
  readonly s: Float64Array;
  readonly z: Float64Array;
}

/** The range in which complementary products count as well centred. */
export interface Band {
  low: number;
  high: number;
}

/** All the cones of one kind. Complementarity is linearized as Δs + H·Δz = −target. */
export interface Cones {
  /** On the central path s'z = degree · μ. */
  readonly degree: number;
  /** Writes the point at which s = z is central with μ = 1. */
  writeUnit(vector: Float64Array): void;
  /** A t for which vector − t · unit is in the cones, or in their duals. If it is negative, about the largest. */
  margin(vector: Float64Array, dual: boolean): number;
  /**
   * Writes H for this point, which the methods below then assume. False if it is not interior.
   * The point may move by a rounding error.
   */
  scale(point: Pair, scaling: Scaling): boolean;
  /** The target for the central point at `mu`, corrected by `weight` times the second-order term of `step`. */
  aim(point: Pair, mu: number, step: Pair, weight: number, target: Float64Array): void;
  /** Changes the target so as to bring the products at point + length · step into the band. */
  recentre(point: Pair, step: Pair, length: number, band: Band, target: Float64Array): void;
  /** How far the point can go along the step, up to `limit`, and stay in the cones. */
  reach(point: Pair, step: Pair, limit: number): number;
}

/** The change that takes a product into the band. A very large product is lowered only so far (Gondzio). */
export function pull(product: number, { low, high }: Band): number {
  if (product < low) return low - product;
  return product > high ? Math.max(high - product, -high) : 0;
}
