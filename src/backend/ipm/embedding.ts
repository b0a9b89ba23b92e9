import { addProduct, addSymmetricProduct, addTransposedProduct } from "../../linalg/sparse.js";
import type { ScsProblem } from "../problem.js";
import type { Pair } from "./cones/cone.js";
import { addScaled, dot, largest } from "./vectors.js";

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
    this.largestB = largest(problem.b);
    this.largestC = largest(problem.c);
  }

  update({ x, s, z, tau, kappa }: Variables): Measures {
    const { P, A, b, c } = this.problem;
    const { dual, primal, Px } = this;
    addSymmetricProduct(P, x, Px.fill(0));
    addTransposedProduct(A, z, dual.fill(0));
    primal.set(s);
    addProduct(A, x, primal);
    const largestPx = largest(Px);
    const largestAz = largest(dual);
    const ray = Math.max(largestPx, largest(primal));
    addScaled(dual, 1, Px);
    addScaled(dual, tau, c);
    addScaled(primal, -tau, b);
    const cx = dot(c, x);
    const bz = dot(b, z);
    const quadratic = dot(x, Px) / tau;
    this.gap = kappa + cx + bz + quadratic;
    this.complementarity = dot(s, z) + tau * kappa;
    this.primalSize = Math.max(tau, tau * this.largestB, largest(x), largest(s));
    this.dualSize = Math.max(tau, tau * this.largestC, largestPx, largest(z));
    return {
      objective: (quadratic / 2 + cx) / tau,
      primalResidual: largest(primal) / this.primalSize,
      dualResidual: largest(dual) / this.dualSize,
      gap: Math.abs(quadratic + cx + bz) / tau,
      infeasibility: bz < 0 ? largestAz / -bz : Infinity,
      unboundedness: cx < 0 ? ray / -cx : Infinity,
      tau,
      kappa,
    };
  }
}
