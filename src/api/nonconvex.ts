import { toConicForm } from "../canon/conic-form.js";
import type { LoweringOptions } from "../canon/convexity.js";
import { lower } from "../canon/lower.js";
import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Model } from "../ir/model.js";
import { expandShared } from "../ir/shared.js";
import { spanOfModel } from "../pipeline/failure.js";
import { withFileChoices } from "../search/choices/export.js";
import { quadraticModel } from "../search/nonconvex/lift/as-model.js";
import { lift } from "../search/nonconvex/lift/lift.js";
import { relaxNonconvex } from "../search/nonconvex/relaxed-model.js";
import type { ConvexForm } from "./spellings.js";

/** The convex relaxation of a model that is not convex. */
export function relaxedForm(written: Model, lowering: LoweringOptions): ConvexForm {
  const { model, notes } = relaxNonconvex(written);
  return { model, lowered: lower(model, lowering), notes: [], relaxations: notes };
}

export function failConvexOnly(model: Model, target: string): never {
  const hint =
    "add --relax (the option relax) for the convex relaxation, or use --to mps or --to lp if it needs only quadratics";
  return fail("cannot-write", spanOfModel(model), `this model is not convex, and ${target} holds only cones`, hint);
}

/** The model with its indefinite quadratics as they are, for MPS and LP. */
export function scalarForm(written: Model, { factorizer }: LoweringOptions): Model {
  const model = withFileChoices(expandShared(written, LIMITS.writtenOut), true);
  return toConicForm(quadraticModel(model, lift(model, [], false)), true, factorizer);
}
