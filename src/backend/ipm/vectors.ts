// These run many times in each iteration. They take Float64Array alone, which keeps them monomorphic, and the two
// hottest are unrolled, since the checks on an array are then paid once for four entries.

/** Over the length of a. */
export function inner(a: Float64Array, b: Float64Array): number {
  const { length } = a;
  let total = 0;
  let i = 0;
  for (; i + 3 < length; i += 4) total += a[i] * b[i] + a[i + 1] * b[i + 1] + a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3];
  for (; i < length; i++) total += a[i] * b[i];
  return total;
}

export function norm(a: Float64Array): number {
  return Math.sqrt(inner(a, a));
}

/** result += factor · a, over the length of a. */
export function addScaled(result: Float64Array, factor: number, a: Float64Array): void {
  const { length } = a;
  let i = 0;
  for (; i + 3 < length; i += 4) {
    result[i] += factor * a[i];
    result[i + 1] += factor * a[i + 1];
    result[i + 2] += factor * a[i + 2];
    result[i + 3] += factor * a[i + 3];
  }
  for (; i < length; i++) result[i] += factor * a[i];
}

/** result = factor · a, over the length of a. */
export function setScaled(result: Float64Array, factor: number, a: Float64Array): void {
  result.fill(0, 0, a.length);
  addScaled(result, factor, a);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}
