import { diagonalMatrix } from "../../linalg/algebra.js";
import { fromMatrix, lengthOf } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

export const eye: FunctionDefinition = {
  name: "eye",
  usage: "eye(n)",
  help: "The n×n identity matrix.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply: ([size]) => fromMatrix(diagonalMatrix(new Float64Array(lengthOf(size)).fill(1))),
};
