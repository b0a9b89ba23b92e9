import { Reals, reals } from "../../linalg/assembly/memory";
import { scale } from "../../linalg/assembly/vector";
import { Program } from "./program";

const PASSES: i32 = 4;
/** A slack row is scaled down until its constant is at most this, so that a huge bound that never binds does no harm. */
const LARGEST_SLACK: f64 = 1e3;

/** The largest scaled entry of each row of G, and of each column. */
function findLargest(program: Program, columns: Reals, rows: Reals, ofColumns: Reals, ofRows: Reals): void {
  const start = program.rows.start,
    index = program.rows.index,
    values = program.rows.values;
  ofColumns.clear(program.n);
  for (let i = 0, p = 0, m = program.m; i < m; i++) {
    let most: f64 = 0;
    for (const end = start[i + 1], factor = rows[i]; p < end; p++) {
      const j = index[p],
        size = abs(values[p]) * factor * columns[j];
      if (size > most) most = size;
      if (size > ofColumns[j]) ofColumns[j] = size;
    }
    ofRows[i] = most;
  }
}

/** Gives all the rows of each cone the largest of their values. */
function shareWithinCones(program: Program, values: Reals): void {
  for (let k = 0; k < program.cones; k++) {
    const first = program.coneStart[k],
      end = program.coneStart[k + 1];
    let most: f64 = 0;
    for (let i = first; i < end; i++) most = max(most, values[i]);
    values.from(first).fill(end - first, most);
  }
}

function divideByRoots(factors: Reals, sizes: Reals, count: i32): void {
  for (let k = 0; k < count; k++) if (sizes[k] > 0) factors[k] /= sqrt(sizes[k]);
}

/** The upper median, by Hoare's selection, which reorders the values. */
function median(values: Reals, count: i32): f64 {
  const middle = count >> 1;
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = values[middle];
    let i = low,
      j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const other = values[i];
      values[i++] = values[j];
      values[j--] = other;
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
  return values[middle];
}

/** The size of x that the constants call for: the mean of those that x = 0 does not satisfy, or else the median of the rest. */
function typicalConstant(program: Program, rows: Reals, slacks: Reals): f64 {
  const h = program.h;
  let sum: f64 = 0,
    count = 0,
    slackCount = 0;
  for (let i = 0; i < program.m; i++) {
    if (program.isSlack(i)) slacks[slackCount++] = h[i] * rows[i];
    else if (h[i] !== 0) {
      sum += abs(h[i] * rows[i]);
      count++;
    }
  }
  return count > 0 ? sum / count : slackCount > 0 ? median(slacks, slackCount) : 1;
}

function objectiveFactor(program: Program, columns: Reals): f64 {
  let sum: f64 = 0,
    count = 0;
  for (let j = 0; j < program.n; j++) {
    const size = max(abs(program.c[j]) * columns[j], program.curvature(j) * (columns[j] * columns[j]));
    sum += size;
    count += i32(size > 0);
  }
  return count > 0 ? count / sum : 1;
}

function tameSlackRows(program: Program, rows: Reals): void {
  const h = program.h;
  for (let i = program.zero; i < program.linear; i++)
    if (h[i] * rows[i] > LARGEST_SLACK) rows[i] = LARGEST_SLACK / h[i];
}

/**
 * Changes the factors so that the largest entry of each row and column is near 1 (Ruiz), and then h too. Returns the
 * factor that does as much for the objective.
 */
export function equilibrate(program: Program, columns: Reals, rows: Reals, objective: f64): f64 {
  const n = program.n,
    m = program.m,
    ofColumns = reals(n),
    ofRows = reals(m);
  for (let pass = 0; pass < PASSES; pass++) {
    findLargest(program, columns, rows, ofColumns, ofRows);
    shareWithinCones(program, ofRows);
    for (let j = 0; j < n; j++)
      ofColumns[j] = max(ofColumns[j], objective * program.curvature(j) * (columns[j] * columns[j]));
    divideByRoots(rows, ofRows, m);
    divideByRoots(columns, ofColumns, n);
  }
  const typical = typicalConstant(program, rows, ofRows);
  scale(columns, n, typical);
  for (let i = 0; i < m; i++) rows[i] /= typical;
  tameSlackRows(program, rows);
  return objectiveFactor(program, columns);
}

/** The same for given factors of the columns. The constants of a cone count among its entries. */
export function rebalance(program: Program, columns: Reals, rows: Reals): f64 {
  const m = program.m,
    ofRows = reals(m);
  findLargest(program, columns, rows, reals(program.n), ofRows);
  for (let i = program.linear; i < m; i++) ofRows[i] = max(ofRows[i], abs(program.h[i]) * rows[i]);
  shareWithinCones(program, ofRows);
  for (let i = 0; i < m; i++) if (ofRows[i] > 0) rows[i] /= ofRows[i];
  tameSlackRows(program, rows);
  return objectiveFactor(program, columns);
}
