import type { Affine, Model, Term } from "./model.js";

export function formsOfTerm(term: Term): readonly Affine[] {
  if (term.kind !== "product") return term.kind === "form" ? term.vector : term.args;
  return term.left === term.right ? term.left : term.left.concat(term.right);
}

/** The objective, and all that the constraints constrain. */
export function* formsOf({ objective, constraints, discrete = [] }: Model): Generator<Affine> {
  if (objective) yield objective.value;
  for (const constraint of constraints) {
    if (constraint.kind === "comparison") for (const { body } of constraint.rows) yield body;
    else yield* constraint.members;
  }
  for (const item of discrete) if (item.kind === "choice") for (const { body } of item.entries.flat(2)) yield body;
}
