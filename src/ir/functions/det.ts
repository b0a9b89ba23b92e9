import { LIMITS } from "../../diagnostics/limits.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";
import { valueOnly, type Atom } from "../atom.js";
import { checkDefined } from "../values/entrywise.js";
import { checkSize, isSymbolic, shapeOf } from "../values/value.js";
import { allEntries, checkSquare, squareData, type FunctionDefinition } from "./definition.js";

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

/** Its arguments are all the entries, row by row. */
export const DET: Atom = valueOnly(
  "det",
  (entries) =>
    determinant(denseMatrix(Math.sqrt(entries.length), Math.sqrt(entries.length), Float64Array.from(entries))),
  {
    cause: "is neither convex nor concave",
    hint: "its logarithm is concave for a symmetric matrix, and rises with it: write log_det(A), and log_det(A) >= log(b) for det(A) >= b",
  },
);

export const det: FunctionDefinition = {
  name: "det",
  usage: "det(A)",
  help: "The determinant of a square matrix. Of variables, it can be optimized only as log(det(A)).",
  group: "Matrices",
  curvature: "neither",
  arity: [1, 1],
  shape: "scalar",
  apply([operand], site) {
    const { span } = site;
    checkSquare(operand, "det");
    checkSize(shapeOf(operand.value).rows, LIMITS.denseOrder, "rows", span);
    if (isSymbolic(operand.value)) return allEntries(DET, operand, site);
    return checkDefined(determinant(squareData(operand, "det")), span);
  },
};
