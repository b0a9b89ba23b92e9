import type { ScsProblem } from "../../backend/problem.js";
import type { Lowered } from "../../canon/lower.js";
import type { Note } from "../../canon/rewrites/rewrite.js";
import type { Step } from "../../canon/program.js";
import { countNamedColumns } from "../../ir/shared.js";
import type { Scaling } from "../../presolve/scaling.js";
import type { VariableChange } from "../../canon/reduction/3-change-of-variables.js";
import { nameOfColumn } from "../../ir/layout.js";
import type { Model } from "../../ir/model.js";
import type { ResolvedProgram } from "../../ir/names/resolve.js";
import type { Shape } from "../../ir/values/value.js";
import type { SearchTrace } from "./search.js";

/** What each stage of the pipeline made of one model. */
export interface Trace {
  /** Absent for an MPS, LP, CBF or SDPA file. */
  readonly program?: ResolvedProgram;
  readonly parameters: ReadonlyMap<string, number | Shape>;
  /** The model that is solved, and the user's own if that was rewritten as `notes` tell. */
  readonly model: Model;
  readonly text?: Model;
  readonly notes?: readonly Note[];
  /** Of a nonconvex model, how each part was relaxed. */
  readonly relaxations?: readonly Note[];
  readonly lowered: Lowered;
  readonly change?: VariableChange;
  /** The change of variables and presolve, which lead from the lowered program to the one that is scaled. */
  readonly steps: Step;
  readonly scaling: Scaling;
  readonly scs: ScsProblem;
  readonly isTextbook: boolean;
  /** If the model needs a search, `model` and all that follows from it are its relaxation. */
  readonly search?: SearchTrace;
}

/** A column of the lowered program. Those after the model's own were added by the reduction. */
export function columnName({ model }: Trace, column: number): string {
  const size = countNamedColumns(model);
  return column < size ? nameOfColumn(model, column) : `aux[${column - size + 1}]`;
}

export function ownerName({ model }: Trace, owner: number): string {
  return model.constraints[owner]?.name ?? "objective";
}
