import { LIMITS } from "../../diagnostics/limits.js";
import { symmetricPart, transpose } from "../../linalg/algebra.js";
import { cholesky, gram } from "../../linalg/dense.js";
import { symmetricEigen } from "../../linalg/eigen.js";
import { denseMatrix } from "../../linalg/matrix.js";
import { toDense } from "../../linalg/sparse.js";
import { checkSize, fromMatrix, shapeOf } from "../values/value.js";
import { squareData, type FunctionDefinition } from "./definition.js";

export const psd: FunctionDefinition = {
  name: "psd",
  usage: "psd(C)",
  help: "The nearest positive semidefinite matrix, in the Frobenius norm.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply([operand], { span }) {
    const matrix = toDense(symmetricPart(squareData(operand, "psd")));
    const size = matrix.rows;
    if (cholesky(matrix)) return fromMatrix(matrix, shapeOf(operand.value));
    checkSize(size, LIMITS.denseOrder, "rows", span);
    // Σ max(λ, 0)·vv', formed as a Gram matrix so that rounding cannot make it indefinite.
    const { values, vectors } = symmetricEigen(matrix);
    const roots = vectors.values.map((entry, k) => entry * Math.sqrt(Math.max(0, values[Math.floor(k / size)])));
    return fromMatrix(gram(transpose(denseMatrix(size, size, roots))), shapeOf(operand.value));
  },
};
