import { isError } from "../../diagnostics/diagnostic.js";
import type { DataSources } from "../data/binding.js";
import type { ResolvedProgram } from "../names/resolve.js";
import { elaborate, type Elaboration } from "./elaborate.js";
import type { Reviser } from "../revision/reviser.js";

export interface Reading extends Elaboration {
  readonly program: ResolvedProgram;
}

/**
 * A known name or a split wins over a word of the language, but only if the model then makes sense. So
 * `let variance = variance(r)` calls the function, and so does `tv(v)` beside a vector t.
 */
export function elaborateSensibly(program: ResolvedProgram, sources: DataSources, reviser?: Reviser): Reading {
  const first = { ...(reviser?.elaborate(program, sources) ?? elaborate(program, sources)), program };
  if (first.isComplete || !program.rival) return first;
  const rival = program.rival();
  const second = { ...elaborate(rival, sources), program: rival };
  const countErrors = ({ diagnostics }: Reading): number => diagnostics.filter(isError).length;
  return countErrors(second) <= countErrors(first) ? second : first;
}
