import { forEachEntry } from "../../linalg/algebra.js";
import { combine } from "../affine.js";
import { sumOf, Sums } from "../rounding.js";
import { addValues } from "../values/entrywise.js";
import { fromNumbers, isSymbolic, vectorShape } from "../values/value.js";
import { axisOf, reduceAlong, type FunctionDefinition } from "./definition.js";

export const sum: FunctionDefinition = {
  name: "sum",
  usage: "sum(v), sum(A, axis), sum(… for i in 1..n)",
  help: "The total of all entries; with axis 1 the vector of column totals, with 2 of row totals.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 2],
  shape: "reduction",
  apply([operand, axis]) {
    const { value } = operand;
    if (typeof value === "number" || isSymbolic(value))
      return reduceAlong([operand, axis], (entries) => combine(entries));
    if (!axis) return sumOf(value.matrix.values);
    const isDown = axisOf(axis) === 1;
    const totals = new Sums(isDown ? value.cols : value.rows);
    forEachEntry(value.matrix, (i, j, entry) => totals.add(isDown ? j : i, entry));
    return fromNumbers(vectorShape(totals.length, isDown ? value.columnLabels : value.rowLabels), totals.values());
  },
  applyOverClause: (values, { terms, span }) =>
    addValues(
      values,
      values.map(() => 1),
      terms,
      span,
    ),
};
