import { combine, subtract } from "../affine.js";
import type { Affine } from "../model.js";
import { fromAffine, isMatrix, rowsOf } from "../values/value.js";
import { ABS } from "./abs.js";
import { nonEmptyEntries, type FunctionDefinition } from "./definition.js";
import { EUCLIDEAN_NORM } from "./p-norm.js";

export const tv: FunctionDefinition = {
  name: "tv",
  usage: "tv(v), tv(A)",
  help: "The total variation: Σ|vᵢ₊₁ − vᵢ|. Of a matrix, the sum of the lengths of its gradients (Aᵢ₊₁,ⱼ − Aᵢⱼ, Aᵢ,ⱼ₊₁ − Aᵢⱼ).",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 1],
  shape: "scalar",
  apply([operand], { terms, span }) {
    if (!isMatrix(operand.value)) {
      const entries = nonEmptyEntries(operand);
      return fromAffine(
        combine(entries.slice(1).map((next, k) => terms.atom(ABS, [subtract(next, entries[k])], span))),
      );
    }
    const rows = rowsOf(operand.value, operand.span);
    const slope = (i: number, j: number): Affine =>
      terms.atom(EUCLIDEAN_NORM, [subtract(rows[i + 1][j], rows[i][j]), subtract(rows[i][j + 1], rows[i][j])], span);
    return fromAffine(combine(rows.slice(1).flatMap((row, i) => row.slice(1).map((_, j) => slope(i, j)))));
  },
};
