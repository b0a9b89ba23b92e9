import { addSymmetricProduct } from "../../linalg/sparse.js";
import { largestSize } from "../../linalg/vector.js";
import type { ScsProblem } from "../problem.js";
import type { Pair } from "./cones/cone.js";
import { addScaled, inner } from "./vectors.js";

/** A point of the embedding, or a step. */
export class Variables implements Pair {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  tau = 1;
  kappa = 1;

  constructor({ b, c }: ScsProblem) {
    this.x = new Float64Array(c.length);
    this.s = new Float64Array(b.length);
    this.z = new Float64Array(b.length);
  }

  advance(length: number, step: Variables): void {
    addScaled(this.x, length, step.x);
    addScaled(this.s, length, step.s);
    addScaled(this.z, length, step.z);
    this.tau += length * step.tau;
    this.kappa += length * step.kappa;
  }
}

/** How near a point is to an optimum, and to each kind of certificate. */
export interface Measures {
  /** ½x'Px + c'x at x/τ. */
  readonly objective: number;
  /** Relative to the largest term of the equation, or to 1. */
  readonly primalResidual: number;
  readonly dualResidual: number;
  /** The absolute difference of the primal and dual objectives. */
  readonly gap: number;
  /** ‖A'y‖∞ / (−b'y) if b'y < 0, else Infinity. */
  readonly infeasibility: number;
  /** max(‖Px‖∞, ‖Ax + s‖∞) / (−c'x) if c'x < 0, else Infinity. */
  readonly unboundedness: number;
  readonly tau: number;
  readonly kappa: number;
}

/**
 * The homogeneous embedding of Goulart and Chen asks that these three residuals and s'z + τκ vanish. Then either
 * τ > 0 and the point divided by τ is optimal, or κ > 0 and the point is a certificate.
 */
export class Residuals {
  /** Px + A'z + cτ */
  readonly dual: Float64Array;
  /** Ax + s − bτ */
  readonly primal: Float64Array;
  /** κ + c'x + b'z + x'Px/τ */
  gap = 0;
  /** s'z + τκ */
  complementarity = 0;
  readonly Px: Float64Array;
  /** The largest terms of the two vector residuals, which set their rounding errors. */
  dualSize = 0;
  primalSize = 0;
  private readonly largestB: number;
  private readonly largestC: number;

  constructor(private readonly problem: ScsProblem) {
    this.dual = new Float64Array(problem.c.length);
    this.Px = new Float64Array(problem.c.length);
    this.primal = new Float64Array(problem.b.length);
    this.largestB = largestSize(problem.b);
    this.largestC = largestSize(problem.c);
  }

  update(point: Variables): Measures {
    const { x, s, z, tau, kappa } = point;
    const { b, c } = this.problem;
    const { dual, primal, Px } = this;
    this.multiply(point);
    let largestPx = 0, largestAz = 0, largestX = 0, dualError = 0;
    for (let j = 0; j < x.length; j++) {
      largestPx = Math.max(largestPx, Math.abs(Px[j]));
      largestAz = Math.max(largestAz, Math.abs(dual[j]));
      largestX = Math.max(largestX, Math.abs(x[j]));
      dualError = Math.max(dualError, Math.abs((dual[j] += Px[j] + tau * c[j])));
    }
    let rayError = 0, largestS = 0, largestZ = 0, primalError = 0;
    for (let i = 0; i < s.length; i++) {
      rayError = Math.max(rayError, Math.abs(primal[i]));
      largestS = Math.max(largestS, Math.abs(s[i]));
      largestZ = Math.max(largestZ, Math.abs(z[i]));
      primalError = Math.max(primalError, Math.abs((primal[i] -= tau * b[i])));
    }
    const cx = inner(c, x);
    const bz = inner(b, z);
    const quadratic = inner(x, Px) / tau;
    this.gap = kappa + cx + bz + quadratic;
    this.complementarity = inner(s, z) + tau * kappa;
    this.primalSize = Math.max(tau, tau * this.largestB, largestX, largestS);
    this.dualSize = Math.max(tau, tau * this.largestC, largestPx, largestZ);
    return {
      objective: (quadratic / 2 + cx) / tau,
      primalResidual: primalError / this.primalSize,
      dualResidual: dualError / this.dualSize,
      gap: Math.abs(quadratic + cx + bz) / tau,
      infeasibility: bz < 0 ? largestAz / -bz : Infinity,
      unboundedness: cx < 0 ? Math.max(largestPx, rayError) / -cx : Infinity,
      tau,
      kappa,
    };
  }

  /** Writes Px, and leaves A'z in `dual` and Ax + s in `primal`, in one pass over A. */
  private multiply({ x, s, z }: Variables): void {
    const { dual, primal } = this;
    const { start, index, values } = this.problem.A;
    addSymmetricProduct(this.problem.P, x, this.Px.fill(0));
    primal.set(s);
    for (let j = 0; j < x.length; j++) {
      const weight = x[j];
      let total = 0;
      for (let p = start[j], end = start[j + 1]; p < end; p++) {
        const i = index[p];
        const value = values[p];
        total += value * z[i];
        primal[i] += value * weight;
      }
      dual[j] = total;
    }
  }
}
