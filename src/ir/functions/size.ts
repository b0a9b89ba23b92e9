import { forced, type LazyValue } from "../values/deferred.js";
import { fromNumbers, isMatrix, shapeOf, vectorShape, type Operand, type Value } from "../values/value.js";
import { axisOf, type FunctionDefinition } from "./definition.js";

function measure([{ value }, axis]: readonly Operand<LazyValue>[]): Value {
  const { rows, cols } = shapeOf(value);
  if (axis) return [rows, cols][axisOf({ ...axis, value: forced(axis.value) }) - 1];
  return isMatrix(value) ? fromNumbers(vectorShape(2), Float64Array.of(rows, cols)) : rows * cols;
}

export const size: FunctionDefinition = {
  name: "size",
  usage: "size(v), size(A, axis)",
  help: "The length of a vector; of a matrix, its rows (axis 1), its columns (axis 2) or both.",
  group: "On data only",
  curvature: "data",
  arity: [1, 2],
  shape: "other",
  apply: measure,
  applyLazily: measure,
};
