import { Factor } from "./factor";
import { gatherColumns, Lanes, scatterColumns } from "./lanes";
import { Reals } from "./memory";

/** x = L⁻¹x */
function solveLower<T>(factor: Factor, x: Reals): void {
  const plan = factor.plan, lower = factor.lower, rows = plan.rows, rowStart = plan.rowStart, first = plan.first;
  const thinCount = plan.thinCount, valueStart = plan.valueStart;
  for (let j = 0, p = 1; j < thinCount; j++, p++) {
    const known = Lanes.read<T>(x, j);
    for (const end = rowStart[j + 1]; p < end; p++) Lanes.lower<T>(x, rows[p], Lanes.times<T>(lower, p, known));
  }
  for (let s = thinCount, supernodes = plan.supernodeCount; s < supernodes; s++) {
    const height = rowStart[s + 1] - rowStart[s], width = first[s + 1] - first[s];
    for (let block = 0; block < width; block += 4) {
      const group = min(4, width - block), j = first[s] + block, below = block + group;
      const corner = lower.from(valueStart[s] + block * height + block);
      for (let r = 1; r < group; r++) {
        let total = Lanes.read<T>(x, j + r);
        for (let c = 0; c < r; c++) total = Lanes.less<T>(total, corner, c * height + r, Lanes.read<T>(x, j + c));
        Lanes.write<T>(x, j + r, total);
      }
      scatterColumns<T>(x, rows.from(rowStart[s] + below), height - below, corner.from(group), height, group, x, j);
    }
  }
}

/** x = (DL')⁻¹x */
function solveUpper<T>(factor: Factor, x: Reals): void {
  const plan = factor.plan, lower = factor.lower, rows = plan.rows, rowStart = plan.rowStart, first = plan.first;
  const thinCount = plan.thinCount, valueStart = plan.valueStart, inverses = factor.pivots.inverses;
  for (let j = thinCount, size = plan.size; j < size; j++) Lanes.write<T>(x, j, Lanes.times<T>(inverses, j, Lanes.read<T>(x, j)));
  for (let s = plan.supernodeCount - 1; s >= thinCount; s--) {
    const height = rowStart[s + 1] - rowStart[s], width = first[s + 1] - first[s];
    for (let block = (width - 1) & ~3; block >= 0; block -= 4) {
      const group = min(4, width - block), j = first[s] + block, below = block + group;
      const corner = lower.from(valueStart[s] + block * height + block);
      gatherColumns<T>(x, j, rows.from(rowStart[s] + below), height - below, corner.from(group), height, group);
      for (let c = group - 2; c >= 0; c--) {
        let total = Lanes.read<T>(x, j + c);
        for (let r = group - 1; r > c; r--) total = Lanes.less<T>(total, corner, c * height + r, Lanes.read<T>(x, j + r));
        Lanes.write<T>(x, j + c, total);
      }
    }
  }
  for (let j = thinCount - 1, p = rowStart[thinCount] - 1; j >= 0; j--, p--) {
    let total = Lanes.times<T>(inverses, j, Lanes.read<T>(x, j));
    for (const diagonal = rowStart[j]; p > diagonal; p--) total = Lanes.less<T>(total, lower, p, Lanes.read<T>(x, rows[p]));
    Lanes.write<T>(x, j, total);
  }
}

/** `largest` ignores NaN, so `sum` carries it. */
function storeNorms(norms: Reals, largest: v128, sum: v128): void {
  norms.setPair(0, f64x2.add(largest, f64x2.sub(sum, sum)));
}

/** residual −= A x, and its largest magnitude in each lane. */
function subtractProduct<T>(factor: Factor, x: Reals, residual: Reals, norms: Reals): void {
  const plan = factor.plan, entries = factor.entries, start = plan.entryStart, rows = plan.entryRow;
  let largest = f64x2.splat(0), sum = largest;
  for (let j = 0, p = 0, size = plan.size; j < size; j++) {
    const own = Lanes.read<T>(x, j);
    let total = Lanes.less<T>(Lanes.read<T>(residual, j), entries, p++, own);
    for (const end = start[j + 1]; p < end; p++) {
      const i = rows[p];
      total = Lanes.less<T>(total, entries, p, Lanes.read<T>(x, i));
      Lanes.lower<T>(residual, i, Lanes.times<T>(entries, p, own));
    }
    Lanes.write<T>(residual, j, total);
    const magnitudes = Lanes.magnitudes<T>(total);
    largest = f64x2.pmax(largest, magnitudes);
    sum = f64x2.add(sum, magnitudes);
  }
  storeNorms(norms, largest, sum);
}

function loadLanes<T>(factor: Factor, given: Reals, rhs: Reals, residual: Reals, norms: Reals): void {
  const order = factor.plan.order, size = factor.plan.size, second = given.from(size);
  let largest = f64x2.splat(0), sum = largest;
  for (let j = 0; j < size; j++) {
    let value: T;
    if (isVector<T>()) value = f64x2(given[order[j]], second[order[j]]) as T;
    else value = given[order[j]] as T;
    Lanes.write<T>(rhs, j, value);
    Lanes.write<T>(residual, j, value);
    largest = f64x2.pmax(largest, Lanes.magnitudes<T>(value));
    sum = f64x2.add(sum, Lanes.magnitudes<T>(value));
  }
  storeNorms(norms, largest, sum);
}

function refineLanes<T>(factor: Factor, rhs: Reals, residual: Reals, previous: Reals, next: Reals, norms: Reals): void {
  solveLower<T>(factor, residual);
  solveUpper<T>(factor, residual);
  const count = factor.plan.size * (isVector<T>() ? 2 : 1), isFirst = previous.address(0) === 0;
  // Vectors are padded to whole pairs.
  for (let j = 0; j < count; j += 2) {
    next.setPair(j, isFirst ? residual.pair(j) : f64x2.add(previous.pair(j), residual.pair(j)));
    residual.setPair(j, rhs.pair(j));
  }
  subtractProduct<T>(factor, next, residual, norms);
}

/** Permutes one right-hand side, or two that follow each other, into `rhs` and `residual`, and measures them. */
export function loadRightSides(factor: Factor, lanes: i32, given: Reals, rhs: Reals, residual: Reals, norms: Reals): void {
  if (lanes === 1) loadLanes<f64>(factor, given, rhs, residual, norms);
  else loadLanes<v128>(factor, given, rhs, residual, norms);
}

/** next = previous + (LDL')⁻¹ residual, then residual = rhs − A next. At the first step `previous` is the address 0. */
export function refine(factor: Factor, lanes: i32, rhs: Reals, residual: Reals, previous: Reals, next: Reals, norms: Reals): void {
  if (lanes === 1) refineLanes<f64>(factor, rhs, residual, previous, next, norms);
  else refineLanes<v128>(factor, rhs, residual, previous, next, norms);
}

/** Writes every `lanes`-th entry of x in the caller's order. */
export function unloadSolution(factor: Factor, lanes: i32, x: Reals, solution: Reals): void {
  const order = factor.plan.order;
  for (let j = 0, size = factor.plan.size; j < size; j++) solution[order[j]] = x[j * lanes];
}

export function solveInPlace(factor: Factor, given: Reals, work: Reals): void {
  const order = factor.plan.order;
  for (let j = 0, size = factor.plan.size; j < size; j++) work[j] = given[order[j]];
  solveLower<f64>(factor, work);
  solveUpper<f64>(factor, work);
  unloadSolution(factor, 1, work, given);
}
