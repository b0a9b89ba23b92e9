import { Factor } from "./factor";
import { gatherColumns, Lanes, scatterColumns } from "./lanes";
import { Ints, Reals } from "./memory";
import { largest } from "./vector";

/** x = L⁻¹x */
function solveLower<T>(factor: Factor, x: Reals): void {
  const plan = factor.plan,
    lower = factor.lower,
    rows = plan.rows,
    rowStart = plan.rowStart,
    first = plan.first;
  const thinCount = plan.thinCount,
    valueStart = plan.valueStart;
  for (let j = 0, p = 1; j < thinCount; j++, p++) {
    const known = Lanes.read<T>(x, j);
    for (const end = rowStart[j + 1]; p < end; p++) Lanes.lower<T>(x, rows[p], Lanes.times<T>(lower, p, known));
  }
  for (let s = thinCount, supernodes = plan.supernodeCount; s < supernodes; s++) {
    const height = rowStart[s + 1] - rowStart[s],
      width = first[s + 1] - first[s];
    for (let block = 0; block < width; block += 4) {
      const group = min(4, width - block),
        j = first[s] + block,
        below = block + group;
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
  const plan = factor.plan,
    lower = factor.lower,
    rows = plan.rows,
    rowStart = plan.rowStart,
    first = plan.first;
  const thinCount = plan.thinCount,
    valueStart = plan.valueStart,
    inverses = factor.pivots.inverses;
  for (let j = thinCount, size = plan.size; j < size; j++)
    Lanes.write<T>(x, j, Lanes.times<T>(inverses, j, Lanes.read<T>(x, j)));
  for (let s = plan.supernodeCount - 1; s >= thinCount; s--) {
    const height = rowStart[s + 1] - rowStart[s],
      width = first[s + 1] - first[s];
    for (let block = (width - 1) & ~3; block >= 0; block -= 4) {
      const group = min(4, width - block),
        j = first[s] + block,
        below = block + group;
      const corner = lower.from(valueStart[s] + block * height + block);
      gatherColumns<T>(x, j, rows.from(rowStart[s] + below), height - below, corner.from(group), height, group);
      for (let c = group - 2; c >= 0; c--) {
        let total = Lanes.read<T>(x, j + c);
        for (let r = group - 1; r > c; r--)
          total = Lanes.less<T>(total, corner, c * height + r, Lanes.read<T>(x, j + r));
        Lanes.write<T>(x, j + c, total);
      }
    }
  }
  for (let j = thinCount - 1, p = rowStart[thinCount] - 1; j >= 0; j--, p--) {
    let total = Lanes.times<T>(inverses, j, Lanes.read<T>(x, j));
    for (const diagonal = rowStart[j]; p > diagonal; p--)
      total = Lanes.less<T>(total, lower, p, Lanes.read<T>(x, rows[p]));
    Lanes.write<T>(x, j, total);
  }
}

/** Solves in place, where the unknown of pivot j stands at `places[j]` in the vector. */
export function solveAt(factor: Factor, places: Ints, vector: Reals, work: Reals): void {
  const size = factor.plan.size;
  for (let j = 0; j < size; j++) work[j] = vector[places[j]];
  solveLower<f64>(factor, work);
  solveUpper<f64>(factor, work);
  for (let j = 0; j < size; j++) vector[places[j]] = work[j];
}

/** `solveAt` for two vectors in one pass over the factors. `work` has room for both. */
export function solveBothAt(factor: Factor, places: Ints, first: Reals, second: Reals, work: Reals): void {
  const size = factor.plan.size;
  for (let j = 0; j < size; j++) work.setPair(2 * j, f64x2(first[places[j]], second[places[j]]));
  solveLower<v128>(factor, work);
  solveUpper<v128>(factor, work);
  for (let j = 0; j < size; j++) {
    first[places[j]] = work[2 * j];
    second[places[j]] = work[2 * j + 1];
  }
}

export function solveInPlace(factor: Factor, vector: Reals, work: Reals): void {
  solveAt(factor, factor.plan.order, vector, work);
}

/** residual = rhs − A·x, in the caller's order. Returns its largest magnitude, or NaN if an entry is not finite. */
export function findResidual(factor: Factor, values: Reals, rhs: Reals, x: Reals, residual: Reals): f64 {
  const plan = factor.plan,
    start = plan.entryStart,
    rows = plan.entryRow,
    order = plan.order;
  let poison: f64 = 0;
  residual.assign(rhs, plan.size);
  for (let j = 0, p = 0, size = plan.size; j < size; j++) {
    const own = x[order[j]];
    let total = residual[order[j]] - values[p++] * own;
    for (const end = start[j + 1]; p < end; p++) {
      const i = order[rows[p]],
        value = values[p];
      total -= value * x[i];
      residual[i] -= value * own;
    }
    residual[order[j]] = total;
    poison += total * 0;
  }
  return largest(residual, plan.size) + poison;
}
