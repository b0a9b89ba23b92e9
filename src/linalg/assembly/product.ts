import { Ints, Reals } from "./memory";

/**
 * Products run on packed operands: strips of four rows, in which entry (i, k) is at 4k + i. The strip of row i
 * begins at i · capacity, where the capacity is the number of columns that there is room for, at most DEPTH.
 */
export const DEPTH: i32 = 96;
/** Rows of the left operand that stay in cache while the right one passes. */
const ROW_BLOCK: i32 = 128;
const TILE = memory.data(128, 16);

export function packedSize(rows: i32, capacity: i32): i32 {
  return ((rows + 3) & ~3) * capacity;
}

/** Packs the matrix whose entry (i, k) is `source[i * rowStep + k * depthStep]`. */
export function pack(
  packed: Reals,
  capacity: i32,
  source: Reals,
  rowStep: i32,
  depthStep: i32,
  rows: i32,
  depth: i32,
): void {
  for (let i = 0; i < rows; i += 4) {
    let strip = packed.from(i * capacity),
      column = source.from(i * rowStep);
    const end = strip.address(4 * depth),
      count = rows - i;
    if (rowStep === 1 && count >= 4) {
      for (; strip.address(0) < end; strip = strip.from(4), column = column.from(depthStep)) {
        strip.setPair(0, column.pair(0));
        strip.setPair(2, column.pair(2));
      }
    }
    for (; strip.address(0) < end; strip = strip.from(4), column = column.from(depthStep)) {
      strip[0] = column[0];
      strip[1] = count > 1 ? column[rowStep] : 0;
      strip[2] = count > 2 ? column[2 * rowStep] : 0;
      strip[3] = count > 3 ? column[3 * rowStep] : 0;
    }
  }
}

/** Copies a packed matrix, multiplying column k by `scales[k]`. */
export function scalePacked(scaled: Reals, packed: Reals, capacity: i32, scales: Reals, rows: i32, depth: i32): void {
  for (let i = 0; i < rows; i += 4) {
    const source = packed.from(i * capacity),
      target = scaled.from(i * capacity);
    for (let k = 0; k < depth; k++) {
      const factor = v128.load64_splat(scales.address(k));
      target.setPair(4 * k, f64x2.mul(source.pair(4 * k), factor));
      target.setPair(4 * k + 2, f64x2.mul(source.pair(4 * k + 2), factor));
    }
  }
}

/** Subtracts the first rows and columns of TILE, which stands for the entries from (i, j) on. */
function subtractTile(target: Reals, step: i32, places: Ints, i: i32, j: i32, rows: i32, columns: i32): void {
  const scattered = changetype<usize>(places) !== 0,
    tile = changetype<Reals>(TILE);
  for (let c = 0; c < columns; c++) {
    const column = target.from((scattered ? places[j + c] : j + c) * step);
    for (let r = 0; r < rows; r++) column[scattered ? places[i + r] : i + r] -= tile[4 * c + r];
  }
}

/** The rows from `top` to `bottom` of four columns, from j on, of `subtractPacked`. Each 4×4 tile stays in registers. */
function subtractStrip(
  target: Reals,
  step: i32,
  places: Ints,
  top: i32,
  bottom: i32,
  j: i32,
  columns: i32,
  left: Reals,
  right: Reals,
  capacity: i32,
  depth: i32,
): void {
  const scattered = changetype<usize>(places) !== 0,
    end = right.address(4 * depth);
  for (let i = top; i < bottom; i += 4) {
    let low0 = f64x2.splat(0),
      low1 = low0,
      low2 = low0,
      low3 = low0;
    let high0 = low0,
      high1 = low0,
      high2 = low0,
      high3 = low0;
    let a = left.address(i * capacity),
      b = right.address(0);
    do {
      const low = v128.load(a),
        high = v128.load(a, 16);
      let factor = v128.load64_splat(b);
      low0 = f64x2.add(low0, f64x2.mul(low, factor));
      high0 = f64x2.add(high0, f64x2.mul(high, factor));
      factor = v128.load64_splat(b, 8);
      low1 = f64x2.add(low1, f64x2.mul(low, factor));
      high1 = f64x2.add(high1, f64x2.mul(high, factor));
      factor = v128.load64_splat(b, 16);
      low2 = f64x2.add(low2, f64x2.mul(low, factor));
      high2 = f64x2.add(high2, f64x2.mul(high, factor));
      factor = v128.load64_splat(b, 24);
      low3 = f64x2.add(low3, f64x2.mul(low, factor));
      high3 = f64x2.add(high3, f64x2.mul(high, factor));
      a += 32;
      b += 32;
    } while (b < end);
    if (columns === 4 && i + 4 <= bottom && (!scattered || places[i + 3] - places[i] === 3)) {
      const corner = target.from(scattered ? places[i] : i);
      subtractFour(corner.from((scattered ? places[j] : j) * step), low0, high0);
      subtractFour(corner.from((scattered ? places[j + 1] : j + 1) * step), low1, high1);
      subtractFour(corner.from((scattered ? places[j + 2] : j + 2) * step), low2, high2);
      subtractFour(corner.from((scattered ? places[j + 3] : j + 3) * step), low3, high3);
    } else {
      storeFour(TILE, low0, high0);
      storeFour(TILE + 32, low1, high1);
      storeFour(TILE + 64, low2, high2);
      storeFour(TILE + 96, low3, high3);
      subtractTile(target, step, places, i, j, min(4, bottom - i), columns);
    }
  }
}

function subtractFour(column: Reals, low: v128, high: v128): void {
  column.subtractPair(0, low);
  column.subtractPair(2, high);
}

function storeFour(address: usize, low: v128, high: v128): void {
  v128.store(address, low);
  v128.store(address, high, 16);
}

/** In place of a list of places: each row and column keeps its number. */
export function inPlace(): Ints {
  return changetype<Ints>(0);
}

/**
 * target −= left · right', for a depth of at least 1. Entry (i, j) goes to `target[places[i] + places[j] * step]`,
 * and the places rise. With `lower`, tiles wholly above the diagonal are skipped.
 */
export function subtractPacked(
  target: Reals,
  step: i32,
  places: Ints,
  rows: i32,
  columns: i32,
  left: Reals,
  right: Reals,
  capacity: i32,
  depth: i32,
  lower: bool,
): void {
  for (let top = 0; top < rows; top += ROW_BLOCK) {
    const bottom = min(rows, top + ROW_BLOCK),
      last = lower ? min(columns, bottom) : columns;
    for (let j = 0; j < last; j += 4) {
      const from = lower ? max(top, j) : top;
      subtractStrip(
        target,
        step,
        places,
        from,
        bottom,
        j,
        min(4, columns - j),
        left,
        right.from(j * capacity),
        capacity,
        depth,
      );
    }
  }
}
