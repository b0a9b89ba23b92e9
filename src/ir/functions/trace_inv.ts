import { triangleOrder } from "../../linalg/triangle.js";
import { constant } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { fromAffine } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { alongDiagonal, symmetricArgument, type DefiniteAtom } from "./matrix-arguments.js";
import { matrixFraction } from "./matrix_frac.js";

/** matrix_frac(I, A), and its arguments. */
function asFraction<Entry>(triangle: readonly Entry[], entryOf: (value: number) => Entry): [Atom, Entry[]] {
  const order = triangleOrder(triangle.length);
  const identity = Array.from({ length: order * order }, (_, p) => entryOf(Number(p % (order + 1) === 0)));
  return [matrixFraction("trace_inv", order, order), triangle.concat(identity)];
}

const TRACE_INV: DefiniteAtom = {
  name: "trace_inv",
  curvature: "convex",
  takesMatrix: true,
  needsSemidefinite: (triangle) => triangle,
  sign: () => NONNEGATIVE,
  monotonicity: alongDiagonal("decreasing"),
  value(triangle) {
    const [fraction, args] = asFraction(triangle, Number);
    return fraction.value(args);
  },
  lower(triangle, builder) {
    const [fraction, args] = asFraction(triangle, constant);
    return fraction.lower(args, builder);
  },
};

export const traceInv: FunctionDefinition = {
  name: "trace_inv",
  usage: "trace_inv(A)",
  help: "The trace of the inverse of a symmetric, positive definite matrix.",
  group: "Matrices",
  curvature: "convex",
  arity: [1, 1],
  shape: "scalar",
  apply: ([A], { terms, span }) => fromAffine(terms.atom(TRACE_INV, symmetricArgument(A, "trace_inv", 2, terms), span)),
};
