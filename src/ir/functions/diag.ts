import { LIMITS } from "../../diagnostics/limits.js";
import { diagonalMatrix, diagonalOf } from "../../linalg/algebra.js";
import { ZERO } from "../affine.js";
import {
  checkSize,
  denseOf,
  fromEntries,
  fromMatrix,
  fromNumbers,
  isMatrix,
  isSymbolic,
  matrixOf,
  shapeOf,
  vectorShape,
} from "../values/value.js";
import { checkSquare, type FunctionDefinition } from "./definition.js";

export const diag: FunctionDefinition = {
  name: "diag",
  usage: "diag(v), diag(A)",
  help: "The diagonal matrix made from a vector, or the diagonal of a square matrix.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 1],
  shape: "other",
  applyToDiagonal: (diagonal, { rows, rowLabels }) => fromNumbers(vectorShape(rows, rowLabels), diagonal),
  apply([operand], { span }) {
    const { value } = operand;
    const { rows, cols, rowLabels, columnLabels } = shapeOf(value);
    if (isMatrix(value)) {
      checkSquare(operand, "diag");
      if (!isSymbolic(value)) return fromNumbers(vectorShape(rows, rowLabels), diagonalOf(matrixOf(value)));
      return fromEntries(
        vectorShape(rows, rowLabels),
        value.entries.filter((_, k) => k % (cols + 1) === 0),
      );
    }
    const [size, labels] = [rows * cols, cols === 1 ? rowLabels : columnLabels];
    const shape = { rows: size, cols: size, rowLabels: labels, columnLabels: labels };
    if (!isSymbolic(value)) return fromMatrix(diagonalMatrix(denseOf(value, span).values), shape);
    checkSize(size * size, LIMITS.dimension, "entries", span);
    return fromEntries(
      shape,
      Array.from({ length: size * size }, (_, k) => value.entries[k / (size + 1)] ?? ZERO),
    );
  },
};
