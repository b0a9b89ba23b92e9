import { fail } from "../../diagnostics/diagnostic.js";
import { addValues, scaleValue } from "../values/entrywise.js";
import { shapeOf } from "../values/value.js";
import { axisOf, type FunctionDefinition } from "./definition.js";
import { sum } from "./sum.js";

export const mean: FunctionDefinition = {
  name: "mean",
  usage: "mean(v), mean(A, axis), mean(… for i in 1..n)",
  help: "The average of all entries; with axis 1 of each column, with 2 of each row.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 2],
  shape: "reduction",
  apply(args, site) {
    const { rows, cols } = shapeOf(args[0].value);
    const count = args[1] ? [rows, cols][axisOf(args[1]) - 1] : rows * cols;
    if (count === 0) fail("bad-argument", args[0].span, "there are no entries to average");
    return scaleValue(sum.apply(args, site), 1 / count, site.span);
  },
  applyOverClause(values, { terms, span }) {
    if (values.length === 0) fail("bad-argument", span, "mean needs at least one value, and this clause gives none");
    return scaleValue(
      addValues(
        values,
        values.map(() => 1),
        terms,
        span,
      ),
      1 / values.length,
      span,
    );
  },
};
