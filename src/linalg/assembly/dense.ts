import { Ints, NONE, Reals, reals } from "./memory";
import { factorPanel, Pivots } from "./panel";
import { DEPTH, inPlace, pack, packedSize, scalePacked, subtractPacked } from "./product";
import { addScaled, scale } from "./vector";

// Matrices here are row-major. To the packed product they are their transposes, so its lower triangle is our upper.

const PIVOT_BLOCK: i32 = 32;

/** `addDenseProduct` for an A whose entry (i, k) is `A[i * rowStep + k * innerStep]`, with room for the packed operands. */
export function addPackedProduct(
  result: Reals,
  rows: i32,
  columns: i32,
  depth: i32,
  A: Reals,
  rowStep: i32,
  innerStep: i32,
  B: Reals,
  depthStep: i32,
  columnStep: i32,
  upper: bool,
  left: Reals,
  right: Reals,
): void {
  for (let k = 0; k < depth; k += DEPTH) {
    const count = min(DEPTH, depth - k);
    pack(left, count, B.from(k * depthStep), columnStep, depthStep, columns, count);
    pack(right, count, A.from(k * innerStep), rowStep, innerStep, rows, count);
    scale(right, packedSize(rows, count), -1);
    subtractPacked(result, columns, inPlace(), columns, rows, left, right, count, count, upper);
  }
}

/** result += A B, where A is rows × depth and entry (k, j) of B is `B[k * depthStep + j * columnStep]`. */
export function addDenseProduct(
  result: Reals,
  rows: i32,
  columns: i32,
  depth: i32,
  A: Reals,
  B: Reals,
  depthStep: i32,
  columnStep: i32,
  upper: bool,
): void {
  const capacity = min(depth, DEPTH);
  const left = reals(packedSize(columns, capacity)),
    right = reals(packedSize(rows, capacity));
  addPackedProduct(result, rows, columns, depth, A, depth, 1, B, depthStep, columnStep, upper, left, right);
}

/** Room for `factorDense` up to the order n. */
export function pivotsFor(n: i32, floor: f64): Pivots {
  const room = packedSize(n, min(n, DEPTH)),
    pivots = Pivots.create(n, room, room);
  pivots.floor = floor;
  pivots.signs.fill(n, 1);
  return pivots;
}

/** Overwrites A with R, where R'R = A. Reads the upper triangle, and fails at a pivot below `floor`. */
export function cholesky(A: Reals, n: i32, floor: f64): bool {
  return factorDense(A, n, pivotsFor(n, floor));
}

/** `cholesky` without allocating. */
export function factorDense(A: Reals, n: i32, pivots: Pivots): bool {
  pivots.replaced = 0;
  for (let j = 0; j < n; j += DEPTH) {
    const width = min(DEPTH, n - j),
      rest = n - j - width,
      panel = A.from(j * n + j);
    factorPanel(panel, n, n - j, width, pivots, j);
    if (pivots.replaced > 0) return false;
    pack(pivots.left, width, panel.from(width), 1, n, rest, width);
    scalePacked(pivots.right, pivots.left, width, pivots.values.from(j), rest, width);
    subtractPacked(
      panel.from(width * n + width),
      n,
      inPlace(),
      rest,
      rest,
      pivots.left,
      pivots.right,
      width,
      width,
      true,
    );
  }
  for (let j = 0; j < n; j++) {
    const row = A.from(j * n);
    row.clear(j);
    row[j] = 1;
    scale(row.from(j), n - j, sqrt(pivots.values[j]));
  }
  return true;
}

/** Divides `width` columns of X by the triangle at R, by halves, so that nearly all the work is in products. */
function divideColumns(X: Reals, rows: i32, R: Reals, n: i32, width: i32, left: Reals, right: Reals): void {
  if (width <= 4) {
    for (let i = 0; i < rows; i++) {
      const row = X.from(i * n);
      for (let j = 0; j < width; j++) {
        let total = row[j];
        for (let k = 0; k < j; k++) total -= row[k] * R[k * n + j];
        row[j] = total / R[j * n + j];
      }
    }
    return;
  }
  const half = min(DEPTH, ((width >> 1) + 3) & ~3),
    rest = width - half;
  divideColumns(X, rows, R, n, half, left, right);
  pack(left, half, R.from(half), 1, n, rest, half);
  pack(right, half, X, n, 1, rows, half);
  subtractPacked(X.from(half), n, inPlace(), rest, rows, left, right, half, half, false);
  divideColumns(X.from(half), rows, R.from(half * n + half), n, rest, left, right);
}

/** Overwrites B with B R⁻¹. */
export function divideByUpper(B: Reals, rows: i32, R: Reals, n: i32): void {
  const capacity = min(n, DEPTH);
  divideColumns(B, rows, R, n, n, reals(packedSize(n, capacity)), reals(packedSize(rows, capacity)));
}

function swap(values: Reals, p: i32, q: i32): void {
  const kept = values[p];
  values[p] = values[q];
  values[q] = kept;
}

/** Exchanges the rows and the columns j < p of a symmetric matrix kept in its upper triangle. */
function swapSymmetric(A: Reals, n: i32, j: i32, p: i32): void {
  for (let k = 0; k < j; k++) swap(A, k * n + j, k * n + p);
  for (let k = j + 1; k < p; k++) swap(A, j * n + k, k * n + p);
  for (let k = p + 1; k < n; k++) swap(A, j * n + k, p * n + k);
  swap(A, j * n + j, p * n + p);
}

/** Takes up to PIVOT_BLOCK pivots from `first` on, updating only their rows and the diagonal. Returns the next row. */
function pivotBlock(A: Reals, n: i32, first: i32, tolerance: f64, diagonal: Reals, order: Ints): i32 {
  const end = min(n, first + PIVOT_BLOCK);
  for (let j = first; j < end; j++) {
    let best = NONE,
      largest = tolerance;
    for (let i = j; i < n; i++) {
      if (!(diagonal[i] > largest)) continue;
      best = i;
      largest = diagonal[i];
    }
    if (best === NONE) return j;
    if (best !== j) swapSymmetric(A, n, j, best);
    swap(diagonal, j, best);
    const chosen = order[best],
      row = A.from(j * n);
    order[best] = order[j];
    order[j] = chosen;
    for (let k = first; k < j; k++) addScaled(row.from(j), A.from(k * n + j), n - j, -A[k * n + j]);
    row[j] = largest;
    scale(row.from(j), n - j, 1 / sqrt(largest));
    for (let i = j + 1; i < n; i++) diagonal[i] -= row[i] * row[i];
  }
  return end;
}

/**
 * Cholesky with the largest diagonal entry as each pivot, until none is above the tolerance. Returns the rank. The
 * upper triangle then holds that many rows of the factor and below them the Schur complement, with columns in `order`.
 */
export function pivotedCholesky(A: Reals, n: i32, tolerance: f64, order: Ints): i32 {
  const diagonal = reals(n),
    packed = reals(packedSize(n, PIVOT_BLOCK));
  for (let j = 0; j < n; j++) {
    order[j] = j;
    diagonal[j] = A[j * n + j];
  }
  let rank = 0;
  while (true) {
    const next = pivotBlock(A, n, rank, tolerance, diagonal, order),
      depth = next - rank,
      rest = n - next;
    if (depth === 0) return rank;
    pack(packed, depth, A.from(rank * n + next), 1, n, rest, depth);
    subtractPacked(A.from(next * n + next), n, inPlace(), rest, rest, packed, packed, depth, depth, true);
    rank = next;
  }
}
