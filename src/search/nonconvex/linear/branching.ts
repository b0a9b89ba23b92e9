import type { Box } from "../../box.js";
import type { Split } from "../../tree.js";
import { clamp, quadraticAt, sizeAt, type Quadratic, type QuadraticProgram } from "../program.js";
import type { OuterProgram } from "./outer-program.js";

const WHOLE = 1e-6;

/** A range is not split below this share of its ends or its unit, nor beyond that many units from the centre. */
const NARROWEST = 1e-9;
const FARTHEST = 1e6;

export function fractionalSplits(x: Float64Array, isInteger: Uint8Array, { lower, upper }: Box): Split[] {
  const splits: Split[] = [];
  isInteger.forEach((isWhole, column) => {
    const value = clamp(x[column], lower[column], upper[column]);
    if (isWhole && Math.abs(value - Math.round(value)) > WHOLE)
      splits.push({ column, value, down: Math.floor(value), up: Math.ceil(value) });
  });
  return splits;
}

/** In the middle, which makes smaller trees than the relaxed `value` does. Undefined if the range is too narrow, or is unbounded and already too far out. */
export function splitAt(column: number, value: number, box: Box, unit: number, isWhole: boolean): Split | undefined {
  const [lower, upper] = [box.lower[column], box.upper[column]];
  const [width, end] = [upper - lower, Math.min(Math.abs(lower), Math.abs(upper))];
  const isTooFar = end < Infinity && end > FARTHEST * unit;
  if (width < Infinity ? width <= (isWhole ? 0 : NARROWEST * Math.max(end, unit)) : isTooFar) return undefined;
  const step = 4 * Math.max(unit, end);
  const at =
    width < Infinity ? (lower + upper) / 2 : end === Infinity ? 0 : lower > -Infinity ? lower + step : upper - step;
  const down = isWhole ? Math.min(Math.floor(at), upper - 1) : at;
  return {
    column,
    value: at,
    down,
    up: isWhole ? down + 1 : at,
    prefersUp: width < Infinity ? value > at : upper < Infinity,
  };
}

/**
 * How much each variable is to blame for the distance between the linear program and the true one. A product answers
 * for its error in each row that it breaks, weighted by the row's dual, and the wider of its factors takes more of that.
 */
export function blameOf(
  program: QuadraticProgram,
  outer: OuterProgram,
  x: Float64Array,
  units: Float64Array,
): Float64Array {
  const { lower, upper } = outer.box;
  const duals = outer.lp.rowDuals();
  const [byDuals, byErrors] = [new Float64Array(units.length), new Float64Array(units.length)];
  const widthOf = (j: number): number => Math.min(FARTHEST ** 2, (upper[j] - lower[j]) / units[j]);
  const isSwitch = (j: number): boolean => program.isInteger[j] === 1 && upper[j] - lower[j] === 1;
  const charge = ({ first, second, weights }: Quadratic, sign: number, dual: number, share: number): void => {
    for (let k = 0; k < weights.length; k++) {
      const [i, j] = [first[k], second[k]];
      const error = sign * weights[k] * (x[i] * x[j] - x[outer.products.of[i].get(j)?.column as number]);
      if (!(error > 0) || (i === j && sign * weights[k] > 0) || lower[i] === upper[i] || lower[j] === upper[j])
        continue;
      // Fixing a binary factor makes the product exact, however wide the other is.
      const part = isSwitch(i) === isSwitch(j) ? widthOf(i) / (widthOf(i) + widthOf(j)) : +isSwitch(i);
      byDuals[i] += part * error * dual;
      byDuals[j] += (1 - part) * error * dual;
      byErrors[i] += part * error * share;
      byErrors[j] += (1 - part) * error * share;
    }
  };
  const scaleOf = (body: Quadratic): number => sizeAt({ ...body, linear: { ...body.linear, constant: 0 } }, units);
  charge(program.objective, 1, 1, 1 / scaleOf(program.objective));
  program.rows.forEach(({ body, lower: least, upper: most }, r) => {
    if (body.weights.length === 0) return;
    const value = quadraticAt(body, x);
    if (value > most || value < least) charge(body, value > most ? 1 : -1, Math.abs(duals[r]), 1 / scaleOf(body));
  });
  const [dualTotal, errorTotal] = [byDuals, byErrors].map((blame) => blame.reduce((a, b) => a + b, 0) || 1);
  return byDuals.map((blame, j) => blame / dualTotal + byErrors[j] / errorTotal);
}
