import { Reals, reals, zeros } from "../../../../linalg/assembly/memory";
import { Variables } from "../embedding";
import { BLOCK_LIMIT, factorGram, WIDTH } from "../gram";
import { Scaling } from "../scaling";
import { addScaled3, Barrier, dot3, Shape } from "./barrier";
import { Band, Cones } from "./cone";

/** Closer to the central path than this, the second secant equation is mostly rounding. */
const CENTRAL: f64 = 1e-7;
/** The share of its product by which a cone that blocks the step is pushed inwards. */
const PUSH: f64 = 0.3;
const BISECTIONS: i32 = 6;
const SHORTEST: f64 = 1e-12;
const LEAST_SHIFT: f64 = 1e-3;

/**
 * Three-dimensional cones that are not self-dual, after Dahl and Andersen, "A primal-dual interior-point algorithm
 * for nonsymmetric exponential-cone optimization". With f the dual barrier, the shadows are s̃ = −∇f(z) and the z̃
 * for which s = −∇f(z̃). H is the quasi-Newton update of μ∇²f(z) that satisfies H·z = s and H·z̃ = s̃.
 */
export class NonsymmetricCones<S extends Shape> implements Cones {
  private readonly barriers: Reals;
  /** ∇²f(z)⁻¹ = T'·D⁻¹·T for each cone. */
  private readonly T: Reals;
  private readonly D: Reals;
  private readonly L: Reals = reals(3 * BLOCK_LIMIT);
  private readonly F: Reals = reals(3 * WIDTH);
  private readonly u: Reals = reals(3);
  private readonly v: Reals = reals(3);
  private readonly w: Reals = reals(3);

  constructor(
    private readonly first: i32,
    private readonly count: i32,
    private readonly shape: S,
  ) {
    this.barriers = zeros(count * Barrier.SIZE);
    this.T = reals(3 * count * BLOCK_LIMIT);
    this.D = reals(3 * count);
  }

  degree(): i32 {
    return 3 * this.count;
  }

  writeUnit(vector: Reals): void {
    for (let k = 0; k < this.count; k++) this.shape.unit(k, vector.from(this.first + 3 * k));
  }

  margin(vector: Reals, dual: bool): f64 {
    let shift = LEAST_SHIFT;
    for (let k = 0; k < this.count; k++) {
      this.shape.unit(k, this.u);
      while (shift < Infinity && !this.contains(k, vector.from(this.first + 3 * k), shift, this.u, dual)) shift *= 1.5;
    }
    return -shift;
  }

  scale(point: Variables, scaling: Scaling): bool {
    const F = this.F,
      conjugate = this.v;
    for (let k = 0, row = this.first; k < this.count; k++, row += 3) {
      const s = point.s.from(row),
        z = point.z.from(row),
        mu = dot3(s, z) / 3,
        barrier = this.barrier(k);
      if (!(mu > 0 && this.shape.expand(k, z, barrier) && this.shape.conjugate(k, s, conjugate))) return false;
      barrier.factorHessian(F);
      factorGram(F, 3, this.L, this.T.from(3 * k * BLOCK_LIMIT), this.D.from(3 * k));
      if (!this.primalDualFactor(k, s, z, conjugate, mu)) this.dualFactor(barrier, s, mu);
      scaling.setBlock(row, 3, F);
    }
    return true;
  }

  /** The second-order term is −½∇³f(z)[Δz, ∇²f(z)⁻¹Δs]. */
  aim(point: Variables, mu: f64, step: Variables, weight: f64, target: Reals): void {
    for (let k = 0, row = this.first; k < this.count; k++, row += 3) {
      const own = target.from(row),
        barrier = this.barrier(k);
      this.solveHessian(k, step.s.from(row), this.v);
      barrier.third(step.z.from(row), this.v, this.w);
      addScaled3(own, point.s.from(row), -mu, barrier.shadow);
      addScaled3(own, own, -weight / 2, this.w);
    }
  }

  /**
   * These cones have no Jordan algebra, so only the mean product of each is pulled, along its shadow. The mean hides
   * how near the boundary is, so a cone that the step would leave is pushed inwards in any case.
   */
  recentre(point: Variables, step: Variables, length: f64, band: Band, target: Reals): void {
    const centre = sqrt(band.low * band.high);
    for (let k = 0, row = this.first; k < this.count; k++, row += 3) {
      const s = point.s.from(row),
        z = point.z.from(row),
        own = target.from(row);
      addScaled3(this.u, s, length, step.s.from(row));
      addScaled3(this.v, z, length, step.z.from(row));
      let change = band.pull(dot3(this.u, this.v) / 3);
      if (!this.inside(k, point, step, length)) change = max(change, PUSH * max(dot3(s, z) / 3, centre));
      addScaled3(own, own, -change, this.barrier(k).shadow);
    }
  }

  reach(point: Variables, step: Variables, limit: f64): f64 {
    let length = limit;
    for (let k = 0; k < this.count; k++) {
      if (this.inside(k, point, step, length)) continue;
      let outside = length;
      do {
        outside = length;
        length *= 0.7;
        if (!(length > SHORTEST)) return 0;
      } while (!this.inside(k, point, step, length));
      for (let round = 0; round < BISECTIONS; round++) {
        const middle = (length + outside) / 2;
        if (this.inside(k, point, step, middle)) length = middle;
        else outside = middle;
      }
    }
    return length;
  }

  @inline
  private barrier(k: i32): Barrier {
    return changetype<Barrier>(this.barriers.from(k * Barrier.SIZE));
  }

  @inline
  private contains(k: i32, v: Reals, length: f64, d: Reals, dual: bool): bool {
    return this.shape.contains(k, v[0] + length * d[0], v[1] + length * d[1], v[2] + length * d[2], dual);
  }

  private inside(k: i32, point: Variables, step: Variables, length: f64): bool {
    const row = this.first + 3 * k;
    return (
      this.contains(k, point.s.from(row), length, step.s.from(row), false) &&
      this.contains(k, point.z.from(row), length, step.z.from(row), true)
    );
  }

  /** result = ∇²f(z)⁻¹·v, and returns v'·result as a sum of squares. */
  @inline
  private solveHessian(k: i32, v: Reals, result: Reals): f64 {
    const D = this.D.from(3 * k),
      top = this.T.from(3 * k * BLOCK_LIMIT);
    const middle = top.from(BLOCK_LIMIT),
      bottom = middle.from(BLOCK_LIMIT);
    const a = dot3(top, v),
      b = dot3(middle, v),
      c = dot3(bottom, v),
      x = a / D[0],
      y = b / D[1],
      z = c / D[2];
    for (let i = 0; i < 3; i++) result[i] = x * top[i] + y * middle[i] + z * bottom[i];
    return a * x + b * y + c * z;
  }

  /**
   * H = ss'/s'z + δs·δs'/δs'δz + t·aa', with δs = s − μs̃, δz = z − μz̃, a = z × δz and t = μ/(a'∇²f(z)⁻¹a).
   * Writes its factor, unless the point is too central for the last two terms to be known.
   */
  private primalDualFactor(k: i32, s: Reals, z: Reals, conjugate: Reals, mu: f64): bool {
    const ds = this.u,
      dz = this.v,
      axis = this.w;
    addScaled3(ds, s, -mu, this.barrier(k).shadow);
    addScaled3(dz, z, -mu, conjugate);
    // z'δs = 0, so only the part of δz across z counts. Restoring both facts removes most of the rounding.
    addScaled3(ds, ds, -dot3(z, ds) / (3 * mu), s);
    addScaled3(dz, dz, -dot3(z, dz) / dot3(z, z), z);
    const curvature = dot3(ds, dz);
    if (!(curvature > CENTRAL * mu)) return false;
    axis[0] = z[1] * dz[2] - z[2] * dz[1];
    axis[1] = z[2] * dz[0] - z[0] * dz[2];
    axis[2] = z[0] * dz[1] - z[1] * dz[0];
    const length = sqrt(mu / this.solveHessian(k, axis, dz)),
      roots = f64x2.sqrt(f64x2(3 * mu, curvature));
    for (let i = 0; i < 3; i++) {
      const row = this.F.from(i * WIDTH);
      row.setPair(0, f64x2.div(f64x2(s[i], ds[i]), roots));
      row.setPair(2, f64x2(length * axis[i], 0));
      row.setPair(4, f64x2.splat(0));
    }
    return length < Infinity;
  }

  /** H = ss'/s'z + μ(∇²f(z) − s̃s̃'/3) keeps only H·z = s. Writes its factor. */
  private dualFactor(barrier: Barrier, s: Reals, mu: f64): void {
    barrier.factorHessian(this.F);
    for (let i = 0; i < 3; i++) {
      const row = this.F.from(i * WIDTH);
      for (let c = 0; c < WIDTH - 1; c++) row[c] = sqrt(mu) * (row[c] - (barrier.shadow[i] * barrier.image(c)) / 3);
      row[WIDTH - 1] = s[i] / sqrt(3 * mu);
    }
  }
}
