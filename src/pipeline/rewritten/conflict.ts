import type { Rewriting } from "../../canon/rewrites/rewriting.js";
import { placeOf } from "../../diagnostics/diagnostic.js";
import { labelOfEntry, nameOfEntry } from "../../ir/layout.js";
import type { Row } from "../../ir/model.js";
import type { ConflictMember } from "../../types.js";
import type { Culprit } from "./inner.js";

/**
 * The members of a conflict as the user's own constraints, with the bounds on which their rewrites rest. How far a row
 * would have to move is kept only where the row stands as it was written.
 */
export function conflictInText({ text, steps }: Rewriting, culprits: readonly Culprit[]): ConflictMember[] {
  const rows = new Map(culprits.flatMap(({ row, member }) => (row ? [[row, member] as const] : [])));
  const entries = new Set(culprits.flatMap(({ constraint, row }) => (row ? [`${constraint} ${row.entry}`] : [])));
  const relied = new Set<Row>([...rows.keys()].flatMap((row) => steps.flatMap((step) => step.reliesOn?.(row) ?? [])));
  const members = new Map<string, ConflictMember>();
  text.constraints.forEach((item, id) => {
    if (item.kind !== "comparison") return;
    for (const row of item.rows) {
      if (!entries.has(`${id} ${row.entry}`) && !relied.has(row)) continue;
      const [name, label, move] = [
        nameOfEntry(item, row.entry),
        labelOfEntry(item.layout, row.entry),
        rows.get(row)?.move,
      ];
      members.set(name, {
        ...members.get(name),
        name,
        ...(label !== undefined && { label }),
        ...placeOf(item.span),
        ...(move && { move }),
      });
    }
  });
  for (const { member, constraint } of culprits) {
    if (constraint === undefined) members.set(member.name, member);
    else if (constraint >= text.constraints.length)
      members.set("objective", { ...member, name: "objective", move: undefined });
  }
  return [...members.values()];
}
