import { Graph } from "./graph";
import { giveBack, Ints, ints, mark, NONE, record } from "./memory";

/** The elimination tree, with its columns numbered in postorder. */
@unmanaged
export class Tree {
  size: i32;
  /** The node of the graph that each column is. */
  node: Ints;
  parent: Ints;
  /** Entries of each column of L, the diagonal included. */
  count: Ints;
}

export function invert(order: Ints, size: i32): Ints {
  const place = ints(size);
  for (let k = 0; k < size; k++) place[order[k]] = k;
  return place;
}

/** Liu's algorithm, with path compression. */
function findParents(graph: Graph, order: Ints): Ints {
  const size = graph.size,
    neighbour = graph.neighbour,
    place = invert(order, size);
  const parent = ints(size).reset(size, NONE),
    ancestor = ints(size);
  for (let k = 0; k < size; k++) {
    ancestor[k] = k;
    for (let p = graph.start[order[k]], end = graph.start[order[k] + 1]; p < end; p++) {
      let j = place[neighbour[p]];
      while (j < k) {
        const above = ancestor[j];
        ancestor[j] = k;
        if (above === j) parent[j] = k;
        j = above;
      }
    }
  }
  return parent;
}

/** Fills `tree.node` and `tree.parent`, and returns the first descendant of each column. */
function numberInPostorder(tree: Tree, order: Ints, parent: Ints): Ints {
  const size = tree.size,
    descendants = ints(size).reset(size, 0);
  for (let j = 0; j < size; j++) if (parent[j] !== NONE) descendants[parent[j]] += descendants[j] + 1;
  // Each subtree takes the last free places of its parent's range. The roots share the slot before the first.
  const place = ints(size),
    free = ints(size + 1).from(1),
    first = ints(size);
  free[NONE] = size;
  for (let j = size - 1; j >= 0; j--) {
    const own = free[parent[j]] - 1;
    free[parent[j]] = own - descendants[j];
    free[j] = own;
    place[j] = own;
    first[own] = own - descendants[j];
    tree.node[own] = order[j];
    tree.parent[own] = parent[j] === NONE ? NONE : place[parent[j]];
  }
  return first;
}

function findRoot(ancestor: Ints, j: i32): i32 {
  while (ancestor[j] !== j) {
    ancestor[j] = ancestor[ancestor[j]];
    j = ancestor[j];
  }
  return j;
}

/**
 * Gilbert, Ng and Peyton: row i of L is a subtree. Put +1 on its leaves, and −1 where consecutive leaves meet and
 * above its root. The sum over the descendants of j is then 1 exactly when the row has an entry in column j.
 */
function countColumns(tree: Tree, graph: Graph, first: Ints): void {
  const size = tree.size,
    parent = tree.parent,
    count = tree.count,
    neighbour = graph.neighbour;
  const place = invert(tree.node, size),
    lastLeaf = ints(size).reset(size, NONE),
    ancestor = ints(size);
  for (let j = 0; j < size; j++) {
    ancestor[j] = j;
    count[j] = first[j] === j ? 1 : 0;
  }
  for (let j = 0; j < size; j++) {
    for (let p = graph.start[tree.node[j]], end = graph.start[tree.node[j] + 1]; p < end; p++) {
      const i = place[neighbour[p]];
      if (i < j) continue;
      const leaf = lastLeaf[i];
      if (leaf >= first[j]) continue;
      count[j] += 1;
      if (leaf !== NONE) count[findRoot(ancestor, leaf)] -= 1;
      lastLeaf[i] = j;
    }
    if (parent[j] === NONE) continue;
    ancestor[j] = parent[j];
    count[parent[j]] -= 1;
  }
  for (let j = 0; j < size; j++) if (parent[j] !== NONE) count[parent[j]] += count[j];
}

export function eliminationTree(graph: Graph, order: Ints): Tree {
  const tree = record<Tree>();
  tree.size = graph.size;
  tree.node = ints(graph.size);
  tree.parent = ints(graph.size);
  tree.count = ints(graph.size);
  const scratch = mark();
  countColumns(tree, graph, numberInPostorder(tree, order, findParents(graph, order)));
  giveBack(scratch, mark());
  return tree;
}
