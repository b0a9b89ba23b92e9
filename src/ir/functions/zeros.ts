import { emptyMatrix } from "../../linalg/algebra.js";
import { denseMatrix } from "../../linalg/matrix.js";
import { fromMatrix, isMatrix } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { requestedShape } from "./ones.js";

export const zeros: FunctionDefinition = {
  name: "zeros",
  usage: "zeros(n), zeros(m, n)",
  help: "A vector or a matrix of zeros.",
  group: "On data only",
  curvature: "data",
  arity: [1, 2],
  shape: "other",
  apply(args) {
    const { rows, cols } = requestedShape(args);
    return fromMatrix(isMatrix({ rows, cols }) ? emptyMatrix(rows, cols) : denseMatrix(rows, cols));
  },
};
