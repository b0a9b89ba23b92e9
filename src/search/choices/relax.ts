import { isLinear } from "../../ir/affine.js";
import type { Comparison, Model } from "../../ir/model.js";
import { copyBox, freeBox, rowOf } from "../box.js";
import { hullRules, implicationRule, Propagator, rowRule } from "../propagation.js";
import type { Expansion } from "./expand.js";
import { linkRows } from "./links.js";

/** The expansion with a row for each implication that its linear rows give a bound for, and the implications left without. */
export function withLinks({ model, integers, implications }: Expansion): {
  model: Model;
  unlinked: Expansion["implications"];
} {
  if (implications.length === 0) return { model, unlinked: [] };
  const rules = model.constraints.flatMap((item) =>
    item.kind === "comparison"
      ? item.rows
          .filter(({ body }) => isLinear(body))
          .map(({ body, lower, upper }) => rowRule(rowOf(body, lower, upper)))
      : [],
  );
  const [box, isInteger] = [freeBox(model.size), new Uint8Array(model.size)];
  for (const j of integers) isInteger[j] = 1;
  new Propagator(rules, isInteger).run(box);
  const plain = copyBox(box);
  // If this finds that there is no point, any bounds will do.
  new Propagator([...rules, ...implications.map(implicationRule), ...hullRules(implications)], isInteger).run(box);
  for (const ends of [box.lower, box.upper]) ends.forEach((end, j) => (ends[j] = Number(end.toPrecision(11))));
  const { rows: all, unlinked } = linkRows(implications, box);
  const rows = all.filter(
    ({ columns, weights, upper }) =>
      columns.length > 1 || weights[0] * (weights[0] > 0 ? plain.upper : plain.lower)[columns[0]] > upper,
  );
  const links: Comparison = {
    kind: "comparison",
    name: "_link",
    span: implications[0].owner.span,
    role: "choice",
    layout: { lengths: [rows.length] },
    rows: rows.map(({ columns, weights, lower, upper }, entry) => ({
      body: { columns: Array.from(columns), weights: Array.from(weights), constant: 0 },
      lower,
      upper,
      entry,
    })),
  };
  return { model: { ...model, constraints: [...model.constraints, links] }, unlinked };
}
