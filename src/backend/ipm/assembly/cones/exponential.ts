import { Reals } from "../../../../linalg/assembly/memory";
import { Barrier, Shape } from "./barrier";

/** Halley's method triples the digits, so after a relative change this small the next would be below rounding. */
const TOLERANCE: f64 = 1e-5;
const STEPS: i32 = 10;

/**
 * s₁·exp(s₀/s₁) ≤ s₂. The dual cone has z₀ ≤ 0, z₂ ≥ 0 and ψ = z₁ − z₀ − z₀·log(−z₂/z₀) ≥ 0, and its barrier is
 * −log ψ − log(−z₀) − log z₂.
 */
export class ExponentialShape implements Shape {
  unit(_k: i32, result: Reals): void {
    result[0] = -1.0513839437502288;
    result[1] = 0.5564096186043385;
    result[2] = 1.2589678864644602;
  }

  @inline
  contains(_k: i32, a: f64, b: f64, c: f64, dual: bool): bool {
    if (dual) return a < 0 && c > 0 && b - a - a * Math.log(-c / a) > 0;
    return b > 0 && c > 0 && Math.log(c / b) > a / b;
  }

  expand(_k: i32, z: Reals, barrier: Barrier): bool {
    const logarithm = Math.log(-z[2] / z[0]),
      psi = z[1] - z[0] - z[0] * logarithm,
      bend = -z[0] / psi;
    barrier.terms = 1;
    barrier.b = 2;
    barrier.power = barrier.weight0 = barrier.weightB = 1;
    barrier.bends[0] = bend;
    barrier.slopes[0] = -logarithm / psi;
    barrier.slopes[1] = 1 / psi;
    barrier.slopes[2] = bend / z[2];
    barrier.complete(z);
    return z[0] < 0 && z[2] > 0 && psi > 0;
  }

  /** With y = −1/(z₀·s₁), the three equations come down to y + log(1 + y) = log(s₂/s₁) − s₀/s₁. */
  conjugate(_k: i32, s: Reals, z: Reals): bool {
    const margin = Math.log(s[2] / s[1]) - s[0] / s[1];
    if (!(s[1] > 0 && s[2] > 0 && margin > 0)) return false;
    let y = margin < 2 ? margin / 2 + (margin * margin) / 16 : margin - Math.log(margin);
    for (let step = 0; step < STEPS; step++) {
      const miss = margin - y - Math.log1p(y),
        change = (miss * (1 + y)) / (2 + y - miss / (2 * (2 + y)));
      y += change;
      if (abs(change) <= TOLERANCE * y) break;
    }
    z[0] = -1 / (y * s[1]);
    z[1] = 2 / s[1] + z[0] * (1 - s[0] / s[1]);
    z[2] = (1 + 1 / y) / s[2];
    return true;
  }
}
