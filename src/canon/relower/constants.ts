import type { Constraint, Model, Row } from "../../ir/model.js";
import { plus, withRemainders } from "../../ir/rounding.js";
import { StoredRow } from "../../ir/rows.js";
import { LinearSide, type Lowered, type Side } from "../lower.js";

export function firstSideOf(constraint: number, sides: readonly Side[]): number {
  let [low, high] = [0, sides.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sides[middle].constraint < constraint) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether two linear rows have the same stored coefficients, and the same sides. */
function differsInConstants(before: Row, now: Row): boolean {
  return (
    before instanceof StoredRow &&
    now instanceof StoredRow &&
    before.store.values === now.store.values &&
    before.place === now.place &&
    (before.lower === before.upper) === (now.lower === now.upper) &&
    before.lower > -Infinity === now.lower > -Infinity &&
    before.upper < Infinity === now.upper < Infinity
  );
}

function rowsOf(constraint: Constraint): readonly Row[] {
  return constraint.kind === "comparison" ? constraint.rows : [];
}

/** Gives their new constants to those of the constraints `ids` in which nothing else has changed. The others are `left`. */
export function moveConstants(
  lowered: Lowered,
  before: Model,
  now: Model,
  ids: readonly number[],
): { readonly whole: Lowered; readonly left: readonly number[] } {
  const [h, sides] = [lowered.program.h.slice(), lowered.sides.slice()];
  const move = (id: number): boolean => {
    const [old, rows] = [rowsOf(before.constraints[id]), rowsOf(now.constraints[id])];
    if (rows.length === 0 || rows.length !== old.length || !rows.every((row, k) => differsInConstants(old[k], row)))
      return false;
    for (let k = firstSideOf(id, sides), place = 0; sides[k]?.constraint === id; k++) {
      const { row: earlier, direction, reduction } = sides[k];
      while (old[place] !== earlier) if (++place === old.length) return false;
      const row = rows[place] as StoredRow;
      const constant = plus(row.store.constants[row.place], direction === 1 ? row.lower : row.upper, -1);
      if (!Number.isFinite(constant)) return false;
      h[lowered.rowOf(reduction.handle)] = direction * constant + 0;
      sides[k] = new LinearSide(id, row, direction, reduction.handle);
    }
    return true;
  };
  const left = withRemainders(now.remainders, false, () => ids.filter((id) => !move(id)));
  return { whole: { ...lowered, program: { ...lowered.program, h }, sides }, left };
}
