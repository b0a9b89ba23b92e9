import { cholesky } from "../../linalg/dense.js";
import { combine, ONE, ZERO } from "../affine.js";
import { ANY_SIGN } from "../atom.js";
import { fromAffine } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import {
  alongDiagonal,
  edgeCholesky,
  numbersOf,
  requireBlocks,
  symmetricArgument,
  symmetricVariable,
  unpack,
  type DefiniteAtom,
} from "./matrix-arguments.js";

/**
 * For a triangular Z, [A Z; Z' diag(Z)] is semidefinite only if det A is at least the product of Z's diagonal, and the
 * Z with A = Z·diag(Z)⁻¹·Z' attains that.
 */
export const LOG_DET: DefiniteAtom = {
  name: "log_det",
  curvature: "concave",
  takesMatrix: true,
  needsSemidefinite: (triangle) => triangle,
  sign: () => ANY_SIGN,
  monotonicity: alongDiagonal("increasing"),
  value(triangle) {
    const A = numbersOf(triangle);
    const R = cholesky(A);
    if (!R) return edgeCholesky(A) ? -Infinity : NaN;
    return R.values.reduce((sum, entry, p) => (p % (R.rows + 1) === 0 ? sum + 2 * Math.log(entry) : sum), 0);
  },
  lower(triangle, builder) {
    const [order, A] = unpack(triangle);
    const Z = symmetricVariable(order, builder);
    requireBlocks(
      builder,
      [order, order],
      A,
      (i, j) => (i <= j ? Z(i, j) : ZERO),
      (i, j) => (i === j ? Z(i, i) : ZERO),
    );
    const logarithms = Array.from({ length: order }, () => builder.variable());
    logarithms.forEach((logarithm, i) => builder.exponential(logarithm, ONE, Z(i, i)));
    return combine(logarithms);
  },
};

export const logDet: FunctionDefinition = {
  name: "log_det",
  usage: "log_det(A)",
  help: "The logarithm of the determinant of a symmetric, positive definite matrix; also log(det(A)).",
  group: "Matrices",
  curvature: "concave",
  arity: [1, 1],
  shape: "scalar",
  apply: ([A], { terms, span }) => fromAffine(terms.atom(LOG_DET, symmetricArgument(A, "log_det", 2, terms), span)),
};
