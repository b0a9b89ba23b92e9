import { NEWTON_STEPS, NEWTON_TOLERANCE, type Barrier, type Shape } from "./barrier.js";

const UNIT = [-1.0513839437502288, 0.5564096186043385, 1.2589678864644602];

function primalMargin(s: Float64Array): number {
  return Math.log(s[2] / s[1]) - s[0] / s[1];
}

/**
 * s₁·exp(s₀/s₁) ≤ s₂. The dual cone has z₀ ≤ 0, z₂ ≥ 0 and ψ = z₁ − z₀ − z₀·log(−z₂/z₀) ≥ 0, and its barrier is
 * −log ψ − log(−z₀) − log z₂.
 */
export class ExponentialShape implements Shape {
  constructor(readonly count: number) {}

  unit(_k: number, result: Float64Array): void {
    result.set(UNIT);
  }

  contains(_k: number, v: Float64Array, dual: boolean): boolean {
    if (dual) return v[0] < 0 && v[2] > 0 && v[1] - v[0] - v[0] * Math.log(-v[2] / v[0]) > 0;
    return v[1] > 0 && v[2] > 0 && primalMargin(v) > 0;
  }

  expand(_k: number, barrier: Barrier): void {
    const { z, weights, slopes, bends } = barrier;
    const logarithm = Math.log(-z[2] / z[0]);
    const psi = z[1] - z[0] - z[0] * logarithm;
    barrier.b = 2;
    barrier.power = weights[0] = weights[2] = 1;
    bends[0] = -z[0] / psi;
    slopes[0] = -logarithm / psi;
    slopes[1] = 1 / psi;
    slopes[2] = bends[0] / z[2];
  }

  /** With y = −1/(z₀·s₁), the three equations come down to y + log(1 + y) = log(s₂/s₁) − s₀/s₁. */
  conjugate(_k: number, s: Float64Array, z: Float64Array): void {
    const margin = primalMargin(s);
    let y = margin < 2 ? margin / 2 : margin - Math.log1p(margin);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const change = ((margin - y - Math.log1p(y)) * (1 + y)) / (2 + y);
      y += change;
      if (change <= NEWTON_TOLERANCE * y) break;
    }
    z[0] = -1 / (y * s[1]);
    z[2] = (1 + 1 / y) / s[2];
    z[1] = 1 / s[1] + z[0] + z[0] * Math.log(-z[2] / z[0]);
  }
}
