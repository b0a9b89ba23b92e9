import { errorOfSum } from "../linalg/assembly/rounding.js";

/**
 * One rule tells rounding from data: a sum remembers the size of what cancelled in it, and is 0 if what is left is
 * within a few roundings of that size. Whole numbers are exact and add nothing to the size, and sums are compensated,
 * so that their length does not matter.
 */
const ROUNDING = 4 * Number.EPSILON;
/** A sum that keeps more than this share of its size is as good as a number that was typed. */
const INTACT = 1 / 4;
/** No number is doubted in more than half its digits. Down a long recurrence, sizes would outgrow the true error. */
const MOST_DOUBT = 2 ** 26;
const MOST_REMAINDERS = 250_000;

const real = new Float64Array(1);
const words = new Uint32Array(real.buffer);

function hashOf(value: number): number {
  real[0] = value;
  return Math.imul(words[0] ^ words[1], 0x9e3779b1) >>> 16;
}

/**
 * What the cancelled sums of one model left, each with its size as a multiple of itself. The 0.19999999999998863 that
 * 100.3 − 100.1 leaves is known again by its digits, so it can pass through parameters, slices and stacks as a plain number.
 */
export class Remainders {
  private readonly doubts: Map<number, number> = new Map();
  /** Spares most numbers the look-up. */
  private seen?: Uint8Array;
  private journal?: number[];

  get isEmpty(): boolean {
    return this.seen === undefined;
  }

  doubtOf(value: number): number {
    return this.seen?.[hashOf(Math.abs(value))] ? (this.doubts.get(Math.abs(value)) ?? 1) : 1;
  }

  /** A number with few binary digits, such as 0.5, came out exactly, and may stand for something else elsewhere. */
  add(value: number, doubt: number): void {
    if (Math.fround(value) === value || !(doubt > this.doubtOf(value))) return;
    if (this.doubts.size === MOST_REMAINDERS) {
      this.doubts.clear();
      this.seen = undefined;
    }
    (this.seen ??= new Uint8Array(2 ** 16))[hashOf(Math.abs(value))] = 1;
    this.doubts.set(Math.abs(value), Math.min(doubt, MOST_DOUBT));
    if (this.journal && this.journal.length < 2 * MOST_REMAINDERS) this.journal.push(value, doubt);
  }

  /** What some work adds, as pairs of a number and its doubt. */
  learntIn(work: () => void): readonly number[] {
    const journal = (this.journal = []);
    work();
    this.journal = undefined;
    return journal;
  }

  relearn(journal: readonly number[]): void {
    for (let k = 0; k < journal.length; k += 2) this.add(journal[k], journal[k + 1]);
  }
}

let known: Remainders = new Remainders();
let isLearning = false;

/** Runs synchronous work on a model with its remainders at hand. Only the work that builds the model `learns` new ones. */
export function withRemainders<Result>(
  remainders: Remainders | undefined,
  learns: boolean,
  work: () => Result,
): Result {
  const before = [known, isLearning] as const;
  [known, isLearning] = [remainders ?? new Remainders(), learns];
  try {
    return work();
  } finally {
    [known, isLearning] = before;
  }
}

/** The size of the numbers whose rounding this one carries. */
export function sizeOf(value: number): number {
  return Number.isSafeInteger(value) ? 0 : Math.abs(value) * known.doubtOf(value);
}

export function sizeOfProduct(a: number, b: number): number {
  const value = a * b;
  return Number.isSafeInteger(value) ? 0 : Math.abs(value) * Math.max(known.doubtOf(a), known.doubtOf(b));
}

/** A sum whose parts have this total size, or 0 if it is only their rounding. */
export function settle(sum: number, size: number): number {
  const left = Math.abs(sum);
  if (!(left < INTACT * size) || size === Infinity) return sum;
  if (left <= ROUNDING * size) return 0;
  if (isLearning) known.add(sum, size / left);
  return sum;
}

/** Whether a product must go through `times`, to inherit the doubts of its factors. */
export function isInheriting(): boolean {
  return isLearning && !known.isEmpty;
}

/** A product, quotient or power of a and b, which is as doubtful as they are. */
export function inherit(result: number, a: number, b: number): number {
  if (isLearning && !known.isEmpty) known.add(result, Math.max(known.doubtOf(a), known.doubtOf(b)));
  return result;
}

export function times(a: number, b: number): number {
  return inherit(a * b, a, b);
}

/** a + factor·b */
export function plus(a: number, b: number, factor: number = 1): number {
  if (a === 0 || b === 0) return a + times(factor, b);
  return settle(a + factor * b, sizeOf(a) + sizeOfProduct(factor, b));
}

/** Running sums side by side. Each keeps what its additions rounded away, and the size of its parts. */
export class Sums {
  private readonly cells: Float64Array;

  constructor(readonly length: number) {
    this.cells = new Float64Array(3 * length);
  }

  add(place: number, value: number, size: number = sizeOf(value)): void {
    const { cells } = this;
    const before = cells[3 * place];
    const after = before + value;
    cells[3 * place] = after;
    cells[3 * place + 1] += errorOfSum(before, value, after);
    cells[3 * place + 2] += size;
  }

  addProduct(place: number, a: number, b: number): void {
    this.add(place, a * b, sizeOfProduct(a, b));
  }

  /** Adds or takes away the sum at another place. Taking away a sum that is part of this one takes away its size too. */
  addSum(place: number, other: number, sign: 1 | -1): void {
    const { cells } = this;
    this.add(place, sign * cells[3 * other], sign * cells[3 * other + 2]);
    cells[3 * place + 1] += sign * cells[3 * other + 1];
  }

  /** The same sums, with room for as many again. */
  grown(): Sums {
    const sums = new Sums(2 * this.length);
    sums.cells.set(this.cells);
    return sums;
  }

  value(place: number): number {
    const { cells } = this;
    const sum = cells[3 * place];
    return Number.isFinite(sum) ? settle(sum + cells[3 * place + 1], cells[3 * place + 2]) : sum;
  }

  /** The value, after which the place is free for another sum. */
  take(place: number): number {
    const value = this.value(place);
    this.cells[3 * place] = this.cells[3 * place + 1] = this.cells[3 * place + 2] = 0;
    return value;
  }

  values(): Float64Array {
    const values = new Float64Array(this.length);
    for (let k = 0; k < values.length; k++) values[k] = this.value(k);
    return values;
  }
}

const single = new Sums(1);

/** Σ factors[k]·values[k]. Without factors, the plain sum. */
export function sumOf(values: ArrayLike<number>, factors?: ArrayLike<number>): number {
  for (let k = 0; k < values.length; k++) single.addProduct(0, factors ? factors[k] : 1, values[k]);
  return single.take(0);
}
