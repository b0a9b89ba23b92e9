import { fail } from "../../diagnostics/diagnostic.js";
import { forced, type LazyValue } from "../values/deferred.js";
import { lengthsOf, type MatrixFamily } from "../values/family.js";
import { fromNumbers, isMatrix, numberOf, shapeOf, vectorShape, type Operand, type Value } from "../values/value.js";
import { axisOf, type FunctionDefinition } from "./definition.js";

function measure([{ value }, axis]: readonly Operand<LazyValue>[]): Value {
  const { rows, cols } = shapeOf(value);
  if (axis) return [rows, cols][axisOf({ ...axis, value: forced(axis.value) }) - 1];
  return isMatrix(value) ? fromNumbers(vectorShape(2), Float64Array.of(rows, cols)) : rows * cols;
}

export function sizeOfFamily(family: MatrixFamily, axis: Operand | undefined): Value {
  const lengths = lengthsOf(family);
  if (!axis) return fromNumbers(vectorShape(3), Float64Array.from(lengths));
  return (
    lengths[numberOf(axis, "the axis") - 1] ?? fail("bad-argument", axis.span, "the axis of a family must be 1, 2 or 3")
  );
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
