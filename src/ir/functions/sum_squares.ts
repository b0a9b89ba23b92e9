import { entriesOf, fromAffine } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

export const sumSquares: FunctionDefinition = {
  name: "sum_squares",
  usage: "sum_squares(v)",
  help: "The sum of the squares of all entries.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 1],
  shape: "scalar",
  apply: ([{ value }], { terms, span }) => fromAffine(terms.squares(entriesOf(value, span), span)),
};
