import { clamp } from "./vectors.js";

/** What is added to the diagonal of the variables, and taken from that of the rows, before factoring. */
export interface Regularization {
  readonly primal: number;
  readonly dual: number;
}

/** Large, because along a direction that nothing constrains, a step is rounding error divided by the shift. */
export const FIRST_REGULARIZATION: Regularization = { primal: 1e-7, dual: 1e-7 };
const LEAST = 1e-18;
const MOST = 1;
const LARGEST_MOVE = 100;

/** An unrefined solution, whose first `n` entries are variables, with its weighted residual and the weights. */
export interface Evidence {
  readonly n: number;
  readonly solution: Float64Array;
  readonly residual: Float64Array;
  readonly weights: Float64Array;
}

/** Splits the squared residual of some equations into what `shift` accounts for and the rest. */
function split({ solution, residual, weights }: Evidence, from: number, end: number, shift: number): [number, number] {
  let bias = 0;
  let noise = 0;
  for (let i = from; i < end; i++) {
    const expected = weights[i] * shift * solution[i];
    // Bounds and the extra unknowns of wide cones take no shift, and their residuals show none.
    const explained = Math.abs(residual[i] - expected) < Math.abs(residual[i]) ? expected : 0;
    bias += explained * explained;
    noise += (residual[i] - explained) * (residual[i] - explained);
  }
  return [bias, noise];
}

/**
 * A shift δ leaves the known error δ·solution, and keeps down rounding errors that grow like 1/δ. No one value
 * suits all problems: nearly dependent rows need a tiny one, and degenerate cones a large one. So each shift moves
 * to where the two errors would be equal, unless both are below `tolerable`.
 */
export function rebalanced({ primal, dual }: Regularization, evidence: Evidence, tolerable: number): Regularization {
  const [primalBias, variableNoise] = split(evidence, 0, evidence.n, primal);
  const [dualBias, rowNoise] = split(evidence, evidence.n, evidence.solution.length - 1, -dual);
  const noise = Math.sqrt(variableNoise + rowNoise);
  const moved = (shift: number, bias: number): number => {
    if (Math.max(bias, noise) < tolerable) return shift;
    const ratio = Math.sqrt(noise / bias);
    return clamp(shift * (ratio < LARGEST_MOVE ? Math.max(ratio, 1 / LARGEST_MOVE) : LARGEST_MOVE), LEAST, MOST);
  };
  return { primal: moved(primal, Math.sqrt(primalBias)), dual: moved(dual, Math.sqrt(dualBias)) };
}

/** For after a factorization that broke down. */
export function raised({ primal, dual }: Regularization): Regularization {
  return {
    primal: clamp(LARGEST_MOVE * primal, FIRST_REGULARIZATION.primal, MOST),
    dual: clamp(LARGEST_MOVE * dual, FIRST_REGULARIZATION.dual, MOST),
  };
}

/** Whether factoring again with the other shifts could change much. */
export function differ(a: Regularization, b: Regularization): boolean {
  return Math.abs(Math.log(a.primal / b.primal)) + Math.abs(Math.log(a.dual / b.dual)) > Math.log(4);
}
