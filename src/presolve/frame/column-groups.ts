import type { SparseMatrix } from "../../linalg/matrix.js";

/** The most columns that are compared with each other at once. */
export const LARGEST_GROUP = 256;
/** A row with more entries is searched only a few times, which keeps the work in step with the nonzeros. */
const SHORT_ROW = 32;
const MOST_SEARCHES = 4;

/**
 * Columns can nearly cancel only if they stand in the same rows. Each group is one column, taken longest first, with
 * those that have at least two of its rows, and half of their entries there. A column that `isTaken` joins no more.
 */
export function* columnGroups(rows: SparseMatrix, columns: SparseMatrix, isTaken: Uint8Array): Generator<number[]> {
  const length = (j: number): number => columns.start[j + 1] - columns.start[j];
  const anchors: number[] = [];
  for (let j = 0; j < columns.cols; j++) if (length(j) > 1) anchors.push(j);
  anchors.sort((a, b) => length(b) - length(a));
  const isCovered = new Uint8Array(columns.cols);
  const searches = new Uint8Array(rows.cols);
  const [anchorOfRow, lastAnchor] = [new Int32Array(rows.cols).fill(-1), new Int32Array(columns.cols).fill(-1)];
  const overlaps = new Int32Array(columns.cols);

  for (const anchor of anchors) {
    if (isCovered[anchor] || isTaken[anchor]) continue;
    isCovered[anchor] = 1;
    const [first, end] = [columns.start[anchor], columns.start[anchor + 1]];
    for (let p = first; p < end; p++) anchorOfRow[columns.index[p]] = anchor;
    const members: number[] = [];
    for (let p = first; p < end; p++) {
      const i = columns.index[p];
      if (searches[i] === MOST_SEARCHES) continue;
      if (rows.start[i + 1] - rows.start[i] > SHORT_ROW) searches[i] += 1;
      for (let q = rows.start[i]; q < rows.start[i + 1]; q++) {
        const j = rows.index[q];
        if (lastAnchor[j] === anchor || isCovered[j] || isTaken[j] || length(j) < 2) continue;
        lastAnchor[j] = anchor;
        let overlap = 0;
        for (let r = columns.start[j]; r < columns.start[j + 1]; r++)
          if (anchorOfRow[columns.index[r]] === anchor) overlap += 1;
        overlaps[j] = overlap;
        if (overlap > 1 && 2 * overlap >= length(j) && overlap * LARGEST_GROUP >= end - first) members.push(j);
      }
    }
    if (members.length === 0) continue;
    members.sort((a, b) => overlaps[b] - overlaps[a] || a - b);
    members.length = Math.min(members.length, LARGEST_GROUP - 1);
    for (const j of members) if (overlaps[j] === length(j)) isCovered[j] = 1;
    yield [anchor, ...members];
  }
}
