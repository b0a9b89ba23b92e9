import { NONE, Reals, reals } from "../../linalg/assembly/memory";
import { Sparse } from "../../linalg/assembly/sparse";
import { Program } from "../../presolve/assembly/program";

/** Sums, and beside each the total size of its parts. The host reads these fields in this order. */
export class Sums {
  readonly values: Reals;
  readonly sizes: Reals;

  /** From `weight` times some constants, where `weight` is 0 or 1. */
  constructor(constants: Reals, count: i32, weight: f64) {
    const values = reals(2 * count),
      sizes = values.from(count);
    if (weight === 0) values.clear(2 * count);
    else writeSizes(sizes, values.assign(constants, count), count);
    this.values = values;
    this.sizes = sizes;
  }

  /** Subtracts G'y. Here and below, the signs of the given sizes do not count. */
  subtractForces(rows: Sparse, y: Reals, ySizes: Reals): Sums {
    const start = rows.start,
      index = rows.index,
      entries = rows.values,
      values = this.values,
      sizes = this.sizes;
    for (let i = 0, p = 0, m = rows.cols; i < m; i++) {
      for (const end = start[i + 1], force = y[i], size = abs(ySizes[i]); p < end; p++) {
        values[index[p]] -= entries[p] * force;
        sizes[index[p]] += abs(entries[p]) * size;
      }
    }
    return this;
  }

  /** Adds Px. */
  addCurvature(P: Sparse, x: Reals, xSizes: Reals): Sums {
    const start = P.start,
      index = P.index,
      entries = P.values,
      values = this.values,
      sizes = this.sizes;
    for (let j = 0, p = 0, n = P.cols; j < n; j++) {
      let value = values[j],
        size = sizes[j];
      for (const end = start[j + 1], own = x[j], ownSize = abs(xSizes[j]); p < end; p++) {
        const i = index[p],
          entry = entries[p];
        value += entry * x[i];
        size += abs(entry * xSizes[i]);
        values[i] += entry * own;
        sizes[i] += abs(entry) * ownSize;
      }
      // This overwrites the second use of the diagonal entry.
      values[j] = value;
      sizes[j] = size;
    }
    return this;
  }
}

function writeSizes(sizes: Reals, values: Reals, count: i32): Reals {
  for (let k = 0; k < count; k++) sizes[k] = abs(values[k]);
  return sizes;
}

export function sizesOf(values: Reals, count: i32): Reals {
  return writeSizes(reals(count), values, count);
}

export function flooredSizes(values: Reals, floors: Reals, count: i32): Reals {
  const sizes = reals(count);
  for (let k = 0; k < count; k++) sizes[k] = max(abs(values[k]), floors[k]);
  return sizes;
}

/** Σ |a|·|b| */
export function weighed(a: Reals, b: Reals, count: i32): f64 {
  let total: f64 = 0;
  for (let k = 0; k < count; k++) total += abs(a[k] * b[k]);
  return total;
}

/** Gx + weight·h */
export function rowSums(program: Program, x: Reals, xSizes: Reals, weight: f64): Sums {
  const start = program.rows.start,
    index = program.rows.index,
    entries = program.rows.values,
    sums = new Sums(program.h, program.m, weight);
  for (let i = 0, p = 0, m = program.m; i < m; i++) {
    let value: f64 = 0,
      size: f64 = 0;
    for (const end = start[i + 1]; p < end; p++) {
      value += entries[p] * x[index[p]];
      size += abs(entries[p]) * xSizes[index[p]];
    }
    sums.values[i] += value;
    sums.sizes[i] += size;
  }
  return sums;
}

/** weight·c + Px − G'y, where x or y may be null. */
export function columnSums(program: Program, x: Reals | null, y: Reals | null, weight: f64): Sums {
  const sums = new Sums(program.c, program.n, weight);
  if (x !== null) sums.addCurvature(program.P, x, x);
  if (y !== null) sums.subtractForces(program.rows, y, y);
  return sums;
}

/** Where |value| / size is largest, or NONE if all values are 0. Anything that is not a number is worst. */
export function worstPlace(values: Reals, sizes: Reals, count: i32): i32 {
  let share: f64 = 0,
    place = NONE;
  for (let k = 0; k < count && isFinite(share); k++) {
    if (abs(values[k]) <= share * sizes[k] || values[k] === 0) continue;
    share = abs(values[k]) / sizes[k];
    place = k;
  }
  return place;
}

export function shareAt(values: Reals, sizes: Reals, place: i32): f64 {
  const share = place === NONE ? 0 : abs(values[place]) / sizes[place];
  return isFinite(share) ? share : Infinity;
}

export function worstShare(values: Reals, sizes: Reals, count: i32): f64 {
  return shareAt(values, sizes, worstPlace(values, sizes, count));
}
