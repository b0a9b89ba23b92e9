import { fail } from "../../diagnostics/diagnostic.js";
import { fileChoices } from "../../formats/writing/discrete.js";
import { column } from "../../ir/affine.js";
import type { Choice, Discrete } from "../../ir/discrete.js";
import type { Comparison, Model } from "../../ir/model.js";
import { countsOf } from "./counts.js";
import { expandChoices } from "./expand.js";
import { withLinks } from "./relax.js";

/**
 * The same model in the terms of a file. Choices that it has no word for become binary variables, with rows where the
 * model gives the bounds for them, and otherwise with indicators, if it `holdsChoices`.
 */
export function withFileChoices(model: Model, holdsChoices: boolean): Model {
  const inFile = fileChoices(model);
  const isHeld = (item: Discrete): boolean =>
    item.kind === "integer" || (holdsChoices && (item.kind !== "choice" || item.entries.every(inFile)));
  if ((model.discrete ?? []).every(isHeld) && countsOf(model).length === 0) return model;
  const expansion = expandChoices(model);
  const { model: linked, unlinked } = withLinks(expansion);
  const { span } = model.variables[0];
  if (unlinked.length > 0 && !holdsChoices) {
    const message =
      "this format holds no indicators, semicontinuous variables or ordered sets, and the model gives no bounds with which to write this one as rows";
    fail(
      "cannot-write",
      unlinked[0].owner.span,
      message,
      "bound its variables, or use --to mps or --to lp if the model needs only quadratics",
    );
  }
  const switches = [...new Set(unlinked.map((item) => item.switch))];
  const rows = switches.map((z, entry) => ({ body: column(z), lower: 0, upper: 1, entry }));
  const bounds: Comparison = {
    kind: "comparison",
    name: "switches.bounds",
    span,
    layout: { lengths: [rows.length] },
    rows,
  };
  const indicators = unlinked.map(({ owner, switch: z, when, column: j, lower, upper }): Choice => {
    const entry = [[{ body: column(z), lower: 1 - when, upper: 1 - when }], [{ body: column(j), lower, upper }]];
    return { kind: "choice", name: owner.name, span: owner.span, layout: { lengths: [] }, entries: [entry] };
  });
  return {
    ...linked,
    constraints: [...linked.constraints, bounds],
    discrete: [{ kind: "integer", name: "integer", span, columns: expansion.integers }, ...indicators],
  };
}
