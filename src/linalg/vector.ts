export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

/** The largest entry in size; NaN if there is one. */
export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** The Euclidean length of the entries from `start` up to `end`. */
export function lengthOf(values: ArrayLike<number>, start: number = 0, end: number = values.length): number {
  let total = 0;
  for (let k = start; k < end; k++) total += values[k] * values[k];
  return Math.sqrt(total);
}

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum;
}

/** y += factor · x */
export function addScaled(y: Float64Array, x: Float64Array, factor: number): void {
  for (let k = 0; k < x.length; k++) y[k] += factor * x[k];
}

export function scaled(values: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = factor * values[k];
  return result;
}
