import { fail } from "../../diagnostics/diagnostic.js";
import { subtract } from "../affine.js";
import { describeOperand, isMatrix, shapeOf } from "../values/value.js";
import { axisOf, transformAlong, type FunctionDefinition } from "./definition.js";

export const diff: FunctionDefinition = {
  name: "diff",
  usage: "diff(v), diff(A, axis)",
  help: "Each entry less the one before it, down each column unless the axis is 2.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 2],
  shape: "other",
  apply(args) {
    if (args[1] && !isMatrix(args[0].value) && shapeOf(args[0].value)[axisOf(args[1]) === 1 ? "rows" : "cols"] === 1) {
      const hint = "the second argument is an axis; write diff(diff(v)) for second differences";
      fail(
        "bad-argument",
        args[1].span,
        `there is nothing to subtract along this axis: ${describeOperand(args[0])}`,
        hint,
      );
    }
    return transformAlong(args, (entries) => entries.slice(1).map((entry, k) => subtract(entry, entries[k])));
  },
};
