import { NEWTON_STEPS, NEWTON_TOLERANCE, type Barrier, type Shape } from "./barrier.js";

/** Past this margin, s₂ is zero to working precision. */
const CENTRAL_MARGIN = 100;

/** a^α · b^(1 − α) */
function mean(alpha: number, a: number, b: number): number {
  return b * Math.exp(alpha * Math.log(a / b));
}

/** The root of 2α·log(1 + Ay) + 2β·log(1 + By) − log(1 + 2y) = margin, with A = 1 + 1/α and B = 1 + 1/β. */
function solveMargin(alpha: number, margin: number): number {
  const beta = 1 - alpha;
  const A = 1 + 1 / alpha;
  const B = 1 + 1 / beta;
  let y = margin / 4;
  if (margin > 2) y = Math.max(y, Math.expm1(margin - 2 * Math.log(mean(alpha, A, B) / 2)) / 2);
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
  readonly count: number;

  constructor(private readonly alphas: readonly number[]) {
    this.count = alphas.length;
  }

  unit(k: number, result: Float64Array): void {
    result[0] = Math.sqrt(1 + this.alphas[k]);
    result[1] = Math.sqrt(2 - this.alphas[k]);
    result[2] = 0;
  }

  contains(k: number, v: Float64Array, dual: boolean): boolean {
    const alpha = this.alphas[k];
    if (!(v[0] > 0 && v[1] > 0)) return false;
    return Math.abs(v[2]) < (dual ? mean(alpha, v[0] / alpha, v[1] / (1 - alpha)) : mean(alpha, v[0], v[1]));
  }

  expand(k: number, barrier: Barrier): void {
    const { z, weights, slopes, bends } = barrier;
    const alpha = this.alphas[k];
    const beta = 1 - alpha;
    const g = mean(alpha, z[0] / alpha, z[1] / beta);
    barrier.terms = 2;
    barrier.power = weights[1] = alpha;
    weights[0] = beta;
    for (let j = 0; j < 2; j++) {
      const sign = 1 - 2 * j;
      const psi = g + sign * z[2];
      slopes[3 * j] = (alpha * g) / (z[0] * psi);
      slopes[3 * j + 1] = (beta * g) / (z[1] * psi);
      slopes[3 * j + 2] = sign / psi;
      bends[j] = (alpha * beta * g) / psi;
    }
  }

  /** Given r = −z₂·s₂, the other two entries follow from the gradient; 1/r solves an equation in one unknown. */
  conjugate(k: number, s: Float64Array, z: Float64Array): void {
    const alpha = this.alphas[k];
    const margin = 2 * Math.log(mean(alpha, s[0], s[1]) / Math.abs(s[2]));
    const r = margin > CENTRAL_MARGIN ? 0 : 1 / solveMargin(alpha, margin);
    z[0] = (alpha * r + 1 + alpha) / s[0];
    z[1] = ((1 - alpha) * r + 2 - alpha) / s[1];
    z[2] = r === 0 ? 0 : -r / s[2];
  }
}
