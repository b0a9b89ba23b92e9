import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { symmetricPart } from "../../linalg/algebra.js";
import { cholesky } from "../../linalg/dense.js";
import { toDense } from "../../linalg/sparse.js";
import { fromMatrix, shapeOf } from "../values/value.js";
import { squareData, type FunctionDefinition } from "./definition.js";

export const chol: FunctionDefinition = {
  name: "chol",
  usage: "chol(Q)",
  help: "The upper triangular R with R'R = Q, so that ||Rx||² is x'Qx.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply([operand], { span }) {
    const factor = cholesky(toDense(symmetricPart(squareData(operand, "chol"))));
    if (!factor) {
      const hint = "a quadratic such as x'Qx needs no factor, and may be singular";
      fail(
        "not-a-number",
        span,
        `${excerpt(operand.span)} is not positive definite, so it has no Cholesky factor`,
        hint,
      );
    }
    return fromMatrix(factor, { columnLabels: shapeOf(operand.value).columnLabels });
  },
};
