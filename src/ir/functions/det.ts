import { LIMITS } from "../../diagnostics/limits.js";
import type { DenseMatrix } from "../../linalg/matrix.js";
import { checkDefined } from "../values/entrywise.js";
import { checkSize, shapeOf } from "../values/value.js";
import { squareData, type FunctionDefinition } from "./definition.js";

/** The product of the pivots of Gaussian elimination, with a change of sign for each exchange of rows. */
function determinant({ rows: n, values }: DenseMatrix): number {
  const rows = Array.from({ length: n }, (_, i) => values.slice(i * n, (i + 1) * n));
  let product = 1;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivot = rows[best];
    if (pivot[k] === 0) return 0;
    rows[best] = rows[k];
    product *= best === k ? pivot[k] : -pivot[k];
    for (const row of rows.slice(k + 1)) {
      const factor = row[k] / pivot[k];
      if (factor !== 0) for (let j = k + 1; j < n; j++) row[j] -= factor * pivot[j];
    }
  }
  return product;
}

export const det: FunctionDefinition = {
  name: "det",
  usage: "det(A)",
  help: "The determinant of a square matrix.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply([operand], { span }) {
    checkSize(shapeOf(operand.value).rows, LIMITS.denseOrder, "rows", span);
    return checkDefined(determinant(squareData(operand, "det")), span);
  },
};
