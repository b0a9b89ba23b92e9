import type { Box } from "../../box.js";
import { supportOf, type QuadraticRow } from "../program.js";
import { productOf, squareOf, sumOf, type Interval } from "./interval.js";

/** Rows with more products than this are passed over. */
const MOST_PRODUCTS = 400;
const MARGIN = 1e-9;

/**
 * Bounds a variable that has no bounds by collecting all its terms in a row: if x·(coefficient) + rest lies in a range,
 * and the coefficient keeps its sign, then so does x. Term by term, as in x·y + x, nothing would follow. Says whether
 * any bound was found.
 */
export function boundByCoefficients(rows: readonly QuadraticRow[], { lower, upper }: Box): boolean {
  const rangeOf = (j: number): Interval => [lower[j], upper[j]];
  const times = (weight: number, range: Interval): Interval => productOf([weight, weight], range);
  let isChanged = false;
  for (const row of rows) {
    const { first, second, weights, linear } = row.body;
    if (weights.length === 0 || weights.length > MOST_PRODUCTS) continue;
    for (const j of supportOf(row.body).filter((each) => upper[each] - lower[each] === Infinity)) {
      const [coefficient, rest]: Interval[][] = [[], [[row.lower - linear.constant, row.upper - linear.constant]]];
      linear.columns.forEach((i, k) =>
        i === j
          ? coefficient.push([linear.weights[k], linear.weights[k]])
          : rest.push(times(-linear.weights[k], rangeOf(i))),
      );
      weights.forEach((weight, k) => {
        const [a, b] = [first[k], second[k]];
        if (a === j || b === j) coefficient.push(times(weight, rangeOf(a + b - j)));
        else rest.push(times(-weight, a === b ? squareOf(rangeOf(a)) : productOf(rangeOf(a), rangeOf(b))));
      });
      const [least, most] = sumOf(coefficient);
      if (!(least > 0 || most < 0)) continue;
      const [from, to] = productOf(sumOf(rest), [1 / most, 1 / least]);
      const margin = MARGIN * [from, to].filter(Number.isFinite).reduce((sum, end) => sum + Math.abs(end), 0);
      if (lower[j] === -Infinity && from > -Infinity) [lower[j], isChanged] = [Math.min(upper[j], from - margin), true];
      if (upper[j] === Infinity && to < Infinity) [upper[j], isChanged] = [Math.max(lower[j], to + margin), true];
    }
  }
  return isChanged;
}
