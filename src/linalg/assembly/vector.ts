import { Reals } from "./memory";

/** y += factor · x */
export function addScaled(y: Reals, x: Reals, count: i32, factor: f64): void {
  const both = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < count; i += 2) y.setPair(i, f64x2.add(y.pair(i), f64x2.mul(x.pair(i), both)));
  if (i < count) y[i] += x[i] * factor;
}

export function scale(x: Reals, count: i32, factor: f64): void {
  setScaled(x, x, count, factor);
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dot(x: Reals, y: Reals, count: i32): f64 {
  let low = f64x2.splat(0),
    high = low,
    i = 0;
  for (; i + 3 < count; i += 4) {
    low = f64x2.add(low, f64x2.mul(x.pair(i), y.pair(i)));
    high = f64x2.add(high, f64x2.mul(x.pair(i + 2), y.pair(i + 2)));
  }
  let total = sumLanes(f64x2.add(low, high));
  for (; i < count; i++) total += x[i] * y[i];
  return total;
}

/** (x, y) becomes (cosine · x − sine · y, sine · x + cosine · y). */
export function rotate(x: Reals, y: Reals, count: i32, cosine: f64, sine: f64): void {
  const cosines = f64x2.splat(cosine),
    sines = f64x2.splat(sine);
  let i = 0;
  for (; i + 1 < count; i += 2) {
    const a = x.pair(i),
      b = y.pair(i);
    x.setPair(i, f64x2.sub(f64x2.mul(cosines, a), f64x2.mul(sines, b)));
    y.setPair(i, f64x2.add(f64x2.mul(sines, a), f64x2.mul(cosines, b)));
  }
  if (i === count) return;
  const last = x[i];
  x[i] = cosine * last - sine * y[i];
  y[i] = sine * last + cosine * y[i];
}

/** result = a·x + b·y */
export function combine(result: Reals, count: i32, a: f64, x: Reals, b: f64, y: Reals): void {
  const as = f64x2.splat(a),
    bs = f64x2.splat(b);
  let i = 0;
  for (; i + 1 < count; i += 2) result.setPair(i, f64x2.add(f64x2.mul(x.pair(i), as), f64x2.mul(y.pair(i), bs)));
  if (i < count) result[i] = a * x[i] + b * y[i];
}

/** result = factor · x */
export function setScaled(result: Reals, x: Reals, count: i32, factor: f64): void {
  const both = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < count; i += 2) result.setPair(i, f64x2.mul(x.pair(i), both));
  if (i < count) result[i] = x[i] * factor;
}

/** result = x·y, entry by entry. */
export function setProducts(result: Reals, x: Reals, y: Reals, count: i32): void {
  let i = 0;
  for (; i + 1 < count; i += 2) result.setPair(i, f64x2.mul(x.pair(i), y.pair(i)));
  if (i < count) result[i] = x[i] * y[i];
}

/** result −= x·y, entry by entry. */
export function subtractProducts(result: Reals, x: Reals, y: Reals, count: i32): void {
  let i = 0;
  for (; i + 1 < count; i += 2) result.subtractPair(i, f64x2.mul(x.pair(i), y.pair(i)));
  if (i < count) result[i] -= x[i] * y[i];
}

export function norm(x: Reals, count: i32): f64 {
  return sqrt(dot(x, x, count));
}

/** The largest magnitude, passing over NaN. */
export function largest(x: Reals, count: i32): f64 {
  let low = f64x2.splat(0),
    high = low,
    i = 0;
  for (; i + 3 < count; i += 4) {
    low = f64x2.pmax(low, f64x2.abs(x.pair(i)));
    high = f64x2.pmax(high, f64x2.abs(x.pair(i + 2)));
  }
  for (; i < count; i++) low = f64x2.pmax(low, f64x2.splat(abs(x[i])));
  low = f64x2.pmax(low, high);
  return max(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
}

export function clamp(value: f64, low: f64, high: f64): f64 {
  return min(max(value, low), high);
}
