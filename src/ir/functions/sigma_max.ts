import { ZERO } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { checkOrder } from "../values/symmetric.js";
import { isMatrix, shapeOf, type Operand, type Value } from "../values/value.js";
import { allEntries, type CallSite, type FunctionDefinition } from "./definition.js";
import { requireBlocks, singularValues, type EntryAt } from "./matrix-arguments.js";
import { EUCLIDEAN_NORM } from "./p-norm.js";

/** No singular value is above t if [tI A; A' tI] is semidefinite. */
function spectralNorm(rows: number, cols: number): Atom {
  return {
    name: "sigma_max",
    curvature: "convex",
    takesMatrix: true,
    sign: () => NONNEGATIVE,
    monotonicity: () => "neither",
    value: (entries) => singularValues(entries, rows, cols)[0],
    lower(entries, builder) {
      const bound = builder.variable();
      const multiple: EntryAt = (i, j) => (i === j ? bound : ZERO);
      requireBlocks(builder, [rows, cols], multiple, (i, j) => entries[i * cols + j], multiple);
      return bound;
    },
  };
}

/** A row or a column has one singular value, its length. */
export function ofSingularValues(
  atomFor: (rows: number, cols: number) => Atom,
  operand: Operand,
  site: CallSite,
): Value {
  if (!isMatrix(operand.value)) return allEntries(EUCLIDEAN_NORM, operand, site);
  const { rows, cols } = shapeOf(operand.value);
  checkOrder(rows + cols, site.span);
  return allEntries(atomFor(rows, cols), operand, site);
}

export const sigmaMax: FunctionDefinition = {
  name: "sigma_max",
  usage: "sigma_max(A)",
  help: "The largest singular value of a matrix; also norm(A, 2).",
  group: "Matrices",
  curvature: "convex",
  arity: [1, 1],
  shape: "scalar",
  apply: ([A], site) => ofSingularValues(spectralNorm, A, site),
};
