import { Reals } from "../../../../linalg/assembly/memory";
import { Barrier, Shape } from "./barrier";

/** Newton's method from the left on a rising concave function converges monotonically, well within this many steps. */
const NEWTON_STEPS: i32 = 50;
/** After a relative change this small, the next would be below rounding. */
const NEWTON_TOLERANCE: f64 = 1e-8;
/** Past this margin, s₂ is zero to working precision. */
const CENTRAL_MARGIN: f64 = 100;

/** a^α · b^(1 − α) */
function mean(alpha: f64, a: f64, b: f64): f64 {
  return b * Math.exp(alpha * Math.log(a / b));
}

/** The root of 2α·log(1 + Ay) + 2β·log(1 + By) − log(1 + 2y) = margin, with A = 1 + 1/α and B = 1 + 1/β. */
function solveMargin(alpha: f64, margin: f64): f64 {
  const beta = 1 - alpha;
  const A = 1 + 1 / alpha;
  const B = 1 + 1 / beta;
  let y = margin / 4;
  if (margin > 2) y = max(y, Math.expm1(margin - 2 * Math.log(mean(alpha, A, B) / 2)) / 2);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const value = 2 * alpha * Math.log1p(A * y) + 2 * beta * Math.log1p(B * y) - Math.log1p(2 * y);
    const slope = (2 * alpha * A) / (1 + A * y) + (2 * beta * B) / (1 + B * y) - 2 / (1 + 2 * y);
    const change = (margin - value) / slope;
    y += change;
    if (change <= NEWTON_TOLERANCE * y) break;
  }
  return y;
}

/**
 * |s₂| ≤ s₀^α · s₁^β with β = 1 − α. The dual cone has |z₂| ≤ g = (z₀/α)^α · (z₁/β)^β, and its barrier is
 * −log(g + z₂) − log(g − z₂) − β·log z₀ − α·log z₁.
 */
export class PowerShape implements Shape {
  constructor(private readonly alphas: Reals) {}

  unit(k: i32, result: Reals): void {
    result[0] = sqrt(1 + this.alphas[k]);
    result[1] = sqrt(2 - this.alphas[k]);
    result[2] = 0;
  }

  contains(k: i32, a: f64, b: f64, c: f64, dual: bool): bool {
    const alpha = this.alphas[k];
    return a > 0 && b > 0 && abs(c) < (dual ? mean(alpha, a / alpha, b / (1 - alpha)) : mean(alpha, a, b));
  }

  expand(k: i32, z: Reals, barrier: Barrier): bool {
    const alpha = this.alphas[k],
      beta = 1 - alpha,
      g = mean(alpha, z[0] / alpha, z[1] / beta);
    barrier.terms = 2;
    barrier.b = 1;
    barrier.power = barrier.weightB = alpha;
    barrier.weight0 = beta;
    for (let j = 0; j < 2; j++) {
      const sign = <f64>(1 - 2 * j),
        psi = g + sign * z[2],
        slope = barrier.slopes.from(3 * j);
      slope[0] = (alpha * g) / (z[0] * psi);
      slope[1] = (beta * g) / (z[1] * psi);
      slope[2] = sign / psi;
      barrier.bends[j] = (alpha * beta * g) / psi;
    }
    barrier.complete(z);
    return z[0] > 0 && z[1] > 0 && abs(z[2]) < g;
  }

  /** Given r = −z₂·s₂, the other two entries follow from the gradient; 1/r solves an equation in one unknown. */
  conjugate(k: i32, s: Reals, z: Reals): bool {
    const alpha = this.alphas[k],
      bound = mean(alpha, s[0], s[1]);
    if (!(s[0] > 0 && s[1] > 0 && abs(s[2]) < bound)) return false;
    const margin = 2 * Math.log(bound / abs(s[2]));
    const r = margin > CENTRAL_MARGIN ? 0 : 1 / solveMargin(alpha, margin);
    z[0] = (alpha * r + 1 + alpha) / s[0];
    z[1] = ((1 - alpha) * r + 2 - alpha) / s[1];
    z[2] = r === 0 ? 0 : -r / s[2];
    return true;
  }
}
