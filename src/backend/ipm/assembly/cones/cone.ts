import { Reals } from "../../../../linalg/assembly/memory";
import { Variables } from "../embedding";
import { Scaling } from "../scaling";

/** The range in which complementary products count as well centred. */
export class Band {
  low: f64 = 0;
  high: f64 = 0;

  /** The change that takes a product into the band. A very large product is lowered only so far (Gondzio). */
  @inline
  pull(product: f64): f64 {
    return f64x2.extract_lane(this.pullBoth(f64x2.splat(product)), 0);
  }

  @inline
  pullBoth(products: v128): v128 {
    const inside = f64x2.pmin(f64x2.pmax(products, f64x2.splat(this.low)), f64x2.splat(this.high));
    return f64x2.pmax(f64x2.sub(inside, products), f64x2.splat(-this.high));
  }
}

/**
 * Some cones. Vectors span all rows, and each cone touches only its own. Complementarity is linearized as
 * Δs + H·Δz = −target.
 */
export interface Cones {
  /** On the central path s'z = degree · μ. */
  degree(): i32;
  /** Writes the point at which s = z is central with μ = 1. */
  writeUnit(vector: Reals): void;
  /** A t for which vector − t · unit is in the cones, or in their duals. If it is negative, about the largest. */
  margin(vector: Reals, dual: bool): f64;
  /**
   * Writes H for this point, which the methods below then assume. False if it is not interior.
   * The point may move by a rounding error.
   */
  scale(point: Variables, scaling: Scaling): bool;
  /** The target for the central point at `mu`, corrected by `weight` times the second-order term of `step`. */
  aim(point: Variables, mu: f64, step: Variables, weight: f64, target: Reals): void;
  /** Changes the target so as to bring the products at point + length · step into the band. */
  recentre(point: Variables, step: Variables, length: f64, band: Band, target: Reals): void;
  /** How far the point can go along the step, up to `limit`, and stay in the cones. */
  reach(point: Variables, step: Variables, limit: f64): f64;
}
