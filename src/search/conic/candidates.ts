import type { Box } from "../box.js";
import type { Implication } from "../propagation.js";
import type { Split } from "../tree.js";
import type { MixedProblem } from "./problem.js";

/** A value this near to a whole number is tried as that number. Whether it is one is left to the check. */
const NEARLY_WHOLE = 1e-6;

/** Finds what a point of a relaxation leaves undecided. */
export class Candidates {
  private readonly integers: number[];
  private readonly implied: Map<number, Implication[]> = new Map();
  /** Switches that are in no row and have no cost, and so may take whichever value suits the point. */
  private readonly isLoose: Uint8Array;

  constructor(
    { isInteger, implications, cost, rows, cones }: MixedProblem,
    private readonly units: Float64Array,
  ) {
    this.integers = [...isInteger.keys()].filter((j) => isInteger[j]);
    this.isLoose = new Uint8Array(isInteger.length);
    for (const item of implications) {
      if (!this.implied.get(item.switch)?.push(item)) this.implied.set(item.switch, [item]);
      this.isLoose[item.switch] = 1;
    }
    for (const { column } of implications) this.isLoose[column] = 0;
    for (const { columns } of [cost, ...rows, ...cones.flatMap(({ members }) => members)])
      for (let k = 0; k < columns.length; k++) this.isLoose[columns[k]] = 0;
  }

  get count(): number {
    return this.integers.length;
  }

  /** The columns that are not whole, and the switches whose bounds do not hold. Loose switches are set in x as it suits. */
  at(x: Float64Array, { lower, upper }: Box): Split[] {
    const splits: Split[] = [];
    for (const column of this.integers) {
      if (lower[column] === upper[column]) continue;
      const value = Math.min(Math.max(x[column], lower[column]), upper[column]);
      const isWhole = Math.abs(value - Math.round(value)) <= NEARLY_WHOLE;
      const implied = this.implied.get(column);
      if (implied) {
        const misses = [0, 0];
        for (const item of implied) {
          const miss = Math.max(item.lower - x[item.column], x[item.column] - item.upper) / this.units[item.column];
          misses[item.when] = Math.max(misses[item.when], miss > NEARLY_WHOLE ? miss : 0);
        }
        const easier = misses[1] < misses[0] ? 1 : 0;
        if (this.isLoose[column] && misses[easier] === 0) {
          x[column] = easier;
          continue;
        }
        if (this.isLoose[column] || (isWhole && misses[Math.round(value)] > 0)) {
          const share = Math.min(0.9, Math.max(0.1, misses[0] / (misses[0] + (misses[1] || 1))));
          splits.push({ column, value: share, down: 0, up: 1 });
          continue;
        }
      }
      if (!isWhole) splits.push({ column, value, down: Math.floor(value), up: Math.floor(value) + 1 });
    }
    return splits;
  }

  /** A split of a node in which no column stands out: the one furthest from whole, however little, or with `switchesOnly` a switch. */
  any(x: Float64Array | undefined, { lower, upper }: Box, switchesOnly: boolean = false): Split | undefined {
    let [best, furthest]: [Split | undefined, number] = [undefined, -1];
    for (const column of switchesOnly ? this.implied.keys() : this.integers) {
      const value = Math.min(Math.max(x?.[column] || 0, lower[column]), upper[column]);
      const distance = Math.abs(value - Math.round(value));
      if (lower[column] === upper[column] || distance <= furthest || Math.abs(value) > 2 ** 52) continue;
      const down = Math.min(Math.floor(value), upper[column] - 1);
      [best, furthest] = [{ column, value, down, up: down + 1 }, distance];
    }
    return best;
  }

  /** The same for any two points with the same whole numbers. */
  keyOf(x: Float64Array): string {
    return this.integers.map((j) => Math.round(x[j])).join();
  }
}
