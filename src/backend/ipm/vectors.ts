export function dot(a: Float64Array, b: Float64Array, from: number = 0, to: number = a.length): number {
  let total = 0;
  for (let i = from; i < to; i++) total += a[i] * b[i];
  return total;
}

/** ‖a‖∞, which is NaN if an entry is. */
export function largest(a: Float64Array): number {
  let result = 0;
  for (let i = 0; i < a.length; i++) result = Math.max(result, Math.abs(a[i]));
  return result;
}

/** result += factor · a */
export function addScaled(result: Float64Array, factor: number, a: Float64Array): void {
  for (let i = 0; i < result.length; i++) result[i] += factor * a[i];
}

/** result = factor · a */
export function setScaled(result: Float64Array, factor: number, a: Float64Array): Float64Array {
  for (let i = 0; i < result.length; i++) result[i] = factor * a[i];
  return result;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}
