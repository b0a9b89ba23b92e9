import { eigenvalues } from "../../linalg/eigen.js";
import { scale, subtract } from "../affine.js";
import { ANY_SIGN, type Atom } from "../atom.js";
import { fromAffine } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { alongDiagonal, numbersOf, requireSemidefinite, symmetricArgument, unpack } from "./matrix-arguments.js";

/** No eigenvalue is above t if tI − A is semidefinite. */
export const LAMBDA_MAX: Atom = {
  name: "lambda_max",
  curvature: "convex",
  takesMatrix: true,
  sign: () => ANY_SIGN,
  monotonicity: alongDiagonal("increasing"),
  value: (triangle) => eigenvalues(numbersOf(triangle)).at(-1) as number,
  lower(triangle, builder) {
    const [[order, A], bound] = [unpack(triangle), builder.variable()];
    requireSemidefinite(builder, order, (i, j) => (i === j ? subtract(bound, A(i, i)) : scale(A(i, j), -1)));
    return bound;
  },
};

export const lambdaMax: FunctionDefinition = {
  name: "lambda_max",
  usage: "lambda_max(A)",
  help: "The largest eigenvalue of a symmetric matrix.",
  group: "Matrices",
  curvature: "convex",
  arity: [1, 1],
  shape: "scalar",
  apply: ([A], { terms, span }) =>
    fromAffine(terms.atom(LAMBDA_MAX, symmetricArgument(A, "lambda_max", 1, terms), span)),
};
