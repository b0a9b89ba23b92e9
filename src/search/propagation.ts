import type { Box, LinearRow } from "./box.js";

/** Where the binary column `switch` has the value `when`, lower ≤ x[column] ≤ upper. */
export interface Implication {
  readonly switch: number;
  readonly when: 0 | 1;
  readonly column: number;
  readonly lower: number;
  readonly upper: number;
}

/** Narrows bounds through `narrow` whenever one of its columns has moved. It returns false if nothing is feasible. */
export interface Rule {
  readonly columns: ArrayLike<number>;
  apply(box: Box, narrow: (column: number, lower: number, upper: number) => boolean): boolean;
}

/** Every derived bound is widened by this share of the terms that it came from, so that rounding cuts nothing off. */
const SAFETY = 1e-12;
/** Data that misses by no more than this share of its terms is taken to hold, as it is by the check of a point. */
const SLACK = 1e-9;
/** A continuous bound moves only by at least this share of its range, or else bounds could creep for ever. */
const LEAST_MOVE = 0.05;
const HUGE = 1e15;
const VISITS_PER_RULE = 20;

export function rowRule(row: LinearRow): Rule {
  const { columns, weights } = row;
  const side = ({ lower, upper }: Box, narrow: Parameters<Rule["apply"]>[1], sign: number, limit: number): boolean => {
    // sign·row ≤ limit, and the least that it can be
    let [least, size, infinite, widest] = [0, Math.abs(limit), 0, 0];
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      const weight = sign * weights[k];
      const term = weight * (weight > 0 ? lower[j] : upper[j]);
      widest = Math.max(widest, Math.abs(weight) * (upper[j] - lower[j]));
      if (term === -Infinity) {
        if (++infinite > 1) return true;
      } else {
        least += term;
        size += Math.abs(term);
      }
    }
    if (infinite === 0 && least > limit + SLACK * size) return false;
    const room = (infinite === 0 ? Math.max(0, limit - least) : limit - least) + SAFETY * size;
    if (infinite === 0 && widest <= room) return true;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      const weight = sign * weights[k];
      const end = weight > 0 ? lower[j] : upper[j];
      if (infinite > 0 ? Number.isFinite(end) : Math.abs(weight) * (upper[j] - lower[j]) <= room) continue;
      const reach = (infinite > 0 ? 0 : end) + room / weight;
      if (!(weight > 0 ? narrow(j, -Infinity, reach) : narrow(j, reach, Infinity))) return false;
    }
    return true;
  };
  return {
    columns,
    apply: (box, narrow) =>
      (row.upper === Infinity || side(box, narrow, 1, row.upper)) &&
      (row.lower === -Infinity || side(box, narrow, -1, -row.lower)),
  };
}

export function implicationRule({ switch: z, when, column, lower, upper }: Implication): Rule {
  return {
    columns: [z, column],
    apply(box, narrow) {
      const [low, high] = [box.lower[column], box.upper[column]];
      if (isBeyond(low, upper) || isBeyond(lower, high)) return narrow(z, 1 - when, 1 - when);
      if (box.lower[z] !== when || box.upper[z] !== when) return true;
      // These bounds are the model's own, so they hold exactly, however little they move.
      const within = (value: number): number => Math.min(Math.max(value, lower), upper);
      if (!narrow(column, lower, upper)) return false;
      [box.lower[column], box.upper[column]] = [within(box.lower[column]), within(box.upper[column])];
      return true;
    },
  };
}

/** A column that is bounded at both values of a switch is bounded by the wider of the two. */
export function hullRules(implications: readonly Implication[]): Rule[] {
  const whenOff = new Map(
    implications.filter(({ when }) => when === 0).map((item) => [`${item.switch} ${item.column}`, item]),
  );
  return implications.flatMap(({ switch: z, when, column, lower, upper }): Rule[] => {
    const other = when === 1 && whenOff.get(`${z} ${column}`);
    if (!other) return [];
    return [
      { columns: [], apply: (_, narrow) => narrow(column, Math.min(lower, other.lower), Math.max(upper, other.upper)) },
    ];
  });
}

function isBeyond(low: number, high: number): boolean {
  return low > high && low - high > SLACK * (Math.abs(low) + Math.abs(high));
}

/** Applies rules until none narrows the box any further, or a budget is spent. */
export class Propagator {
  private readonly rulesOf: number[][];
  private readonly isWaiting: Uint8Array;
  private readonly waiting: number[] = [];
  private box!: Box;

  constructor(
    private readonly rules: readonly Rule[],
    private readonly isInteger: Uint8Array,
  ) {
    this.rulesOf = Array.from(isInteger, () => []);
    rules.forEach(({ columns }, id) => {
      for (let k = 0; k < columns.length; k++) this.rulesOf[columns[k]].push(id);
    });
    this.isWaiting = new Uint8Array(rules.length);
  }

  /** Starts from the rules of the columns that have `moved`, or from all. False means that the box holds no point. */
  run(box: Box, moved?: Iterable<number>): boolean {
    const { rules, waiting, isWaiting } = this;
    this.box = box;
    if (moved) for (const column of moved) this.wake(column);
    else rules.forEach((_, id) => (isWaiting[waiting.push(id) - 1] = 1));
    let isFeasible = true;
    for (let k = 0; k < waiting.length; k++) {
      if (isFeasible && k < VISITS_PER_RULE * rules.length) {
        isWaiting[waiting[k]] = 0;
        isFeasible = rules[waiting[k]].apply(box, this.narrow);
      } else isWaiting[waiting[k]] = 0;
    }
    waiting.length = 0;
    return isFeasible;
  }

  private wake(column: number): void {
    for (const id of this.rulesOf[column]) {
      if (!this.isWaiting[id]) this.waiting.push(id);
      this.isWaiting[id] = 1;
    }
  }

  private readonly narrow = (j: number, low: number, high: number): boolean => {
    const { lower, upper } = this.box;
    let step = 0;
    if (this.isInteger[j]) [low, high] = [Math.ceil(low - 1e-6), Math.floor(high + 1e-6)];
    else {
      const range = upper[j] - lower[j];
      step = LEAST_MOVE * (range < Infinity ? range : Math.min(Math.abs(lower[j]), Math.abs(upper[j])));
      if (step === Infinity) step = 0;
    }
    if (isBeyond(low, upper[j]) || isBeyond(lower[j], high) || isBeyond(low, high)) return false;
    const rises = low > lower[j] + step && Math.abs(low) < HUGE;
    const falls = high < upper[j] - step && Math.abs(high) < HUGE;
    if (rises) lower[j] = Math.min(low, upper[j]) + 0;
    if (falls) upper[j] = Math.max(high, lower[j]) + 0;
    if (rises || falls) this.wake(j);
    return true;
  };
}
