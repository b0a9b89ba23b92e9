import { Reals, shouldStop } from "./memory";
import { addScaled, dot, largest, norm, rotate, scale, sumLanes } from "./vector";

// Matrices here are symmetric and row-major. In a tridiagonal one, `beside[i]` joins rows i and i + 1.

/** An eigenvalue takes two or three sweeps. The limit ends the loop on input that is not finite. */
const MAX_SWEEPS: i32 = 60;
/** From this order on, the host is asked at each row whether to stop. */
const POLLED: i32 = 256;

function isStopped(n: i32): bool {
  return n >= POLLED && shouldStop();
}

/** w += weight · row, and returns row'v. */
function addScaledAndDot(w: Reals, row: Reals, v: Reals, count: i32, weight: f64): f64 {
  const both = f64x2.splat(weight);
  let low = f64x2.splat(0),
    high = low,
    i = 0;
  for (; i + 3 < count; i += 4) {
    const first = row.pair(i),
      second = row.pair(i + 2);
    low = f64x2.add(low, f64x2.mul(first, v.pair(i)));
    high = f64x2.add(high, f64x2.mul(second, v.pair(i + 2)));
    w.setPair(i, f64x2.add(w.pair(i), f64x2.mul(first, both)));
    w.setPair(i + 2, f64x2.add(w.pair(i + 2), f64x2.mul(second, both)));
  }
  let total = sumLanes(f64x2.add(low, high));
  for (; i < count; i++) {
    total += row[i] * v[i];
    w[i] += row[i] * weight;
  }
  return total;
}

/** row −= a·x + b·y */
function subtractBoth(row: Reals, count: i32, a: f64, x: Reals, b: f64, y: Reals): void {
  const as = f64x2.splat(a),
    bs = f64x2.splat(b);
  let i = 0;
  for (; i + 1 < count; i += 2) row.subtractPair(i, f64x2.add(f64x2.mul(x.pair(i), as), f64x2.mul(y.pair(i), bs)));
  if (i < count) row[i] -= a * x[i] + b * y[i];
}

/**
 * Reflections I − vv', with |v|² = 2, clear each row beyond its first off-diagonal entry. Only the upper triangle is
 * used. They act on the rows of `basis` too.
 */
function tridiagonalize(A: Reals, n: i32, diagonal: Reals, beside: Reals, basis: Reals, width: i32, w: Reals): void {
  for (let k = 0; k < n && !isStopped(n); k++) {
    const v = A.from(k * n + k + 1),
      count = n - k - 1,
      length = norm(v, count);
    diagonal[k] = v[-1];
    beside[k] = 0;
    if (length < f64.EPSILON * f64.EPSILON) continue;
    beside[k] = v[0] > 0 ? -length : length;
    v[0] -= beside[k];
    scale(v, count, 1 / sqrt(length * abs(v[0])));
    // With w = Av − (v'Av / 2) v, the reflected matrix is A − vw' − wv'.
    w.clear(count);
    for (let i = 0, row = v.from(n); i < count; i++, row = row.from(n + 1)) {
      w[i] += row[0] * v[i] + addScaledAndDot(w.from(i + 1), row.from(1), v.from(i + 1), count - i - 1, v[i]);
    }
    addScaled(w, v, count, -dot(v, w, count) / 2);
    for (let i = 0, row = v.from(n); i < count; i++, row = row.from(n + 1)) {
      subtractBoth(row, count - i, v[i], w.from(i), w[i], v.from(i));
    }
    if (width > 0) reflect(basis.from((k + 1) * width), width, v, count, w);
  }
}

/** rows −= v·(v'·rows) */
function reflect(rows: Reals, width: i32, v: Reals, count: i32, w: Reals): void {
  w.clear(width);
  let i = count & 1;
  if (i === 1) addScaled(w, rows, width, v[0]);
  for (; i < count; i += 2) subtractBoth(w, width, -v[i], rows.from(i * width), -v[i + 1], rows.from((i + 1) * width));
  for (i = 0; i < count; i++) addScaled(rows.from(i * width), w, width, -v[i]);
}

/** One QL step on the rows from `top` to `bottom`, with Wilkinson's shift applied implicitly. */
function sweep(diagonal: Reals, beside: Reals, top: i32, bottom: i32, basis: Reals, width: i32): void {
  const gap = (diagonal[top + 1] - diagonal[top]) / (2 * beside[top]);
  let carried = diagonal[bottom] - diagonal[top] + beside[top] / (gap + copysign(sqrt(gap * gap + 1), gap));
  let sine: f64 = 1,
    cosine: f64 = 1,
    moved: f64 = 0;
  for (let i = bottom - 1; i >= top; i--) {
    const bulge = sine * beside[i],
      kept = cosine * beside[i],
      radius = sqrt(bulge * bulge + carried * carried);
    beside[i + 1] = radius;
    const lower = diagonal[i + 1] - moved;
    if (radius === 0) {
      diagonal[i + 1] = lower;
      beside[bottom] = 0;
      return;
    }
    sine = bulge / radius;
    cosine = carried / radius;
    const mixed = (diagonal[i] - lower) * sine + 2 * cosine * kept;
    moved = sine * mixed;
    diagonal[i + 1] = lower + moved;
    carried = cosine * mixed - kept;
    rotate(basis.from(i * width), basis.from((i + 1) * width), width, cosine, sine);
  }
  diagonal[top] -= moved;
  beside[top] = carried;
  beside[bottom] = 0;
}

/** Leaves the eigenvalues on the diagonal of a matrix whose largest entries are near 1. */
function diagonalizeTridiagonal(diagonal: Reals, beside: Reals, n: i32, basis: Reals, width: i32): void {
  for (let top = 0; top < n && !isStopped(n); top++) {
    for (let sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
      let bottom = top;
      while (bottom < n - 1 && abs(beside[bottom]) > f64.EPSILON / 2) bottom++;
      if (bottom === top) break;
      sweep(diagonal, beside, top, bottom, basis, width);
    }
  }
}

/** The power of two at or below the largest entry of the upper triangle, so that dividing by it is exact. */
function unitOf(A: Reals, n: i32): f64 {
  let size: f64 = 1e-300;
  for (let i = 0; i < n; i++) size = max(size, largest(A.from(i * n + i), n - i));
  return reinterpret<f64>(reinterpret<u64>(min(size, 1e300)) & 0x7ff0000000000000);
}

/**
 * Finds A = Q·diag(values)·Q' from the upper triangle, which it overwrites, and turns the n × `width` matrix `basis`
 * into Q'·basis. The values are in no order, and accurate relative to the largest. `work` has room for 2n numbers, and
 * `width` is at most n. If the host stops it, the values are NaN.
 */
export function diagonalize(A: Reals, n: i32, values: Reals, basis: Reals, width: i32, work: Reals): void {
  const unit = unitOf(A, n);
  for (let i = 0; i < n; i++) scale(A.from(i * n + i), n - i, 1 / unit);
  tridiagonalize(A, n, values, work, basis, width, work.from(n));
  diagonalizeTridiagonal(values, work, n, basis, width);
  scale(values, n, isStopped(n) ? NaN : unit);
}

function least(values: Reals, count: i32): f64 {
  let result: f64 = Infinity;
  for (let i = 0; i < count; i++) result = min(result, values[i]);
  return result;
}

/** Overwrites A. `work` has room for 3n numbers. */
export function leastEigenvalue(A: Reals, n: i32, work: Reals): f64 {
  diagonalize(A, n, work, work, 0, work.from(n));
  return least(work, n);
}

/** The least Ritz value after up to n Lanczos steps, which lies above the least eigenvalue. `work` has room for 5n. */
export function leastRitzValue(A: Reals, n: i32, steps: i32, work: Reals): f64 {
  const diagonal = work.from(3 * n),
    beside = work.from(4 * n),
    unit = unitOf(A, n);
  let previous = work,
    vector = work.from(n),
    next = work.from(2 * n),
    count = 0;
  // Multiples of the golden ratio have no pattern that an eigenvector is likely to be orthogonal to.
  for (let i = 0; i < n; i++) vector[i] = 0.618033988749895 * i * i - floor(0.618033988749895 * i * i) - 0.5;
  previous.clear(n);
  for (let length = norm(vector, n); count < steps && length > f64.EPSILON; count++) {
    scale(vector, n, 1 / length);
    for (let i = 0; i < n; i++) next[i] = dot(A.from(i * n), vector, n) / unit;
    diagonal[count] = dot(next, vector, n);
    subtractBoth(next, n, diagonal[count], vector, length, previous);
    beside[count] = length = norm(next, n);
    const spare = previous;
    previous = vector;
    vector = next;
    next = spare;
  }
  diagonalizeTridiagonal(diagonal, beside, count, work, 0);
  return unit * least(diagonal, count);
}
