import { LIMITS } from "../../diagnostics/limits.js";
import { checkSize, fromNumbers, lengthOf, type Operand, type Shape } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

export function requestedShape([rows, cols]: readonly Operand[]): Shape {
  return { rows: lengthOf(rows), cols: cols ? lengthOf(cols) : 1 };
}

export const ones: FunctionDefinition = {
  name: "ones",
  usage: "ones(n), ones(m, n)",
  help: "A vector or a matrix of ones.",
  group: "On data only",
  curvature: "data",
  arity: [1, 2],
  shape: "other",
  apply(args, { span }) {
    const shape = requestedShape(args);
    checkSize(shape.rows * shape.cols, LIMITS.nonzeros, "stored numbers", span);
    return fromNumbers(shape, new Float64Array(shape.rows * shape.cols).fill(1));
  },
};
