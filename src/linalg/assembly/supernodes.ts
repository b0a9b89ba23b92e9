import { giveBack, Ints, ints, mark, NONE, record } from "./memory";
import { DEPTH } from "./product";
import { Tree } from "./tree";

/** The most entries of a thin column, the diagonal included. */
const THIN_COUNT: i32 = 16;
/** A supernode may store this many zeros, and this share of its entries besides. */
const FREE_ZEROS: f64 = 24;
const ZERO_SHARE: f64 = 0.08;

/**
 * The final order of the columns, cut into supernodes. Thin columns, which are short and have only thin descendants,
 * come first and stand alone. Each later supernode is a path of the tree, stored as one dense panel.
 */
@unmanaged
export class Partition {
  /** The column of the tree at each place. */
  column: Ints;
  thinCount: i32;
  supernodeCount: i32;
  /** The first place of each supernode. */
  first: Ints;
}

/** A stable counting sort, for keys from 0 to `largest`. */
export function sortByKey(items: Ints, count: i32, key: Ints, largest: i32, sorted: Ints): void {
  const start = ints(largest + 2).reset(largest + 2, 0);
  for (let k = 0; k < count; k++) start.advance(key[items[k]] + 1);
  start.accumulate(largest);
  for (let k = 0; k < count; k++) sorted[start.advance(key[items[k]])] = items[k];
}

/**
 * Orders thin columns by level and then by length, so that neighbours do not wait for each other and the lengths of
 * loops are predictable. Returns the level of each column, or NONE where it is not thin.
 */
function placeThinColumns(tree: Tree, partition: Partition): Ints {
  const size = tree.size,
    level = ints(size).reset(size, 0),
    thin = partition.column;
  let count = 0,
    highest = 0;
  for (let j = 0; j < size; j++) {
    if (tree.count[j] > THIN_COUNT) level[j] = NONE;
    const own = level[j],
      parent = tree.parent[j];
    if (own !== NONE) thin[count++] = j;
    highest = max(highest, own);
    if (parent !== NONE && level[parent] !== NONE) level[parent] = own === NONE ? NONE : max(level[parent], own + 1);
  }
  const byLength = ints(count);
  sortByKey(thin, count, tree.count, THIN_COUNT, byLength);
  sortByKey(byLength, count, level, highest, thin);
  for (let k = 0; k <= count; k++) partition.first[k] = k;
  partition.thinCount = count;
  partition.supernodeCount = count;
  return level;
}

/** Lets each column continue the path of its longest child, unless that stores too many zeros. */
function placePaths(tree: Tree, level: Ints, partition: Partition): void {
  const size = tree.size,
    count = tree.count,
    parent = tree.parent;
  const child = ints(size).reset(size, NONE),
    width = ints(size),
    zeros = ints(size).reset(size, 0);
  for (let j = 0; j < size; j++) {
    if (level[j] !== NONE) continue;
    const below = child[j];
    width[j] = 1;
    if (below !== NONE && width[below] < DEPTH) {
      const added = <f64>width[below] * (count[j] + 1 - count[below]),
        total = added + zeros[below];
      const entries = <f64>(width[below] + 1) * (count[j] + width[below] / 2);
      if (added === 0 || total <= FREE_ZEROS + ZERO_SHARE * entries) {
        width[j] += width[below];
        zeros[j] = <i32>total;
        width[below] = 0;
      }
    }
    const above = parent[j];
    if (above !== NONE && (child[above] === NONE || count[j] >= count[child[above]])) child[above] = j;
  }
  let placed = partition.thinCount;
  for (let top = 0; top < size; top++) {
    if (level[top] !== NONE || width[top] === 0) continue;
    for (let k = width[top] - 1, j = top; k >= 0; k--, j = child[j]) partition.column[placed + k] = j;
    placed += width[top];
    partition.first[++partition.supernodeCount] = placed;
  }
}

export function partitionColumns(tree: Tree): Partition {
  const partition = record<Partition>();
  partition.column = ints(tree.size);
  partition.first = ints(tree.size + 1);
  const scratch = mark();
  placePaths(tree, placeThinColumns(tree, partition), partition);
  giveBack(scratch, mark());
  return partition;
}
