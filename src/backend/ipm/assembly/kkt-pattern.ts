import { giveBack, Ints, ints, mark, NONE, reals, requireRoom, zeros } from "../../../linalg/assembly/memory";
import { Sparse } from "../../../linalg/assembly/sparse";
import { sortByKey } from "../../../linalg/assembly/supernodes";
import { Problem } from "./problem";
import { Scaling, Spans } from "./scaling";
import { Frames } from "./semidefinite/frames";

/** A', in which the rows of a block share one pattern so that they can be mixed. */
function alignedRows(A: Sparse, m: i32, blocks: Spans): Sparse {
  const columnStart = A.start,
    row = A.index,
    entries = A.values;
  const start = ints(m + 1),
    from = mark();
  const leader = ints(m),
    last = ints(m).reset(m, NONE),
    width = ints(m).reset(m, 0),
    to = mark();
  for (let i = 0; i < m; i++) leader[i] = i;
  for (let k = 0; k < blocks.count; k++) {
    for (let i = 1, first = blocks.first[k]; i < blocks.size[k]; i++) leader[first + i] = first;
  }
  for (let j = 0, p = 0; j < A.cols; j++) {
    for (const end = columnStart[j + 1]; p < end; p++) {
      const first = leader[row[p]];
      width[first] += i32(last[first] !== j);
      last[first] = j;
    }
  }
  start[0] = 0;
  for (let i = 0; i < m; i++) start[i + 1] = start[i] + width[leader[i]];
  const index = ints(start[m]),
    values = zeros(start[m]);
  last.reset(m, NONE);
  width.reset(m, NONE);
  for (let j = 0, p = 0; j < A.cols; j++) {
    for (const end = columnStart[j + 1]; p < end; p++) {
      const i = row[p],
        first = leader[i],
        place = width[first] + i32(last[first] !== j);
      width[first] = place;
      last[first] = j;
      index[start[first] + place] = j;
      values[start[i] + place] = entries[p];
    }
  }
  for (let i = 0; i < m; i++) {
    if (leader[i] !== i) for (let p = start[i], q = start[leader[i]]; p < start[i + 1]; p++) index[p] = index[q++];
  }
  giveBack(from, to);
  return new Sparse(m, start, index, values);
}

/** The pairs of entries of each condensed row, as entries of an upper triangle. */
class Products {
  readonly count: i32;
  readonly row: Ints;
  readonly column: Ints;
  /** By column and then by row. The last entry is a pair past the last column. */
  readonly sorted: Ints;

  constructor(rows: Sparse, condensed: Ints, condensedCount: i32, n: i32) {
    const start = rows.start,
      index = rows.index;
    let count = 0;
    for (let k = 0; k < condensedCount; k++) count += (rows.count(condensed[k]) * (rows.count(condensed[k]) + 1)) >> 1;
    const row = ints(count),
      column = ints(count + 1),
      sorted = ints(count + 1),
      byRow = ints(count);
    for (let k = 0, pair = 0; k < condensedCount; k++) {
      for (let first = start[condensed[k]], end = start[condensed[k] + 1], p = first; p < end; p++) {
        for (let q = first; q <= p; q++, pair++) {
          row[pair] = index[q];
          column[pair] = index[p];
          sorted[pair] = pair;
        }
      }
    }
    sortByKey(sorted, count, row, n, byRow);
    sortByKey(byRow, count, column, n, sorted);
    sorted[count] = count;
    column[count] = n;
    this.count = count;
    this.row = row;
    this.column = column;
    this.sorted = sorted;
  }
}

/**
 * Where everything stands in the matrix that is factored. Its unknowns are x, the kept rows, the extras, and a hub for
 * each semidefinite cone. Such a cone joins all its variables to each other. Its hub is joined to them by zeros and
 * eliminated first, which makes the same room in L without listing the pairs.
 */
export class KktPattern {
  readonly rows: Sparse;
  readonly frames: Frames;
  firstHub: i32 = 0;
  readonly kept: Ints;
  keptCount: i32 = 0;
  /** Bounds, and blocks with no more variables than rows: eliminated beforehand, at no cost in fill. */
  readonly condensed: Ints;
  condensedCount: i32 = 0;
  /** For each pair of entries of each condensed row, the place of their product in `upper`. */
  places!: Ints;
  placeCount: i32 = 0;
  /** The upper triangle. Only the block of x, which holds P, and the entries of A have values. */
  upper!: Sparse;
  /** The marks around `places` and the entries of `upper`. */
  private entriesFrom: i32 = 0;
  private entriesTo: i32 = 0;

  constructor(
    readonly problem: Problem,
    readonly scaling: Scaling,
  ) {
    const rows = alignedRows(problem.A, problem.m, scaling.blocks);
    this.rows = rows;
    this.frames = new Frames(problem, rows);
    this.kept = ints(problem.m);
    this.condensed = ints(problem.m);
    this.splitRows();
    const from = mark(),
      products = new Products(this.rows, this.condensed, this.condensedCount, problem.n),
      to = mark();
    this.placeCount = products.count;
    this.allocateUpper();
    this.writeVariables(products);
    giveBack(from, to);
    this.writeKept();
    this.writeExtras();
    if (problem.cones.semidefinite > 0) this.writeHubs();
  }

  /** Once the system knows where each entry stands in L, it needs only the starts of `upper`. */
  giveBackEntries(): void {
    giveBack(this.entriesFrom, this.entriesTo);
  }

  private splitRows(): void {
    const rows = this.rows,
      blocks = this.scaling.blocks,
      linear = this.scaling.linear,
      zero = this.problem.cones.zero;
    for (let i = 0, k = 0; i < rows.cols; i++) {
      if (i >= this.frames.first && i < this.frames.end) continue;
      if (k < blocks.count && i === blocks.first[k] + blocks.size[k]) k++;
      const inBlock = k < blocks.count && i >= blocks.first[k];
      const isShort = inBlock ? rows.count(i) <= blocks.size[k] : i >= zero && i < linear && rows.count(i) <= 1;
      if (isShort) this.condensed[this.condensedCount++] = i;
      else this.kept[this.keptCount++] = i;
    }
  }

  private allocateUpper(): void {
    const n = this.problem.n,
      wide = this.scaling.wide,
      size = n + this.keptCount + 2 * wide.count + this.problem.cones.semidefinite;
    this.firstHub = size - this.problem.cones.semidefinite;
    let room = <f64>this.problem.P.start[n] + this.placeCount + size;
    for (let k = 0; k < this.keptCount; k++) room += this.rows.count(this.kept[k]);
    for (let k = 0; k < wide.count; k++) room += 2 * wide.size[k];
    room += this.rows.start[this.frames.end] - this.rows.start[this.frames.first];
    requireRoom(12 * room);
    const start = ints(size + 1).reset(1, 0);
    this.entriesFrom = mark();
    this.places = ints(this.placeCount);
    const index = ints(<i32>room),
      values = reals(<i32>room);
    this.entriesTo = mark();
    this.upper = new Sparse(size, start, index, values);
  }

  /** Merges the patterns of P, of I, and of aa' for each condensed row a. */
  private writeVariables(products: Products): void {
    const P = this.problem.P,
      start = this.upper.start,
      index = this.upper.index,
      values = this.upper.values;
    const sorted = products.sorted,
      row = products.row,
      column = products.column,
      places = this.places;
    for (let j = 0, p = 0, k = 0, place = 0; j < P.cols; j++) {
      for (let i = NONE, end = P.start[j + 1]; i < j; place++) {
        i = min(p < end ? P.index[p] : j, column[sorted[k]] === j ? row[sorted[k]] : j);
        index[place] = i;
        values[place] = p < end && P.index[p] === i ? P.values[p++] : 0;
        while (column[sorted[k]] === j && row[sorted[k]] === i) places[sorted[k++]] = place;
      }
      start[j + 1] = place;
    }
  }

  private writeKept(): void {
    const rows = this.rows,
      start = this.upper.start,
      index = this.upper.index,
      values = this.upper.values;
    for (let k = 0, j = this.problem.n; k < this.keptCount; k++, j++) {
      let place = start[j];
      for (let p = rows.start[this.kept[k]], end = rows.start[this.kept[k] + 1]; p < end; p++, place++) {
        index[place] = rows.index[p];
        values[place] = rows.values[p];
      }
      index[place] = j;
      start[j + 1] = place + 1;
    }
  }

  /** Two columns for each wide cone. */
  private writeExtras(): void {
    const n = this.problem.n,
      wide = this.scaling.wide,
      start = this.upper.start,
      index = this.upper.index;
    for (let extra = 0, k = 0, j = n + this.keptCount; extra < 2 * wide.count; extra++, j++) {
      const size = wide.size[extra >> 1];
      while (this.kept[k] < wide.first[extra >> 1]) k++;
      for (let i = 0; i < size; i++) index[start[j] + i] = n + k + i;
      index[start[j] + size] = j;
      start[j + 1] = start[j] + size + 1;
    }
  }

  private writeHubs(): void {
    const rows = this.rows,
      upper = this.upper,
      seen = ints(this.problem.n).reset(this.problem.n, NONE);
    for (let hub = this.firstHub; hub < upper.cols; hub++) {
      const frame = this.frames.all.at(hub - this.firstHub);
      let place = upper.start[hub];
      for (let p = rows.start[frame.first]; p < rows.start[frame.first + frame.size]; p++) {
        if (seen[rows.index[p]] === hub) continue;
        seen[rows.index[p]] = hub;
        upper.index[place] = rows.index[p];
        upper.values[place++] = 0;
      }
      upper.index[place] = hub;
      upper.values[place] = 1;
      upper.start[hub + 1] = place + 1;
    }
  }
}
