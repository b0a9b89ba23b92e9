import { factorGram, type Scaling } from "../scaling.js";
import { Barrier, WIDTH, type Shape } from "./barrier.js";
import { pull, type Band, type Cones, type Pair } from "./cone.js";

/** Closer to the central path than this, the second secant equation is mostly rounding. */
const CENTRAL = 1e-7;
/** The share of its product by which a cone that blocks the step is pushed inwards. */
const PUSH = 0.3;
const BISECTIONS = 6;
const SHORTEST = 1e-12;
const LEAST_SHIFT = 1e-3;

function load(result: Float64Array, vector: Float64Array, row: number): void {
  for (let i = 0; i < 3; i++) result[i] = vector[row + i];
}

function dot3(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/**
 * Three-dimensional cones that are not self-dual, after Dahl and Andersen, "A primal-dual interior-point algorithm
 * for nonsymmetric exponential-cone optimization". With f the dual barrier, the shadows are s̃ = −∇f(z) and the z̃
 * for which s = −∇f(z̃). H is the quasi-Newton update of μ∇²f(z) that satisfies H·z = s and H·z̃ = s̃.
 */
export class NonsymmetricCones implements Cones {
  readonly degree: number;
  private readonly barrier = new Barrier();
  /** ∇²f(z)⁻¹ = T'·D⁻¹·T for each cone. */
  private readonly hessians: { L: Float64Array; T: Float64Array; D: Float64Array };
  private readonly F = new Float64Array(3 * WIDTH);
  private readonly image = new Float64Array(WIDTH);
  private readonly block = new Float64Array(3 * (WIDTH + 1));
  private readonly s = new Float64Array(3);
  private readonly shadow = new Float64Array(3);
  private readonly u = new Float64Array(3);
  private readonly v = new Float64Array(3);
  private readonly w = new Float64Array(3);

  constructor(
    private readonly first: number,
    private readonly shape: Shape,
  ) {
    this.degree = 3 * shape.count;
    const L = new Float64Array(3 * this.degree);
    this.hessians = { L, T: L.slice(), D: new Float64Array(this.degree) };
  }

  writeUnit(vector: Float64Array): void {
    for (let k = 0; k < this.shape.count; k++) {
      this.shape.unit(k, this.u);
      for (let i = 0; i < 3; i++) vector[this.first + 3 * k + i] = this.u[i];
    }
  }

  margin(vector: Float64Array, dual: boolean): number {
    const { shape, u, v } = this;
    let shift = LEAST_SHIFT;
    for (let k = 0; k < shape.count; k++) {
      shape.unit(k, u);
      for (; shift < Infinity; shift *= 1.5) {
        for (let i = 0; i < 3; i++) v[i] = vector[this.first + 3 * k + i] + shift * u[i];
        if (shape.contains(k, v, dual)) break;
      }
    }
    return -shift;
  }

  scale({ s, z }: Pair, scaling: Scaling): boolean {
    const { shape, barrier } = this;
    for (let k = 0, row = this.first; k < shape.count; k++, row += 3) {
      load(this.s, s, row);
      this.expand(k, z);
      const mu = dot3(this.s, barrier.z) / 3;
      if (!(mu > 0 && shape.contains(k, this.s, false) && shape.contains(k, barrier.z, true))) return false;
      barrier.factorHessian(this.F, this.image);
      factorGram(this.F, 3, WIDTH, this.hessians, 9 * k, 3 * k);
      const width = this.primalDualFactor(k, mu) ? 3 : this.dualFactor(mu);
      for (let i = 0; i < 3; i++) this.block[i * width] = this.s[i] / Math.sqrt(3 * mu);
      scaling.setBlock(row, 3, this.block, width);
    }
    return true;
  }

  /** The second-order term is −½∇³f(z)[Δz, ∇²f(z)⁻¹Δs]. */
  aim({ s, z }: Pair, mu: number, step: Pair, weight: number, target: Float64Array): void {
    const { u, v, w, shadow } = this;
    for (let k = 0, row = this.first; k < this.shape.count; k++, row += 3) {
      this.expand(k, z);
      load(u, step.s, row);
      this.solveHessian(k, u, v);
      load(u, step.z, row);
      this.barrier.third(u, v, w);
      for (let i = 0; i < 3; i++) target[row + i] = s[row + i] - mu * shadow[i] - (weight / 2) * w[i];
    }
  }

  /**
   * These cones have no Jordan algebra, so only the mean product of each is pulled, along its shadow. The mean hides
   * how near the boundary is, so a cone that the step would leave is pushed inwards in any case.
   */
  recentre(point: Pair, step: Pair, length: number, band: Band, target: Float64Array): void {
    const { s, z } = point;
    const centre = Math.sqrt(band.low * band.high);
    for (let k = 0, row = this.first; k < this.shape.count; k++, row += 3) {
      let now = 0;
      let then = 0;
      for (let i = row; i < row + 3; i++) {
        now += s[i] * z[i];
        then += (s[i] + length * step.s[i]) * (z[i] + length * step.z[i]);
      }
      let change = pull(then / 3, band);
      if (!this.inside(k, point, step, length)) change = Math.max(change, PUSH * Math.max(now / 3, centre));
      if (change === 0) continue;
      this.expand(k, z);
      for (let i = 0; i < 3; i++) target[row + i] -= change * this.shadow[i];
    }
  }

  reach(point: Pair, step: Pair, limit: number): number {
    let length = limit;
    for (let k = 0; k < this.shape.count; k++) {
      if (this.inside(k, point, step, length)) continue;
      let outside: number;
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

  private inside(k: number, { s, z }: Pair, step: Pair, length: number): boolean {
    const { u, v } = this;
    for (let i = 0, row = this.first + 3 * k; i < 3; i++, row++) {
      u[i] = s[row] + length * step.s[row];
      v[i] = z[row] + length * step.z[row];
    }
    return this.shape.contains(k, u, false) && this.shape.contains(k, v, true);
  }

  private expand(k: number, z: Float64Array): void {
    load(this.barrier.z, z, this.first + 3 * k);
    this.shape.expand(k, this.barrier);
    this.barrier.shadow(this.shadow);
  }

  /** result = ∇²f(z)⁻¹·v, and returns v'·result as a sum of squares. */
  private solveHessian(k: number, v: Float64Array, result: Float64Array): number {
    const { T, D } = this.hessians;
    let total = 0;
    result[0] = result[1] = result[2] = 0;
    for (let i = 0, p = 9 * k; i < 3; i++, p += 3) {
      const entry = T[p] * v[0] + T[p + 1] * v[1] + T[p + 2] * v[2];
      const multiple = entry / D[3 * k + i];
      total += entry * multiple;
      for (let c = 0; c < 3; c++) result[c] += multiple * T[p + c];
    }
    return total;
  }

  /**
   * H = ss'/s'z + δs·δs'/δs'δz + t·aa', with δs = s − μs̃, δz = z − μz̃, a = z × δz and t = μ/(a'∇²f(z)⁻¹a).
   * Writes the last two columns of its factor, unless the point is too central for them to be known.
   */
  private primalDualFactor(k: number, mu: number): boolean {
    const { s, shadow, block, u: ds, v: dz, w: axis } = this;
    const { z } = this.barrier;
    this.shape.conjugate(k, s, dz);
    for (let i = 0; i < 3; i++) {
      ds[i] = s[i] - mu * shadow[i];
      dz[i] = z[i] - mu * dz[i];
    }
    // z'δs = 0, so only the part of δz across z counts. Restoring both facts removes most of the rounding.
    const drift = dot3(z, ds) / (3 * mu);
    const along = dot3(z, dz) / dot3(z, z);
    for (let i = 0; i < 3; i++) {
      ds[i] -= drift * s[i];
      dz[i] -= along * z[i];
    }
    const curvature = dot3(ds, dz);
    if (!(curvature > CENTRAL * mu)) return false;
    for (let i = 0; i < 3; i++) axis[i] = z[(i + 1) % 3] * dz[(i + 2) % 3] - z[(i + 2) % 3] * dz[(i + 1) % 3];
    const length = Math.sqrt(mu / this.solveHessian(k, axis, dz));
    for (let i = 0; i < 3; i++) {
      block[3 * i + 1] = ds[i] / Math.sqrt(curvature);
      block[3 * i + 2] = length * axis[i];
    }
    return length < Infinity;
  }

  /** H = ss'/s'z + μ(∇²f(z) − s̃s̃'/3) keeps only H·z = s. Writes all but the first column, and returns the width. */
  private dualFactor(mu: number): number {
    const { F, image, shadow, block } = this;
    this.barrier.factorHessian(F, image);
    for (let i = 0; i < 3; i++) {
      for (let c = 0; c < WIDTH; c++) {
        block[i * (WIDTH + 1) + 1 + c] = Math.sqrt(mu) * (F[i * WIDTH + c] - (shadow[i] * image[c]) / 3);
      }
    }
    return WIDTH + 1;
  }
}
