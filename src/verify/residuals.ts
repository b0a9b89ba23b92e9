import type { ConeProgram } from "../canon/program.js";
import type { SparseMatrix } from "../linalg/matrix.js";

/** Sums, and beside each the total size of its parts. A residual relative to that size does not depend on units. */
export interface Sums {
  readonly values: Float64Array;
  readonly sizes: Float64Array;
}

export function sumsFrom(constants: Float64Array, weight: number): Sums {
  const [values, sizes] = [new Float64Array(constants.length), new Float64Array(constants.length)];
  for (let k = 0; k < constants.length && weight !== 0; k++) {
    values[k] = constants[k];
    sizes[k] = Math.abs(constants[k]);
  }
  return { values, sizes };
}

/** Gx + weight·h */
export function rowSums(
  { rows: { start, index, values }, h }: ConeProgram,
  x: Float64Array,
  sizes: Float64Array,
  weight: number,
): Sums {
  const sums = sumsFrom(h, weight);
  for (let i = 0; i < h.length; i++) {
    let value = 0;
    let size = 0;
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      value += values[p] * x[index[p]];
      size += Math.abs(values[p]) * sizes[index[p]];
    }
    sums.values[i] += value;
    sums.sizes[i] += size;
  }
  return sums;
}

/** Subtracts G'y. */
export function subtractForces(
  sums: Sums,
  { start, index, values }: SparseMatrix,
  y: Float64Array,
  sizes: Float64Array,
): Sums {
  for (let i = 0; i < y.length; i++) {
    const force = y[i];
    const size = sizes[i];
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      sums.values[index[p]] -= values[p] * force;
      sums.sizes[index[p]] += Math.abs(values[p]) * size;
    }
  }
  return sums;
}

/** Adds Px. */
export function addCurvature(
  sums: Sums,
  { start, index, values }: SparseMatrix,
  x: Float64Array,
  sizes: Float64Array,
): Sums {
  for (let j = 0; j < x.length; j++) {
    for (let p = start[j], end = start[j + 1]; p < end; p++) {
      const i = index[p];
      sums.values[j] += values[p] * x[i];
      sums.sizes[j] += Math.abs(values[p]) * sizes[i];
      if (i === j) continue;
      sums.values[i] += values[p] * x[j];
      sums.sizes[i] += Math.abs(values[p]) * sizes[j];
    }
  }
  return sums;
}

/** The largest |value| / size, and where. Anything that is not a number counts as infinitely bad. */
export function worstShare({ values, sizes }: Sums): { readonly share: number; readonly place: number } {
  let [share, place] = [0, -1];
  for (let k = 0; k < values.length; k++) {
    if (Math.abs(values[k]) <= share * sizes[k] || values[k] === 0) continue;
    share = Math.abs(values[k]) / sizes[k];
    place = k;
    if (!Number.isFinite(share)) return { share: Infinity, place };
  }
  return { share, place };
}

export function sizesOf(values: Float64Array, floors?: Float64Array): Float64Array {
  const sizes = new Float64Array(values.length);
  for (let k = 0; k < sizes.length; k++) sizes[k] = Math.max(Math.abs(values[k]), floors ? floors[k] : 0);
  return sizes;
}

/** Σ |a|·|b| */
export function weighed(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += Math.abs(a[k] * b[k]);
  return total;
}

/** Storing a point and the data as doubles moves a sum by about this share of its terms, which is no fault of the point. */
export const ROUNDING = 2 * Number.EPSILON;

export function beyondRounding(error: number, termsSize: number): number {
  return Math.max(0, Math.abs(error) - ROUNDING * termsSize);
}

/**
 * A violation must be small beside the terms of its constraint, which holds in any units. But shifting a variable makes
 * the terms as large as one likes, so it must also be small beside the constraint's own values, or beside 1.
 */
export function scaleOfViolation(termsSize: number, ownSize: number): number {
  return Math.min(termsSize, Math.max(1, ownSize));
}
