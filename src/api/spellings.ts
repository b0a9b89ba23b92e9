import type { LoweringOptions } from "../canon/convexity.js";
import { lower, type Lowered } from "../canon/lower.js";
import type { Note } from "../canon/rewrites/rewrite.js";
import { isCurable, rewrite, stepsShown } from "../canon/rewrites/rewriting.js";
import { fail } from "../diagnostics/diagnostic.js";
import type { Model } from "../ir/model.js";
import { spanOfModel } from "../pipeline/failure.js";

/** The convex model that stands for the user's, which is the same one unless that had to be rewritten. */
export interface ConvexForm {
  readonly model: Model;
  readonly lowered: Lowered;
  readonly notes: readonly Note[];
  /** If the model is not convex in any spelling: how each part of it was relaxed. */
  readonly relaxations?: readonly Note[];
  /** The name of a rewrite that leaves the variables or the optimal value other than the user's. */
  readonly changes?: string;
}

/** `prepare` takes out, or writes as rows, what a model has that is discrete. */
export function convexForm(
  text: Model,
  prepare: (model: Model) => Model,
  lowering: LoweringOptions,
  reduction?: "auto" | "textbook",
): ConvexForm {
  try {
    const model = prepare(text);
    return { model, lowered: lower(model, lowering, reduction), notes: [] };
  } catch (fault) {
    if (reduction === "textbook" || !isCurable(fault)) throw fault;
    const steps = stepsShown(rewrite(text, lowering, fault));
    const model = prepare(steps[steps.length - 1].model);
    const { changes } = steps.findLast((step) => step.changes) ?? {};
    return { model, lowered: lower(model, lowering), notes: steps.flatMap(({ notes }) => notes), changes };
  }
}

/** An export holds one convex problem in the user's variables, with the user's optimal value. */
export function exportable({ model, changes }: ConvexForm, target: string): Model {
  if (!changes) return model;
  const message = `this model is solved as ${changes}, and ${target} cannot hold the way back from that`;
  return fail(
    "cannot-write",
    spanOfModel(model),
    message,
    "explain shows the rewrite; write the model in that form to export it",
  );
}
