import { Graph, graphOfUpper } from "./graph";
import { giveBack, Ints, ints, mark, NONE, requireRoom } from "./memory";
import { minimumDegreeOrder } from "./ordering";
import { Plan } from "./plan";
import { Partition, partitionColumns } from "./supernodes";
import { eliminationTree, invert, Tree } from "./tree";

function heightOf(tree: Tree, partition: Partition, s: i32): i32 {
  const end = partition.first[s + 1];
  return end - partition.first[s] + tree.count[partition.column[end - 1]] - 1;
}

function allocatePlan(tree: Tree, partition: Partition, entryCount: i32): Plan {
  let rowCount: f64 = 0,
    storage: f64 = 0,
    updates: f64 = 0;
  for (let s = 0; s < partition.supernodeCount; s++) {
    const height = <f64>heightOf(tree, partition, s);
    rowCount += height;
    storage += height * (partition.first[s + 1] - partition.first[s]);
    if (s < partition.thinCount) updates += height * (height - 1) * 0.5;
  }
  const words = Plan.wordsFor(tree.size, entryCount, partition.supernodeCount, rowCount + updates);
  requireRoom(8 * storage + 4 * words);
  const plan = changetype<Plan>(ints(<i32>words).reset(<i32>offsetof<Plan>() / 4, 0));
  plan.words = <i32>words;
  plan.size = tree.size;
  plan.entryCount = entryCount;
  plan.thinCount = partition.thinCount;
  plan.supernodeCount = partition.supernodeCount;
  plan.rowCount = <i32>rowCount;
  plan.storage = <i32>storage;
  return plan;
}

function layOutPanels(plan: Plan, tree: Tree, partition: Partition): void {
  const first = plan.first.assign(partition.first, plan.supernodeCount + 1);
  const rowStart = plan.rowStart,
    valueStart = plan.valueStart;
  rowStart[0] = 0;
  valueStart[0] = 0;
  for (let s = 0; s < plan.supernodeCount; s++) {
    const height = heightOf(tree, partition, s),
      width = first[s + 1] - first[s];
    rowStart[s + 1] = rowStart[s] + height;
    valueStart[s + 1] = valueStart[s] + height * width;
    plan.tallest = max(plan.tallest, height);
    plan.widest = max(plan.widest, width);
    for (let j = first[s]; j < first[s + 1]; j++) {
      const column = partition.column[j],
        count = <f64>tree.count[column];
      plan.order[j] = tree.node[column];
      plan.supernodeOf[j] = s;
      plan.nonzeros += count - 1;
      plan.flops += count * count;
    }
  }
}

function countEntries(plan: Plan, graph: Graph, place: Ints): void {
  const entryStart = plan.entryStart,
    neighbour = graph.neighbour;
  entryStart[0] = 0;
  for (let j = 0, total = 0; j < plan.size; j++) {
    const node = plan.order[j];
    for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) total += <i32>(place[neighbour[p]] > j);
    entryStart[j + 1] = ++total;
  }
}

function supernodeParents(plan: Plan, tree: Tree, partition: Partition): Ints {
  const place = invert(partition.column, plan.size),
    parent = ints(plan.supernodeCount);
  for (let s = 0; s < plan.supernodeCount; s++) {
    const above = tree.parent[partition.column[partition.first[s + 1] - 1]];
    parent[s] = above === NONE ? NONE : plan.supernodeOf[place[above]];
  }
  return parent;
}

/** For each column j, the number that turns a place p in `rows` into the place of (rows[p], j) in L. */
function columnOffsets(plan: Plan): Ints {
  const offset = ints(plan.size),
    first = plan.first,
    rowStart = plan.rowStart,
    valueStart = plan.valueStart;
  for (let s = 0; s < plan.supernodeCount; s++) {
    const height = rowStart[s + 1] - rowStart[s];
    for (let j = first[s]; j < first[s + 1]; j++) offset[j] = valueStart[s] + (j - first[s]) * height - rowStart[s];
  }
  return offset;
}

function updateStarts(plan: Plan): Ints {
  const start = ints(plan.thinCount),
    rowStart = plan.rowStart;
  for (let j = 0, total = 0; j < plan.thinCount; j++) {
    const height = rowStart[j + 1] - rowStart[j];
    start[j] = total;
    total += (height * (height - 1)) >> 1;
  }
  return start;
}

/**
 * Row i of L is the union of the paths from the entries of row i of the matrix up to i. Taking the rows in turn
 * leaves every list sorted, with row i last, which tells where each entry and each update of that row belongs.
 */
function fillRows(plan: Plan, graph: Graph, upperStart: Ints, place: Ints, parent: Ints): void {
  const size = plan.size,
    thinCount = plan.thinCount,
    supernodes = plan.supernodeCount;
  const rows = plan.rows,
    rowStart = plan.rowStart,
    supernodeOf = plan.supernodeOf,
    updateTarget = plan.updateTarget;
  const entryRow = plan.entryRow,
    entrySource = plan.entrySource,
    entryTarget = plan.entryTarget;
  const offset = columnOffsets(plan),
    nextUpdate = updateStarts(plan),
    reached = ints(thinCount + 1);
  const nextRow = ints(supernodes).assign(rowStart, supernodes),
    nextEntry = ints(size).assign(plan.entryStart, size);
  const seen = ints(supernodes);
  for (let i = 0; i < size; i++) {
    const node = plan.order[i],
      diagonal = nextEntry.advance(i),
      own = nextRow.advance(supernodeOf[i]);
    rows[own] = i;
    seen[supernodeOf[i]] = i;
    entryRow[diagonal] = i;
    entrySource[diagonal] = upperStart[node + 1] - 1;
    entryTarget[diagonal] = offset[i] + own;
    let reachedCount = 0;
    for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) {
      const j = place[graph.neighbour[p]];
      if (j > i) continue;
      for (let s = supernodeOf[j]; seen[s] !== i; s = parent[s]) {
        seen[s] = i;
        rows[nextRow.advance(s)] = i;
        reached[reachedCount] = s;
        reachedCount += <i32>(s < thinCount);
      }
      const entry = nextEntry.advance(j);
      entryRow[entry] = i;
      entrySource[entry] = graph.source[p];
      entryTarget[entry] = offset[j] + nextRow[supernodeOf[j]] - 1;
    }
    for (let k = 0; k < reachedCount; k++) {
      const thin = reached[k];
      let update = nextUpdate[thin];
      for (let p = rowStart[thin] + 1, end = nextRow[thin]; p < end; p++) {
        updateTarget[update++] = offset[rows[p]] + nextRow[supernodeOf[rows[p]]] - 1;
      }
      nextUpdate[thin] = update;
    }
  }
}

/**
 * Each column of the upper triangle ends with its diagonal. `order` is the address 0 if none is given. The last `hubs`
 * columns are then eliminated first, so that L has room for every pair of the neighbours of each. Only the plan stays borrowed.
 */
export function analyse(size: i32, upperStart: Ints, upperRow: Ints, order: Ints, hubs: i32): Plan {
  const first = mark();
  const graph = graphOfUpper(size, upperStart, upperRow);
  const tree = eliminationTree(graph, changetype<usize>(order) === 0 ? minimumDegreeOrder(graph, hubs) : order);
  const partition = partitionColumns(tree);
  const beforePlan = mark(),
    plan = allocatePlan(tree, partition, upperStart[size]),
    afterPlan = mark();
  layOutPanels(plan, tree, partition);
  const place = invert(plan.order, size);
  countEntries(plan, graph, place);
  fillRows(plan, graph, upperStart, place, supernodeParents(plan, tree, partition));
  giveBack(first, beforePlan);
  giveBack(afterPlan, mark());
  return plan;
}
