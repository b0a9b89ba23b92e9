import { Ints, ints, NONE } from "../../linalg/assembly/memory";
import { Sparse } from "../../linalg/assembly/sparse";
import { sortByKey } from "../../linalg/assembly/supernodes";

/** The most columns that are compared with each other at once. */
export const LARGEST_GROUP: i32 = 256;
/** A row with more entries is searched only a few times, which keeps the work in step with the nonzeros. */
const SHORT_ROW: i32 = 32;
const MOST_SEARCHES: i32 = 4;

/**
 * Columns can nearly cancel only if they stand in the same rows. Each group is one column, taken longest first, with
 * those that have at least two of its rows, and half of their entries there. A column that `isTaken` joins no more.
 */
export class ColumnGroups {
  /** The present group: its anchor, and then the others by falling overlap. */
  readonly members: Ints = ints(LARGEST_GROUP + 1);
  size: i32 = 0;
  private readonly anchors: Ints;
  private anchorCount: i32 = 0;
  private done: i32 = 0;
  private readonly isCovered: Ints;
  private readonly searches: Ints;
  private readonly anchorOfRow: Ints;
  private readonly lastAnchor: Ints;
  private readonly overlaps: Ints;

  constructor(
    private readonly rows: Sparse,
    private readonly columns: Sparse,
    private readonly isTaken: Ints,
  ) {
    const n = columns.cols,
      m = rows.cols;
    const candidates = ints(n),
      shortness = ints(n),
      anchors = ints(n);
    let count = 0;
    for (let j = 0; j < n; j++) {
      shortness[j] = m - columns.count(j);
      if (columns.count(j) > 1 && !isTaken[j]) candidates[count++] = j;
    }
    sortByKey(candidates, count, shortness, m, anchors);
    this.anchors = anchors;
    this.anchorCount = count;
    this.isCovered = candidates.reset(n, 0);
    this.overlaps = shortness;
    this.searches = ints(m).reset(m, 0);
    this.anchorOfRow = ints(m).reset(m, NONE);
    this.lastAnchor = ints(n).reset(n, NONE);
  }

  /** Moves on to the next group. False if there is none. */
  advance(): bool {
    while (this.done < this.anchorCount) {
      const anchor = this.anchors[this.done++];
      if (this.isCovered[anchor] || this.isTaken[anchor]) continue;
      this.isCovered[anchor] = 1;
      this.gather(anchor);
      for (let k = 1; k < this.size; k++) {
        const j = this.members[k];
        if (this.overlaps[j] === this.columns.count(j)) this.isCovered[j] = 1;
      }
      if (this.size > 1) return true;
    }
    return false;
  }

  private gather(anchor: i32): void {
    const rows = this.rows,
      columns = this.columns,
      lastAnchor = this.lastAnchor,
      isCovered = this.isCovered;
    const first = columns.start[anchor],
      end = columns.start[anchor + 1];
    this.members[0] = anchor;
    this.size = 1;
    for (let p = first; p < end; p++) this.anchorOfRow[columns.index[p]] = anchor;
    for (let p = first; p < end; p++) {
      const i = columns.index[p];
      if (this.searches[i] === MOST_SEARCHES) continue;
      if (rows.count(i) > SHORT_ROW) this.searches.advance(i);
      for (let q = rows.start[i], last = rows.start[i + 1]; q < last; q++) {
        const j = rows.index[q];
        if (lastAnchor[j] === anchor || isCovered[j] || this.isTaken[j] || columns.count(j) < 2) continue;
        lastAnchor[j] = anchor;
        const overlap = this.overlapWith(anchor, j);
        if (overlap > 1 && 2 * overlap >= columns.count(j) && <f64>overlap * LARGEST_GROUP >= end - first)
          this.admit(j, overlap);
      }
    }
  }

  private overlapWith(anchor: i32, j: i32): i32 {
    const index = this.columns.index,
      anchorOfRow = this.anchorOfRow;
    let overlap = 0;
    for (let p = this.columns.start[j], end = this.columns.start[j + 1]; p < end; p++)
      overlap += i32(anchorOfRow[index[p]] === anchor);
    return overlap;
  }

  /** Puts a column in its place, from which the last of a full group drops out. */
  private admit(j: i32, overlap: i32): void {
    const members = this.members,
      overlaps = this.overlaps;
    let place = this.size;
    for (; place > 1; place--) {
      const other = members[place - 1];
      if (overlaps[other] > overlap || (overlaps[other] === overlap && other < j)) break;
      members[place] = other;
    }
    members[place] = j;
    overlaps[j] = overlap;
    this.size = min(LARGEST_GROUP, this.size + 1);
  }
}
