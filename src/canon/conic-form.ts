import { forEachCone } from "../cones/product.js";
import { LIMITS } from "../diagnostics/limits.js";
import { countTerms, isLinear, scale } from "../ir/affine.js";
import type { Affine, Constraint, Model } from "../ir/model.js";
import { StoredRow } from "../ir/rows.js";
import { countWrittenColumns, expandShared } from "../ir/shared.js";
import { FormList, FormStore } from "../ir/store.js";
import { formOf } from "./builder.js";
import { lower } from "./lower.js";
import { hasLinearArguments } from "./quadratic/expand.js";
import type { Factorizer } from "./reduction/1-factor.js";

/**
 * The same model for a file format: every function is replaced by its cone form, over a new vector of variables.
 * What the format can hold as it stands, linear rows and with `keepsQuadratics` quadratic ones, keeps its name and form.
 * Shared sums are written out or, if that would make too long a file, join the new variables.
 */
export function toConicForm(given: Model, keepsQuadratics: boolean, factorizer: Factorizer): Model {
  const model = expandShared(given, LIMITS.writtenOut);
  const first = countWrittenColumns(model);
  const isKept = (form: Affine): boolean =>
    isLinear(form) ||
    (keepsQuadratics &&
      form.columns.slice(0, countTerms(form)).every((column) => {
        const term = model.terms[~column];
        return term.kind !== "atom" && hasLinearArguments(term);
      }));
  const kept = new Set(
    model.constraints.filter((item) => item.kind === "membership" || item.rows.every(({ body }) => isKept(body))),
  );
  const rest = model.constraints.filter((item) => !kept.has(item));
  const objective = model.objective && !isKept(model.objective.value) ? model.objective : undefined;
  const {
    program: { rows, h, c, offset, cones },
    owners,
    sign,
  } = lower({ ...model, constraints: rest, objective }, { factorizer, whole: model, hasLinearObjective: true });

  const store = FormStore.of(rows, h.slice().fill(0, 0, cones.zero + cones.nonnegative));
  const added: Constraint[] = [];
  const counts = new Map<number, number>();
  const placeOfRow = (i: number): Pick<Constraint, "name" | "span"> => {
    counts.set(owners[i], (counts.get(owners[i]) ?? 0) + 1);
    const owner = rest[owners[i]] ?? { name: "objective", span: objective?.span };
    return { name: `${owner.name}.${counts.get(owners[i])}`, span: owner.span };
  };
  for (let i = 0; i < cones.zero + cones.nonnegative; i++) {
    const row = new StoredRow(store, i, -h[i] + 0, i < cones.zero ? -h[i] + 0 : Infinity, 0);
    added.push({ kind: "comparison", ...placeOfRow(i), layout: { lengths: [] }, rows: [row] });
  }
  forEachCone(cones, (cone, start, end) => {
    const members = new FormList(store, start, end - start);
    added.push({ kind: "membership", ...placeOfRow(start), cone, members });
  });

  const value = scale(formOf(c, offset), sign);
  const extra = {
    name: "_t",
    layout: { lengths: [c.length - first] },
    offset: first,
    span: model.variables[0].span,
  };
  return {
    ...model,
    size: c.length,
    variables: c.length > first ? [...model.variables, extra] : model.variables,
    objective: objective ? { ...objective, value } : model.objective,
    constraints: [...kept, ...added],
  };
}
