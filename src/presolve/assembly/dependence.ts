import { Ints, ints, Reals, reals, record, zeros } from "../../linalg/assembly/memory";
import { newSparse, Sparse, transpose } from "../../linalg/assembly/sparse";
import { Block } from "./block";
import { ColumnGroups } from "./column-groups";
import { Program } from "./program";
import { Orthogonalizer, Relation } from "./relations";

/** A row holds a column if it has this share of the column's largest entry. */
const HOLDS: f64 = 0.05;

/** The host reads these fields in this order, and describes them in ../frame/dependence.ts. */
@unmanaged
export class Dependence {
  next: Dependence | null;
  size: i32;
  columns: Ints;
  lengths: Reals;
  relations: Relation;
}

/** Copies entries to `result` from place `count` on, but for zeros and columns that are left out. Returns the next place. */
function append(result: Sparse, count: i32, matrix: Sparse, from: i32, end: i32, x: Reals): i32 {
  const index = matrix.index,
    values = matrix.values;
  for (let p = from; p < end; p++) {
    if (x[index[p]] === 0 || values[p] === 0) continue;
    result.index[count] = index[p];
    result.values[count++] = values[p];
  }
  return count;
}

/** The rows of G that count, then those of P, then the costs. */
function stackRows(program: Program, x: Reals, y: Reals): Sparse {
  const n = program.n,
    m = program.m,
    rows = program.rows,
    upper = program.P,
    lower = transpose(upper, n, 1);
  const result = newSparse(m + n + 1, rows.start[m] + 2 * upper.start[n] + n);
  let count = 0;
  for (let i = 0; i < m; i++) {
    if (y[i] > 0) count = append(result, count, rows, rows.start[i], rows.start[i + 1], x);
    result.start[i + 1] = count;
  }
  for (let j = 0; j < n; j++) {
    if (x[j] > 0 && upper.count(j) + lower.count(j) > 0) {
      const diagonal = i32(lower.count(j) > 0 && lower.index[lower.start[j]] === j);
      count = append(result, count, upper, upper.start[j], upper.start[j + 1], x);
      count = append(result, count, lower, lower.start[j] + diagonal, lower.start[j + 1], x);
    }
    result.start[m + j + 1] = count;
  }
  for (let j = 0; j < n; j++) {
    if (x[j] === 0 || program.c[j] === 0) continue;
    result.index[count] = j;
    result.values[count++] = program.c[j];
  }
  result.start[m + n + 1] = count;
  return result;
}

function stackWeights(program: Program, x: Reals, y: Reals): Reals {
  const weights = reals(program.m + program.n + 1).assign(y, program.m);
  weights.from(program.m).assign(x, program.n)[program.n] = 1;
  return weights;
}

/** A column that stands alone in a row that holds it cannot cancel. Once it is gone, others may stand alone. */
function heldColumns(rows: Sparse, columns: Sparse, alone: Reals): Ints {
  const start = columns.start,
    index = columns.index;
  const isHeld = ints(columns.cols).reset(columns.cols, 0),
    left = ints(rows.cols),
    singles = ints(rows.cols),
    largest = zeros(columns.cols);
  let count = 0;
  for (let i = 0; i < rows.cols; i++) {
    left[i] = rows.count(i);
    if (left[i] === 1) singles[count++] = i;
  }
  for (let j = 0, p = 0; j < columns.cols; j++) {
    let most: f64 = 0;
    for (const end = start[j + 1]; p < end; p++) most = max(most, abs(columns.values[p]) * alone[index[p]]);
    largest[j] = most;
  }
  for (let k = 0; k < count; k++) {
    const i = singles[k];
    if (left[i] !== 1) continue;
    let q = rows.start[i];
    while (isHeld[rows.index[q]]) q++;
    const j = rows.index[q];
    if (!(abs(rows.values[q]) * alone[i] > HOLDS * largest[j])) continue;
    isHeld[j] = 1;
    for (let p = start[j]; p < start[j + 1]; p++) {
      left[index[p]] -= 1;
      if (left[index[p]] === 1) singles[count++] = index[p];
    }
  }
  return isHeld;
}

/** The dependences as a list, for the `Weighting` of ../frame/dependence.ts. */
export function findDependences(program: Program, x: Reals, y: Reals, aloneX: Reals, aloneY: Reals): Dependence | null {
  const rows = stackRows(program, x, y),
    columns = transpose(rows, program.n, 1),
    alone = stackWeights(program, aloneX, aloneY),
    isTaken = heldColumns(rows, columns, alone);
  const groups = new ColumnGroups(rows, columns, isTaken),
    block = new Block(columns, rows.cols, stackWeights(program, x, y), alone),
    orthogonalizer = new Orthogonalizer(block),
    head = record<Dependence>();
  for (let last = head; groups.advance();) {
    const size = groups.size;
    block.load(groups.members, size);
    const relations = orthogonalizer.findRelations();
    if (relations === null) continue;
    const found = record<Dependence>();
    found.size = size;
    found.columns = ints(size).assign(groups.members, size);
    found.lengths = reals(size).assign(orthogonalizer.lengths, size);
    found.relations = relations;
    last.next = found;
    last = found;
    for (let k = 0; k < size; k++) isTaken[groups.members[k]] = 1;
  }
  return head.next;
}
