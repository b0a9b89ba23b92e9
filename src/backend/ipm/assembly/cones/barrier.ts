import { Reals } from "../../../../linalg/assembly/memory";
import { clearRows, WIDTH } from "../gram";

/**
 * The dual barrier of a three-dimensional cone at one point z: −Σ log ψⱼ(z) − Σ weightᵢ·log |zᵢ|. There are one or
 * two ψⱼ, concave and of degree 1, and each has the Hessian −k·qq', where q = e₀/z₀ − e_b/z_b and
 * k = const·|z₀|^power · z_b^(1 − power). A shape fills in the fields, and the derivatives follow from them.
 */
@unmanaged
export class Barrier {
  terms: i32;
  b: i32;
  power: f64;
  /** Only z₀ and z_b have a weight. */
  weight0: f64;
  weightB: f64;

  /** A barrier and its arrays take this many numbers, which start as zeros. */
  @inline static readonly SIZE: i32 = 17;
  /** 1/z₀ and 1/z_b */
  @inline get inverses(): Reals {
    return changetype<Reals>(changetype<usize>(this) + offsetof<Barrier>());
  }
  /** ∇ψⱼ/ψⱼ, three entries for each j. */
  @inline get slopes(): Reals {
    return this.inverses.from(2);
  }
  /** k/ψⱼ */
  @inline get bends(): Reals {
    return this.slopes.from(6);
  }
  /** Minus the gradient: the slack that is central for z at μ = 1. */
  @inline get shadow(): Reals {
    return this.bends.from(2);
  }

  /** Follows a shape's `expand`. */
  complete(z: Reals): void {
    const slopes = this.slopes,
      shadow = this.shadow,
      inverses = this.inverses;
    inverses[0] = 1 / z[0];
    inverses[1] = 1 / z[this.b];
    shadow[0] = slopes[0] + slopes[3] + this.weight0 * inverses[0];
    shadow[1] = slopes[1] + slopes[4];
    shadow[2] = slopes[2] + slopes[5];
    shadow[this.b] += this.weightB * inverses[1];
  }

  /** The Hessian is F·F', where F has three rows and five columns. */
  factorHessian(F: Reals): void {
    const slopes = this.slopes,
      inverses = this.inverses,
      other = F.from(this.b * WIDTH);
    const bend = sqrt(this.bends[0] + this.bends[1]),
      zero = f64x2.splat(0);
    clearRows(F, 3);
    for (let i = 0; i < 3; i++) F.setPair(i * WIDTH, f64x2(slopes[i], slopes[3 + i]));
    F.setPair(2, f64x2(bend * inverses[0], sqrt(this.weight0) * inverses[0]));
    other.setPair(2, f64x2.replace_lane(zero, 0, -bend * inverses[1]));
    other.setPair(4, f64x2.replace_lane(zero, 0, sqrt(this.weightB) * inverses[1]));
  }

  /** Entry c of F'z, which homogeneity gives without rounding. */
  image(c: i32): f64 {
    if (c < 3) return f64(c < this.terms);
    return sqrt(c === 3 ? this.weight0 : this.weightB);
  }

  /** The third derivative, applied to u and v. */
  third(u: Reals, v: Reals, result: Reals): void {
    const b = this.b,
      power = this.power,
      inverse0 = this.inverses[0],
      inverseB = this.inverses[1];
    const u0 = u[0] * inverse0,
      ub = u[b] * inverseB,
      v0 = v[0] * inverse0,
      vb = v[b] * inverseB;
    const qu = u0 - ub,
      qv = v0 - vb;
    result[0] = -2 * this.weight0 * u0 * v0 * inverse0;
    result[b] = -2 * this.weightB * ub * vb * inverseB;
    result[3 - b] = 0;
    for (let j = 0; j < this.terms; j++) {
      const slope = this.slopes.from(3 * j),
        bend = this.bends[j],
        gu = dot3(slope, u),
        gv = dot3(slope, v);
      addScaled3(result, result, -(bend * qu * qv + 2 * gu * gv), slope);
      result[0] += bend * (power * qu * qv - qv * (u0 + gu) - qu * (v0 + gv)) * inverse0;
      result[b] += bend * ((1 - power) * qu * qv + qv * (ub + gu) + qu * (vb + gv)) * inverseB;
    }
  }
}

export function dot3(a: Reals, b: Reals): f64 {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** result = a + factor · b */
export function addScaled3(result: Reals, a: Reals, factor: f64, b: Reals): void {
  result[0] = a[0] + factor * b[0];
  result[1] = a[1] + factor * b[1];
  result[2] = a[2] + factor * b[2];
}

/** What tells one family of three-dimensional cones from another. `k` counts the cones of the family. */
export interface Shape {
  /** The point at which s = z is central with μ = 1. */
  unit(k: i32, result: Reals): void;
  /** Whether (a, b, c) is in the interior of the cone, or of its dual. */
  contains(k: i32, a: f64, b: f64, c: f64, dual: bool): bool;
  /** Fills in the barrier at z. False if z is not in the interior of the dual cone. */
  expand(k: i32, z: Reals, barrier: Barrier): bool;
  /** The dual point whose shadow is s: minus the gradient of the conjugate barrier. False if s is not interior. */
  conjugate(k: i32, s: Reals, result: Reals): bool;
}
