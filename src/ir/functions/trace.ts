import { diagonalOf } from "../../linalg/algebra.js";
import { combine } from "../affine.js";
import { sumOf } from "../rounding.js";
import { fromAffine, isSymbolic, matrixOf } from "../values/value.js";
import { checkSquare, type FunctionDefinition } from "./definition.js";

export const trace: FunctionDefinition = {
  name: "trace",
  usage: "trace(A)",
  help: "The total of the diagonal of a square matrix.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 1],
  shape: "scalar",
  applyToDiagonal: (diagonal) => sumOf(diagonal),
  apply([operand]) {
    checkSquare(operand, "trace");
    const { value } = operand;
    if (!isSymbolic(value)) return sumOf(diagonalOf(matrixOf(value)));
    return fromAffine(combine(value.entries.filter((_, k) => k % (value.cols + 1) === 0)));
  },
};
