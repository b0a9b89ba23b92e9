import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { cholesky, divideByUpper, transposeDense } from "../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";
import { triangleSize } from "../../linalg/triangle.js";
import { dot } from "../../linalg/vector.js";
import { combine, isConstant } from "../affine.js";
import { NONNEGATIVE } from "../atom.js";
import type { Affine } from "../model.js";
import { checkOrder } from "../values/symmetric.js";
import { describeOperand, fromAffine, rowsOf, shapeOf, transposeValue } from "../values/value.js";
import { nonEmptyEntries, type FunctionDefinition } from "./definition.js";
import {
  diagonalOf,
  edgeCholesky,
  numbersOf,
  requireBlocks,
  symmetricArgument,
  symmetricVariable,
  unpack,
  type DefiniteAtom,
} from "./matrix-arguments.js";

/** tr(X'P⁻¹X) is the least tr T for which [P X; X' T] is semidefinite. The arguments are P's triangle and then X. */
export function matrixFraction(name: string, rows: number, cols: number): DefiniteAtom {
  const split = triangleSize(rows);
  return {
    name,
    curvature: "convex",
    takesMatrix: true,
    needsSemidefinite: (args) => args.slice(0, split),
    sign: () => NONNEGATIVE,
    monotonicity: () => "neither",
    value(args) {
      const R = edgeCholesky(numbersOf(args.slice(0, split)));
      if (!R) return NaN;
      const { values } = divideByUpper(
        transposeDense(denseMatrix(rows, cols, Float64Array.from(args.slice(split)))),
        R,
      );
      return dot(values, values);
    },
    lower(args, builder) {
      const [[, P], T] = [unpack(args.slice(0, split)), symmetricVariable(cols, builder)];
      requireBlocks(builder, [rows, cols], P, (i, j) => args[split + i * cols + j], T);
      return combine(diagonalOf(cols, T));
    },
  };
}

/** R'⁻¹x */
function whitened(R: DenseMatrix): (x: readonly Affine[]) => Affine[] {
  const n = R.rows;
  const identity = new Float64Array(n * n).map((_, p) => Number(p % (n + 1) === 0));
  const { values } = transposeDense(divideByUpper(denseMatrix(n, n, identity), R));
  return (x) => x.map((_, i) => combine(x, values.subarray(i * n, (i + 1) * n)));
}

export const matrixFrac: FunctionDefinition = {
  name: "matrix_frac",
  usage: "matrix_frac(x, P)",
  help: "x'P⁻¹x for a symmetric, positive definite P, which may depend on variables too. For a matrix x, its trace.",
  group: "Matrices",
  curvature: "convex",
  arity: [2, 2],
  shape: "scalar",
  apply([x, P], { terms, span }) {
    const { rows, cols } = shapeOf(x.value);
    const triangle = symmetricArgument(P, "matrix_frac", 1, terms);
    if (shapeOf(P.value).rows !== rows) {
      const found = `${describeOperand(x)} and ${describeOperand(P)}`;
      fail("shape-mismatch", span, `the arguments of matrix_frac need the same number of rows, but ${found}`);
    }
    if (!triangle.every(isConstant)) {
      checkOrder(rows + cols, span);
      return fromAffine(
        terms.atom(matrixFraction("matrix_frac", rows, cols), [...triangle, ...nonEmptyEntries(x)], span),
      );
    }
    // With a fixed P it is a plain quadratic.
    const R = cholesky(numbersOf(triangle.map(({ constant }) => constant)));
    if (!R) fail("not-a-number", P.span, `matrix_frac needs a positive definite matrix, and ${excerpt(P.span)} is not`);
    return fromAffine(terms.squares(rowsOf(transposeValue(x.value), x.span).flatMap(whitened(R)), span));
  },
};
