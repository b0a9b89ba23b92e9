import { Ints, ints, Reals, reals } from "./memory";

/** Compressed columns, with rising rows. The host reads these fields in this order. */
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

export function describeMatrix(cols: i32, start: Ints, index: Ints, values: Reals): Sparse {
  return new Sparse(cols, start, index, values);
}

/** A matrix with room for some entries, and none yet in its first column. */
export function newSparse(cols: i32, room: i32): Sparse {
  return new Sparse(cols, ints(cols + 1).reset(1, 0), ints(room), reals(room));
}

/** factor·A', for an A with this many rows, which need not rise. */
export function transpose(A: Sparse, rows: i32, factor: f64): Sparse {
  const start = A.start,
    index = A.index,
    values = A.values,
    count = start[A.cols];
  // Each start moves up one place as its column fills.
  const next = ints(rows + 2).reset(rows + 2, 0),
    result = new Sparse(rows, next, ints(count), reals(count));
  const columns = result.index,
    entries = result.values;
  for (let p = 0; p < count; p++) {
    // Any matrix may come here, so a faulty one traps before it can write outside.
    if (<u32>index[p] >= <u32>rows) unreachable();
    next.advance(index[p] + 2);
  }
  next.from(1).accumulate(rows);
  for (let j = 0, p = 0, cols = A.cols; j < cols; j++) {
    for (const end = start[j + 1]; p < end; p++) {
      const place = next.advance(index[p] + 1);
      columns[place] = j;
      entries[place] = factor * values[p];
    }
  }
  return result;
}

/** Each entry is multiplied by `factor`, and by the factors of its row and column. */
export function scaleEntries(A: Sparse, ofRows: Reals, ofColumns: Reals, factor: f64): void {
  const start = A.start,
    index = A.index,
    values = A.values;
  for (let j = 0, p = 0, cols = A.cols; j < cols; j++) {
    const weight = factor * ofColumns[j];
    for (const end = start[j + 1]; p < end; p++) values[p] = values[p] * weight * ofRows[index[p]];
  }
}

/** Column `target` of the result is a times column j of A, plus b times the next. */
function mergeColumns(result: Sparse, target: i32, A: Sparse, j: i32, a: f64, b: f64): void {
  const index = A.index,
    values = A.values,
    middle = A.start[j + 1],
    end = A.start[j + 2];
  let count = result.start[target];
  for (let p = A.start[j], q = middle; p < middle || q < end;) {
    const first = p < middle ? index[p] : i32.MAX_VALUE,
      second = q < end ? index[q] : i32.MAX_VALUE;
    const value = (first <= second ? a * values[p++] : 0) + (second <= first ? b * values[q++] : 0);
    result.index[count] = min(first, second);
    result.values[count] = value;
    count += i32(value !== 0);
  }
  result.start[target + 1] = count;
}

/** Each of the columns `firsts`, which rise, is mixed with the next by a 2×2 matrix. These lie `step` apart in `mixes`. */
export function mixColumnPairs(A: Sparse, firsts: Ints, count: i32, mixes: Reals, step: i32): Sparse {
  const start = A.start;
  let room = start[A.cols] + 1;
  for (let k = 0; k < count; k++) room += start[firsts[k] + 2] - start[firsts[k]];
  const result = newSparse(A.cols, room);
  for (let k = 0, done = 0; k <= count; k++) {
    const next = k < count ? firsts[k] : A.cols,
      shift = result.start[done] - start[done];
    for (let p = start[done], end = start[next]; p < end; p++) {
      result.index[p + shift] = A.index[p];
      result.values[p + shift] = A.values[p];
    }
    for (let j = done + 1; j <= next; j++) result.start[j] = start[j] + shift;
    if (k === count) break;
    const mix = mixes.from(k * step);
    mergeColumns(result, next, A, next, mix[0], mix[1]);
    mergeColumns(result, next + 1, A, next, mix[2], mix[3]);
    done = next + 2;
  }
  return result;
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
