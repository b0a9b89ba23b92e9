import { column, ONE, shift, subtract } from "../../../ir/affine.js";
import type { Affine, Comparison, Model } from "../../../ir/model.js";
import { expandChoices, needsSearch, type Expansion } from "../../choices/expand.js";

/** A model whose only discrete demand is that some variables are whole. */
export interface WithoutChoices {
  readonly model: Model;
  readonly integers: readonly number[];
  /** Present if the model had more than whole numbers. */
  readonly expansion?: Expansion;
}

/** That a switch z turns on the bound x ≤ u is the quadratic row z·(x − u) ≤ 0, which needs no large constant. */
export function withoutChoices(written: Model): WithoutChoices {
  if (!needsSearch(written)) return { model: written, integers: [] };
  const expansion = expandChoices(written);
  const { model, integers, implications } = expansion;
  const terms = [...model.terms];
  const switched = implications.map(
    ({ owner: { name, span }, switch: z, when, column: j, lower, upper }): Comparison => {
      const isOn = when === 1 ? column(z) : subtract(ONE, column(z));
      const past = (bound: number): Affine =>
        column(~(terms.push({ kind: "product", left: [isOn], right: [shift(column(j), -bound)], span }) - 1));
      const rows = [
        ...(lower > -Infinity ? [{ body: past(lower), lower: 0, upper: Infinity, entry: 0 }] : []),
        ...(upper < Infinity ? [{ body: past(upper), lower: -Infinity, upper: 0, entry: 0 }] : []),
      ];
      return { kind: "comparison", name, span, role: "choice", layout: { lengths: [] }, rows };
    },
  );
  const isPlain =
    implications.length === 0 &&
    model.size === written.size &&
    (written.discrete ?? []).every(({ kind }) => kind === "integer");
  return {
    model: { ...model, terms, constraints: [...model.constraints, ...switched] },
    integers,
    ...(!isPlain && { expansion }),
  };
}
