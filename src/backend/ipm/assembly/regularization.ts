import { Reals } from "../../../linalg/assembly/memory";
import { clamp } from "../../../linalg/assembly/vector";

/** Large, because along a direction that nothing constrains, a step is rounding error divided by the shift. */
const FIRST: f64 = 1e-7;
const LEAST: f64 = 1e-18;
const MOST: f64 = 1;
const LARGEST_MOVE: f64 = 100;

/** The squared residual of some equations, split into what a shift accounts for and the rest. */
export class Evidence {
  bias: f64 = 0;
  noise: f64 = 0;

  /** `solution` is unrefined, and `shift` is weighted like the residual. */
  collect(solution: Reals, residual: Reals, count: i32, shift: f64): void {
    let bias: f64 = 0,
      noise: f64 = 0;
    for (let i = 0; i < count; i++) {
      const expected = shift * solution[i],
        found = residual[i];
      // Bounds and the extra unknowns of wide cones take no shift, and their residuals show none.
      const explained = reinterpret<f64>(reinterpret<i64>(expected) & -i64(abs(found - expected) < abs(found)));
      bias += explained * explained;
      noise += (found - explained) * (found - explained);
    }
    this.bias = bias;
    this.noise = noise;
  }
}

function moved(shift: f64, bias: f64, noise: f64, tolerable: f64): f64 {
  if (max(bias, noise) < tolerable) return shift;
  const ratio = sqrt(noise / bias);
  return clamp(shift * (ratio < LARGEST_MOVE ? max(ratio, 1 / LARGEST_MOVE) : LARGEST_MOVE), LEAST, MOST);
}

/** What is added to the diagonal of the variables, and taken from that of the rows, before factoring. */
export class Regularization {
  primal: f64 = FIRST;
  dual: f64 = FIRST;

  /**
   * A shift δ leaves the known error δ·solution, and keeps down rounding errors that grow like 1/δ. No one value
   * suits all problems: nearly dependent rows need a tiny one, and degenerate cones a large one. So each shift moves
   * to where the two errors would be equal, unless both are below `tolerable`.
   */
  rebalance(variables: Evidence, rows: Evidence, tolerable: f64): void {
    const noise = sqrt(variables.noise + rows.noise);
    this.primal = moved(this.primal, sqrt(variables.bias), noise, tolerable);
    this.dual = moved(this.dual, sqrt(rows.bias), noise, tolerable);
  }

  /** For after a factorization with the given shifts that broke down. */
  raiseFrom(primal: f64, dual: f64): void {
    this.primal = clamp(LARGEST_MOVE * primal, FIRST, MOST);
    this.dual = clamp(LARGEST_MOVE * dual, FIRST, MOST);
  }

  /** Whether factoring with these shifts in place of the given ones could change much. */
  differsFrom(primal: f64, dual: f64): bool {
    return max(primal / this.primal, this.primal / primal) * max(dual / this.dual, this.dual / dual) > 4;
  }
}
