// Both compilers read this file: TypeScript for the host, and AssemblyScript, to which a number is an f64.

const SPLITTER: number = 134217729;

/** a + b − fl(a + b), exactly (Knuth). */
export function errorOfSum(a: number, b: number, sum: number): number {
  const back = sum - a;
  return a - (sum - back) + (b - back);
}

/** a·b − fl(a·b), exactly (Dekker, who splits each factor with 2²⁷ + 1), unless the halves overflow. */
export function errorOfProduct(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** A whole number that a double can hold, or one that leaves its last 8 bits unused, was not rounded on its way in. */
export function isExact(value: number): boolean {
  return Number.isSafeInteger(value) || 257 * value - (257 * value - value) === value;
}
