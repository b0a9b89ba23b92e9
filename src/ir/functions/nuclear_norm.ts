import { total } from "../../linalg/vector.js";
import { combine, scale } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import type { FunctionDefinition } from "./definition.js";
import { diagonalOf, requireBlocks, singularValues, symmetricVariable } from "./matrix-arguments.js";
import { ofSingularValues } from "./sigma_max.js";

/** The least (tr U + tr V)/2 for which [U A; A' V] is semidefinite (Fazel, Hindi and Boyd). */
function nuclearAtom(rows: number, cols: number): Atom {
  return {
    name: "nuclear_norm",
    curvature: "convex",
    takesMatrix: true,
    sign: () => NONNEGATIVE,
    monotonicity: () => "neither",
    value: (entries) => total(singularValues(entries, rows, cols)),
    lower(entries, builder) {
      const [U, V] = [symmetricVariable(rows, builder), symmetricVariable(cols, builder)];
      requireBlocks(builder, [rows, cols], U, (i, j) => entries[i * cols + j], V);
      return scale(combine([...diagonalOf(rows, U), ...diagonalOf(cols, V)]), 0.5);
    },
  };
}

export const nuclearNorm: FunctionDefinition = {
  name: "nuclear_norm",
  usage: "nuclear_norm(A)",
  help: "The total of the singular values of a matrix; also ||A||_*.",
  group: "Matrices",
  curvature: "convex",
  arity: [1, 1],
  shape: "scalar",
  apply: ([A], site) => ofSingularValues(nuclearAtom, A, site),
};
