import { Ints, ints, NONE, Reals, reals, record, zeros } from "../../linalg/assembly/memory";
import { newSparse, Sparse, symmetricProduct } from "../../linalg/assembly/sparse";
import { addScaled } from "../../linalg/assembly/vector";
import { findParallelRows } from "./parallel-rows";
import { Program } from "./program";

/** Two bounds this close, relative to their size, are one; a constant that cancels this far is 0. */
const ROUNDING: f64 = 1e-14;

/** What becomes of a linear row. The first three are kept, in this order. */
const ZERO: i32 = 0,
  PINCHED: i32 = 1,
  NONNEGATIVE: i32 = 2,
  FIXING: i32 = 3;

/** The host reads these fields in this order, and describes them in ../presolve.ts. */
@unmanaged
export class Reduction {
  P: Sparse;
  rows: Sparse;
  h: Reals;
  zero: i32;
  columns: Ints;
  /** The rows that stay, and then the others. */
  chosen: Ints;
  fixed: Reals;
  gradient: Reals;
  pinches: Ints;
  equalities: i32;
  fixings: i32;
}

/** The value of the first variable, or of the form, at which a row binds. */
function level(program: Program, i: i32): f64 {
  return -program.h[i] / program.rows.values[program.rows.start[i]];
}

function isTighter(program: Program, i: i32, held: i32, way: f64): bool {
  return held === NONE || way * (level(program, i) - level(program, held)) > ROUNDING * abs(level(program, held));
}

/**
 * Keeps, of each set of parallel rows, the tightest on either side. An empty row stays only if it cannot hold. Two that
 * pinch a form to one value become the lower one, whose entry of `partners` is the upper.
 */
function planRows(program: Program, mayFix: bool, partners: Ints): Ints {
  const rows = program.rows,
    count = program.linear,
    zero = program.zero;
  const leaders = findParallelRows(program),
    lowers = ints(count).reset(count, NONE),
    uppers = ints(count).reset(count, NONE),
    fates = ints(count).reset(count, NONE);
  for (let i = 0; i < count; i++) {
    const leader = leaders[i];
    if (leader === NONE) continue;
    const lead = rows.values[rows.start[i]];
    if ((i < zero || lead > 0) && isTighter(program, i, lowers[leader], 1)) lowers[leader] = i;
    if ((i < zero || lead < 0) && isTighter(program, i, uppers[leader], -1)) uppers[leader] = i;
  }
  for (let i = 0; i < count; i++) {
    const leader = leaders[i],
      kept = i < zero ? ZERO : NONNEGATIVE;
    if (leader === NONE) {
      if (i < zero ? program.h[i] !== 0 : program.h[i] < 0) fates[i] = kept;
      continue;
    }
    const lower = lowers[leader],
      upper = uppers[leader];
    if (i !== lower && i !== upper) continue;
    const isPinched =
      lower !== NONE &&
      upper !== NONE &&
      abs(level(program, lower) - level(program, upper)) <= ROUNDING * abs(level(program, lower));
    const isFixing = mayFix && rows.count(i) === 1;
    if (!isPinched || (lower === upper && !isFixing)) fates[i] = kept;
    else if (i === lower) fates[i] = isFixing ? FIXING : PINCHED;
    partners[i] = upper;
  }
  return fates;
}

/** Appends the rows with one fate to a list of this length, and returns its new length. */
function listRows(list: Ints, length: i32, fates: Ints, count: i32, fate: i32): i32 {
  for (let i = 0; i < count; i++) if (fates[i] === fate) list[length++] = i;
  return length;
}

/** 0 for each variable that something mentions, and NONE for the rest, which are left at 0. */
function mentionedColumns(program: Program): Ints {
  const P = program.P,
    rows = program.rows,
    marks = ints(program.n).reset(program.n, NONE);
  for (let p = 0, end = rows.start[rows.cols]; p < end; p++) marks[rows.index[p]] = 0;
  for (let p = 0, end = P.start[P.cols]; p < end; p++) marks[P.index[p]] = 0;
  for (let j = 0; j < program.n; j++) if (program.c[j] !== 0 || P.count(j) > 0) marks[j] = 0;
  return marks;
}

/** The chosen columns of a matrix, without the entries whose index has no new place. */
function restrict(matrix: Sparse, chosen: Ints, cols: i32, placeOf: Ints): Sparse {
  const start = matrix.start,
    index = matrix.index,
    values = matrix.values,
    result = newSparse(cols, start[matrix.cols]);
  for (let k = 0, count = 0; k < cols; k++) {
    for (let p = start[chosen[k]], end = start[chosen[k] + 1]; p < end; p++) {
      if (placeOf[index[p]] === NONE || values[p] === 0) continue;
      result.index[count] = placeOf[index[p]];
      result.values[count++] = values[p];
    }
    result.start[k + 1] = count;
  }
  return result;
}

function constantsAfterFixing(program: Program, fixed: Reals, chosen: Ints, count: i32): Reals {
  const start = program.rows.start,
    index = program.rows.index,
    values = program.rows.values,
    result = reals(count);
  for (let k = 0; k < count; k++) {
    const i = chosen[k];
    let value = program.h[i],
      size = abs(value);
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      const term = values[p] * fixed[index[p]];
      value += term;
      size += abs(term);
    }
    result[k] = abs(value) <= ROUNDING * size ? 0 : value;
  }
  return result;
}

/** One pass of presolve, or null if it would remove nothing. */
export function reduceProgram(program: Program, mayFix: bool): Reduction | null {
  const n = program.n,
    linear = program.linear,
    partners = ints(linear),
    fates = planRows(program, mayFix, partners);
  const result = record<Reduction>(),
    chosen = ints(program.m),
    pinched = ints(linear);
  result.zero = listRows(chosen, listRows(chosen, 0, fates, linear, ZERO), fates, linear, PINCHED);
  result.equalities = listRows(pinched, 0, fates, linear, PINCHED);
  const pinchCount = listRows(pinched, result.equalities, fates, linear, FIXING);
  result.fixings = pinchCount - result.equalities;
  result.pinches = ints(2 * pinchCount);
  const placeOf = mentionedColumns(program),
    fixed = zeros(n);
  for (let k = 0; k < pinchCount; k++) {
    const i = pinched[k],
      j = program.rows.index[program.rows.start[i]];
    result.pinches[2 * k] = i;
    result.pinches[2 * k + 1] = partners[i];
    if (k < result.equalities) continue;
    // Adding 0 turns −0 into 0.
    fixed[j] = level(program, i) + 0;
    placeOf[j] = NONE;
  }
  const columns = ints(n),
    width = listRows(columns, 0, placeOf, n, 0);
  let height = listRows(chosen, result.zero, fates, linear, NONNEGATIVE);
  if (height === linear && width === n) return null;

  for (let k = 0; k < width; k++) placeOf[columns[k]] = k;
  for (let i = linear; i < program.m; i++) chosen[height++] = i;
  listRows(chosen, listRows(chosen, height, fates, linear, FIXING), fates, linear, NONE);
  result.gradient = zeros(n);
  symmetricProduct(program.P, fixed, result.gradient);
  addScaled(result.gradient, program.c, n, 1);
  result.P = restrict(program.P, columns, width, placeOf);
  result.rows = restrict(program.rows, chosen, height, placeOf);
  result.h = constantsAfterFixing(program, fixed, chosen, height);
  result.columns = columns;
  result.chosen = chosen;
  result.fixed = fixed;
  return result;
}
