import { ModelError } from "../../diagnostics/diagnostic.js";
import type { Constraint, Model, Objective } from "../../ir/model.js";
import { areRevisions } from "../../ir/revision/lineage.js";
import { isLinearRow } from "../../ir/rows.js";
import type { LoweringOptions } from "../convexity.js";
import { lower, OBJECTIVE_OWNER, type Lowered } from "../lower.js";
import { moveConstants } from "./constants.js";
import { isPlain, outlineOf, Patch, type Outline, type Stale } from "./patch.js";

function sameObjective(a: Objective | undefined, b: Objective | undefined): boolean {
  if (!a || !b) return a === b;
  const [p, q] = [a.value, b.value];
  return a.sense === b.sense && p.columns === q.columns && p.weights === q.weights && p.constant === q.constant;
}

function isCurved(constraint: Constraint): boolean {
  return constraint.kind === "comparison" && !constraint.rows.every(isLinearRow);
}

/**
 * Lowers one revision of a model after another. The constraints that have changed are lowered by themselves, and their
 * numbers take the places of the old. If anything but numbers would change, the whole model is lowered.
 */
export class Relowering {
  private last?: { readonly model: Model; readonly lowered: Lowered; outline?: Outline };

  lower(model: Model, options: LoweringOptions): Lowered {
    const patched = this.patch(model, options);
    const outline = patched && this.last?.outline;
    this.last = undefined;
    const lowered = patched ?? lower(model, options);
    this.last = { model, lowered, outline };
    return lowered;
  }

  private patch(model: Model, options: LoweringOptions): Lowered | undefined {
    const { last } = this;
    const changed = last && isPlain(last.lowered) ? findStale(last.model, model, last.lowered.usesSigns) : undefined;
    if (!last || !changed) return undefined;
    const { whole, left } = moveConstants(last.lowered, last.model, model, changed.ids);
    const stale = { ...changed, ids: left };
    if (left.length === 0 && !stale.hasObjective) return whole;
    const places = rowsOwnedBy(stale, whole, model.constraints.length);
    const { start } = whole.program.rows;
    const entries = places.reduce((count, i) => count + start[i + 1] - start[i], 0);
    if (2 * entries > start[whole.owners.length]) return undefined;
    const constraints = stale.ids.map((id) => model.constraints[id]);
    const objective = stale.hasObjective ? model.objective : undefined;
    try {
      const part = lower({ ...model, objective, constraints }, { ...options, whole: model });
      return new Patch(whole, (last.outline ??= outlineOf(whole, model.size)), part, stale, places, model.size).apply();
    } catch (fault) {
      // A refusal is worded for the whole model.
      if (fault instanceof ModelError) return undefined;
      throw fault;
    }
  }
}

/** Where signs were taken from bounds, a change in any constraint may change all that is not linear. */
function findStale(before: Model, now: Model, usesSigns: boolean): Stale | undefined {
  const { constraints } = now;
  const isAlike = before.size === now.size && before.constraints.length === constraints.length;
  if (!isAlike || !areRevisions(before.terms, now.terms)) return undefined;
  const hasMoved = (id: number): boolean => constraints[id] !== before.constraints[id];
  const all = [...constraints.keys()];
  const doubtsSigns = usesSigns && all.some(hasMoved);
  const ids = all.filter((id) => hasMoved(id) || (doubtsSigns && isCurved(constraints[id])));
  if (ids.some((id) => constraints[id].kind !== before.constraints[id].kind)) return undefined;
  return { ids, hasObjective: doubtsSigns || !sameObjective(before.objective, now.objective) };
}

function rowsOwnedBy({ ids, hasObjective }: Stale, { owners }: Lowered, constraints: number): number[] {
  const isStale = new Uint8Array(constraints);
  for (const id of ids) isStale[id] = 1;
  const rows: number[] = [];
  for (let i = 0; i < owners.length; i++)
    if (owners[i] === OBJECTIVE_OWNER ? hasObjective : isStale[owners[i]]) rows.push(i);
  return rows;
}
