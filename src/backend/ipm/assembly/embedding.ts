import { Reals, reals, zeros } from "../../../linalg/assembly/memory";
import { bothProducts, symmetricProduct } from "../../../linalg/assembly/sparse";
import { addScaled, combine, dot, largest } from "../../../linalg/assembly/vector";
import { Problem } from "./problem";

/** A point of the embedding, or a step. */
export class Variables {
  /** z follows x, as in the vectors of the KKT system, whose further unknowns may follow z. */
  readonly x: Reals;
  readonly z: Reals;
  readonly s: Reals;
  tau: f64 = 1;
  kappa: f64 = 1;

  constructor(
    private readonly problem: Problem,
    unknowns: i32,
  ) {
    const x = zeros(unknowns);
    this.x = x;
    this.z = x.from(problem.n);
    this.s = zeros(problem.m);
  }

  advance(length: f64, step: Variables): void {
    addScaled(this.x, step.x, this.problem.n + this.problem.m, length);
    addScaled(this.s, step.s, this.problem.m, length);
    this.tau += length * step.tau;
    this.kappa += length * step.kappa;
  }
}

/** The host reads these fields in this order, and describes them in backend/ipm/engine.ts. */
export class Measures {
  objective: f64;
  primalResidual: f64;
  dualResidual: f64;
  gap: f64;
  infeasibility: f64;
  unboundedness: f64;
  tau: f64;
  kappa: f64;
  complementarity: f64;
}

/**
 * The homogeneous embedding of Goulart and Chen asks that these three residuals and s'z + τκ vanish. Then either
 * τ > 0 and the point divided by τ is optimal, or κ > 0 and the point is a certificate.
 */
export class Residuals {
  /** Px + A'z + cτ */
  readonly dual: Reals;
  /** Ax + s − bτ, which follows `dual`. */
  readonly primal: Reals;
  /** κ + c'x + b'z + x'Px/τ */
  gap: f64 = 0;
  /** s'z + τκ */
  complementarity: f64 = 0;
  readonly Px: Reals;
  /** The largest terms of the two vector residuals, which set their rounding errors. */
  dualSize: f64 = 0;
  primalSize: f64 = 0;
  private readonly largestB: f64;
  private readonly largestC: f64;
  private readonly measures: Measures = new Measures();

  constructor(private readonly problem: Problem) {
    const both = reals(problem.n + problem.m);
    this.dual = both;
    this.primal = both.from(problem.n);
    this.Px = reals(problem.n);
    this.largestB = max(1, largest(problem.b, problem.m));
    this.largestC = max(1, largest(problem.c, problem.n));
  }

  update(point: Variables): Measures {
    const problem = this.problem,
      n = problem.n,
      m = problem.m,
      b = problem.b,
      c = problem.c;
    const x = point.x,
      s = point.s,
      z = point.z,
      tau = point.tau,
      kappa = point.kappa;
    const dual = this.dual,
      primal = this.primal,
      Px = this.Px,
      measures = this.measures;
    symmetricProduct(problem.P, x, Px);
    bothProducts(problem.A, x, primal.assign(s, m), z, dual);
    const cx = dot(c, x, n),
      bz = dot(b, z, m),
      quadratic = dot(x, Px, n) / tau,
      largestPx = largest(Px, n);
    measures.infeasibility = bz < 0 ? largest(dual, n) / -bz : Infinity;
    measures.unboundedness = cx < 0 ? max(largestPx, largest(primal, m)) / -cx : Infinity;
    combine(dual, n, 1, dual, 1, Px);
    addScaled(dual, c, n, tau);
    addScaled(primal, b, m, -tau);
    this.gap = kappa + cx + bz + quadratic;
    this.complementarity = dot(s, z, m) + tau * kappa;
    this.primalSize = max(tau * this.largestB, max(largest(x, n), largest(s, m)));
    this.dualSize = max(tau * this.largestC, max(largestPx, largest(z, m)));
    measures.objective = (quadratic / 2 + cx) / tau;
    measures.primalResidual = largest(primal, m) / this.primalSize;
    measures.dualResidual = largest(dual, n) / this.dualSize;
    measures.gap = abs(quadratic + cx + bz) / tau;
    measures.tau = tau;
    measures.kappa = kappa;
    measures.complementarity = this.complementarity;
    return measures;
  }
}
