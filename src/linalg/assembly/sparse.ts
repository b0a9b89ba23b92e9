import { Ints, Reals } from "./memory";

/** Compressed columns, with rising rows. */
export class Sparse {
  constructor(
    readonly cols: i32,
    readonly start: Ints,
    readonly index: Ints,
    readonly values: Reals,
  ) {}

  @inline
  count(j: i32): i32 {
    return this.start[j + 1] - this.start[j];
  }
}

/** result = P·x, for a symmetric P given by its upper triangle. */
export function symmetricProduct(upper: Sparse, x: Reals, result: Reals): void {
  const start = upper.start,
    index = upper.index,
    values = upper.values,
    n = upper.cols;
  if (start[n] === 0) return result.clear(n);
  for (let j = 0, p = 0; j < n; j++) {
    const weight = x[j];
    let total: f64 = 0;
    for (const end = start[j + 1]; p < end; p++) {
      const i = index[p],
        value = values[p];
      total += value * x[i];
      result[i] += value * weight;
    }
    // This overwrites the second use of the diagonal entry.
    result[j] = total;
  }
}

/** image += A·x and transposed = A'·y, in one pass over A. */
export function bothProducts(A: Sparse, x: Reals, image: Reals, y: Reals, transposed: Reals): void {
  const start = A.start,
    index = A.index,
    values = A.values;
  for (let j = 0, p = 0, n = A.cols; j < n; j++) {
    const weight = x[j];
    let total: f64 = 0;
    for (const end = start[j + 1]; p < end; p++) {
      const i = index[p],
        value = values[p];
      total += value * y[i];
      image[i] += value * weight;
    }
    transposed[j] = total;
  }
}
