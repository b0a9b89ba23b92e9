import { Ints, ints, NONE, Reals } from "../../../../linalg/assembly/memory";
import { Plan } from "../../../../linalg/assembly/plan";

/** The first place in a rising list at which `value` could stand. */
function search(list: Ints, count: i32, value: i32): i32 {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where the pairs of some unknowns stand in L, which has room for them all. It stores nothing for each pair. */
export class Clique {
  /** For each member: its place in the order of elimination, where its column begins, and its table. */
  private readonly pivot: Ints;
  private readonly column: Ints;
  private readonly table: Ints;
  /** For each supernode that holds a member, a table of the places of all members among its rows. */
  private readonly tables: Ints;

  /** `pivotOf` inverts the order of the plan. `tableOf` has NONE for each supernode, and is left so. */
  constructor(
    members: Ints,
    private readonly count: i32,
    plan: Plan,
    pivotOf: Ints,
    tableOf: Ints,
  ) {
    const pivot = ints(count),
      column = ints(count),
      table = ints(count);
    let room = 0;
    for (let k = 0; k < count; k++) {
      const s = plan.supernodeOf[pivotOf[members[k]]];
      pivot[k] = pivotOf[members[k]];
      column[k] = plan.valueStart[s] + (pivot[k] - plan.first[s]) * (plan.rowStart[s + 1] - plan.rowStart[s]);
      if (tableOf[s] === NONE) {
        tableOf[s] = room;
        room += count;
      }
      table[k] = tableOf[s];
    }
    const tables = ints(room);
    for (let k = 0; k < count; k++) {
      const s = plan.supernodeOf[pivot[k]],
        top = plan.rowStart[s];
      if (tableOf[s] === NONE) continue;
      for (let l = 0; l < count; l++)
        tables[table[k] + l] = search(plan.rows.from(top), plan.rowStart[s + 1] - top, pivot[l]);
      tableOf[s] = NONE;
    }
    this.pivot = pivot;
    this.column = column;
    this.table = table;
    this.tables = tables;
  }

  /** Adds `values[l]` to the entry of the members k and l, for each l from k on. */
  add(lower: Reals, k: i32, values: Reals): void {
    const pivot = this.pivot,
      column = this.column,
      table = this.table,
      tables = this.tables;
    const own = lower.from(column[k]),
      places = tables.from(table[k]);
    for (let l = k, count = this.count, limit = pivot[k]; l < count; l++) {
      if (pivot[l] >= limit) own[places[l]] += values[l];
      else lower[column[l] + tables[table[l] + k]] += values[l];
    }
  }
}
