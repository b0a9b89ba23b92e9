import { scale } from "../affine.js";
import type { Atom } from "../atom.js";
import { fromAffine } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { LAMBDA_MAX } from "./lambda_max.js";
import { symmetricArgument } from "./matrix-arguments.js";

/** −lambda_max(−A) */
const LAMBDA_MIN: Atom = {
  ...LAMBDA_MAX,
  name: "lambda_min",
  curvature: "concave",
  value: (triangle) => -LAMBDA_MAX.value(triangle.map((entry) => -entry)),
  lower: (triangle, builder) =>
    scale(
      LAMBDA_MAX.lower(
        triangle.map((entry) => scale(entry, -1)),
        builder,
      ),
      -1,
    ),
};

export const lambdaMin: FunctionDefinition = {
  name: "lambda_min",
  usage: "lambda_min(A)",
  help: "The least eigenvalue of a symmetric matrix.",
  group: "Matrices",
  curvature: "concave",
  arity: [1, 1],
  shape: "scalar",
  apply: ([A], { terms, span }) =>
    fromAffine(terms.atom(LAMBDA_MIN, symmetricArgument(A, "lambda_min", 1, terms), span)),
};
