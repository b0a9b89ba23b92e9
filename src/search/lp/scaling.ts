import type { Box, LinearRow } from "../box.js";

const SWEEPS = 12;
/** No entry of a scaled row is larger. */
const LARGEST_ENTRY = 32;

/** Scaling by these is exact. */
export function powerOfTwo(value: number): number {
  return value > 0 && value < Infinity ? 2 ** Math.round(Math.log2(value)) : 1;
}

const logOf = (value: number): number => Math.log2(Math.abs(value));
const isSized = (value: number): boolean => value !== 0 && Number.isFinite(value);

/**
 * A unit for each column, such that the terms and the bound of each row are of one size, in the sense of least squares
 * on their logarithms (Curtis and Reid). A whole number has the unit 1.
 */
export function columnUnits(rows: readonly LinearRow[], { lower, upper }: Box, isInteger?: Uint8Array): Float64Array {
  const size = lower.length;
  const logs = rows.map(({ weights }) => Float64Array.from(weights, logOf));
  const [units, sums, counts] = [0, 1, 2].map(() => new Float64Array(size));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    // All continuous columns are also moved together, which single columns would take many sweeps to do.
    let [pull, stiffness] = [0, 0];
    for (let j = 0; j < size; j++) {
      const reach = Math.max(...[lower[j], upper[j]].filter(isSized).map(Math.abs));
      [sums[j], counts[j]] = reach > 0 && !isInteger?.[j] ? [(logOf(reach) - units[j]) / 4, 1 / 4] : [0, 0];
      pull += sums[j];
      stiffness += counts[j];
    }
    rows.forEach(({ columns, lower: low, upper: high }, i) => {
      const bound = isSized(high) ? high : low;
      let [total, count, movable] = isSized(bound) ? [logOf(bound), 1, 0] : [0, 0, 0];
      for (let k = 0; k < columns.length; k++, count++) total += logs[i][k] + units[columns[k]];
      for (let k = 0; k < columns.length; k++) {
        const j = columns[k];
        if (isInteger?.[j]) continue;
        const miss = total / count - logs[i][k] - units[j];
        sums[j] += miss;
        counts[j] += 1;
        pull += miss;
        movable += 1;
      }
      if (movable > 0) stiffness += movable * (1 - movable / count);
    });
    for (let j = 0; j < size; j++)
      if (counts[j] > 0) units[j] += sweep % 2 === 1 ? sums[j] / counts[j] : stiffness > 0 ? pull / stiffness : 0;
  }
  return units.map((unit) => powerOfTwo(2 ** unit));
}

/** The factor that brings the entries of a row near to 1. */
export function rowFactor({ columns, weights }: LinearRow, units: Float64Array): number {
  let [least, largest] = [Infinity, 0];
  for (let k = 0; k < columns.length; k++) {
    const entry = Math.abs(weights[k]) * units[columns[k]];
    if (entry > 0) least = Math.min(least, entry);
    largest = Math.max(largest, entry);
  }
  return powerOfTwo(Math.min(Math.sqrt(largest / least), LARGEST_ENTRY) / largest);
}
