/** The Hessian of a barrier is F·F', where F has three rows and this many columns. */
export const WIDTH = 5;

/**
 * The dual barrier of a three-dimensional cone at one point z: −Σ log ψⱼ(z) − Σ weightᵢ·log |zᵢ|. There are one or
 * two ψⱼ, concave and of degree 1, and each has the Hessian −k·qq', where q = e₀/z₀ − e_b/z_b and
 * k = const·|z₀|^power · z_b^(1 − power). A shape fills in the fields, and the derivatives follow from them.
 */
export class Barrier {
  readonly z = new Float64Array(3);
  readonly weights = new Float64Array(3);
  terms = 1;
  /** ∇ψⱼ/ψⱼ, three entries for each j. */
  readonly slopes = new Float64Array(6);
  /** k/ψⱼ */
  readonly bends = new Float64Array(2);
  b = 1;
  power = 0.5;

  /** Minus the gradient: the slack that is central for z at μ = 1. */
  shadow(result: Float64Array): void {
    const { z, weights, slopes } = this;
    for (let i = 0; i < 3; i++) result[i] = slopes[i] + slopes[3 + i] + (weights[i] > 0 ? weights[i] / z[i] : 0);
  }

  /** Writes F by rows, and F'z, which homogeneity gives without rounding. */
  factorHessian(F: Float64Array, image: Float64Array): void {
    const { z, weights, slopes, bends, b } = this;
    for (let p = 0; p < 3 * WIDTH; p++) F[p] = 0;
    for (let i = 0; i < 3; i++) {
      F[i * WIDTH] = slopes[i];
      F[i * WIDTH + 1] = slopes[3 + i];
    }
    const bend = Math.sqrt(bends[0] + bends[1]);
    F[2] = bend / z[0];
    F[b * WIDTH + 2] = -bend / z[b];
    image[0] = 1;
    image[1] = this.terms - 1;
    image[2] = 0;
    image[3] = Math.sqrt(weights[0]);
    image[4] = Math.sqrt(weights[b]);
    F[3] = image[3] / z[0];
    F[b * WIDTH + 4] = image[4] / z[b];
  }

  /** The third derivative, applied to u and v. */
  third(u: Float64Array, v: Float64Array, result: Float64Array): void {
    const { z, weights, slopes, bends, b, power } = this;
    const u0 = u[0] / z[0];
    const ub = u[b] / z[b];
    const v0 = v[0] / z[0];
    const vb = v[b] / z[b];
    const qu = u0 - ub;
    const qv = v0 - vb;
    result[0] = (-2 * weights[0] * u0 * v0) / z[0];
    result[b] = (-2 * weights[b] * ub * vb) / z[b];
    result[3 - b] = 0;
    for (let j = 0; j < this.terms; j++) {
      const p = 3 * j;
      const gu = slopes[p] * u[0] + slopes[p + 1] * u[1] + slopes[p + 2] * u[2];
      const gv = slopes[p] * v[0] + slopes[p + 1] * v[1] + slopes[p + 2] * v[2];
      const along = bends[j] * qu * qv + 2 * gu * gv;
      for (let i = 0; i < 3; i++) result[i] -= along * slopes[p + i];
      result[0] += (bends[j] * (power * qu * qv - qv * (u0 + gu) - qu * (v0 + gv))) / z[0];
      result[b] += (bends[j] * ((1 - power) * qu * qv + qv * (ub + gu) + qu * (vb + gv))) / z[b];
    }
  }
}

/** What tells one family of three-dimensional cones from another. `k` counts the cones of the family. */
export interface Shape {
  readonly count: number;
  /** The point at which s = z is central with μ = 1. */
  unit(k: number, result: Float64Array): void;
  /** Whether v is in the interior of the cone, or of its dual. */
  contains(k: number, v: Float64Array, dual: boolean): boolean;
  /** Fills in the barrier at `barrier.z`. */
  expand(k: number, barrier: Barrier): void;
  /** The dual point whose shadow is s: minus the gradient of the conjugate barrier. */
  conjugate(k: number, s: Float64Array, result: Float64Array): void;
}

/** Newton's method from the left on a rising concave function converges monotonically, well within this many steps. */
export const NEWTON_STEPS = 50;
/** After a relative change this small, the next would be below rounding. */
export const NEWTON_TOLERANCE = 1e-8;
