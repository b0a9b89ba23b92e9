import type { ConeProgram, Sizes } from "../canon/program.js";
import { intsAt, withScratch } from "../linalg/heap.js";
import type { Address } from "../linalg/kernels.js";
import { realsFrom } from "../linalg/transfer.js";
import { withProgram } from "../presolve/kernels.js";
import { checks } from "./kernels.js";

export { beyondRounding, isRealDual, ROUNDING, scaleOfViolation } from "./assembly/rules.js";

/** Sums, and beside each the total size of its parts. A residual relative to that size does not depend on units. */
export interface Sums {
  readonly values: Float64Array;
  readonly sizes: Float64Array;
}

function sumsAt(address: Address, count: number): Sums {
  const [values, sizes] = intsAt(address, 2);
  return { values: realsFrom(values, count), sizes: realsFrom(sizes, count) };
}

/** Gx + weight·h */
export function rowSums(program: ConeProgram, x: Float64Array, sizes: Float64Array, weight: 0 | 1): Sums {
  return withProgram(program, (copy, region) =>
    sumsAt(checks().rowSums(copy, region.copyReals(x), region.copyReals(sizes), weight), program.h.length),
  );
}

/** weight·c + Px − G'y, without the part of a vector that is not given. */
export function columnSums(program: ConeProgram, { x, y }: Partial<Sizes>, weight: 0 | 1): Sums {
  return withProgram(program, (copy, region) => {
    const sums = checks().columnSums(copy, x ? region.copyReals(x) : 0, y ? region.copyReals(y) : 0, weight);
    return sumsAt(sums, program.c.length);
  });
}

/** The largest |value| / size. Anything that is not a number counts as infinitely bad. */
export function worstShare({ values, sizes }: Sums): number {
  return withScratch((region) => checks().worstShare(region.copyReals(values), region.copyReals(sizes), values.length));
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
