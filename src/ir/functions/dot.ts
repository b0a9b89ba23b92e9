import { fail } from "../../diagnostics/diagnostic.js";
import { multiplyEntrywise } from "../values/entrywise.js";
import { describeOperand, fromAffine, isSymbolic, sameShape, shapeOf, transposeValue } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { sum } from "./sum.js";

export const dot: FunctionDefinition = {
  name: "dot",
  usage: "dot(a, b)",
  help: "The sum of the products of matching entries.",
  group: "Affine",
  curvature: "affine",
  arity: [2, 2],
  shape: "inner",
  apply([a, b], site) {
    const [left, right] = [a, b].map(({ value }) => (shapeOf(value).rows === 1 ? transposeValue(value) : value));
    if (!sameShape(shapeOf(left), shapeOf(right))) {
      fail("shape-mismatch", site.span, `dot needs equal shapes: ${describeOperand(a)}, but ${describeOperand(b)}`);
    }
    if (isSymbolic(left) && isSymbolic(right))
      return fromAffine(site.terms.product(left.entries, right.entries, site.span));
    const products = multiplyEntrywise({ ...a, value: left }, { ...b, value: right }, site.terms, site.span);
    return sum.apply([{ value: products, span: site.span }], site);
  },
};
