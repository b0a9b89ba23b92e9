import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { transpose } from "../../linalg/algebra.js";
import { gram } from "../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";
import { total } from "../../linalg/vector.js";
import { scaleValue } from "../values/entrywise.js";
import { checkSize, dataOf, denseOf, describeOperand, fromMatrix, shapeOf, type Operand } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

/** Each column less its mean, as a row. */
export function centredColumns(operand: Operand, name: string): DenseMatrix {
  const { rows, cols, values } = transpose(denseOf(dataOf(operand, `the argument of ${name}`), operand.span));
  if (cols < 2) fail("bad-argument", operand.span, `${name} needs at least two rows, but ${describeOperand(operand)}`);
  const centred = values.slice();
  for (let i = 0; i < rows; i++) {
    const line = centred.subarray(i * cols, (i + 1) * cols);
    // Measuring from the first entry leaves a constant column at exactly zero.
    const origin = line[0];
    const average = total(line.map((entry) => entry - origin)) / cols;
    line.set(line.map((entry) => entry - origin - average));
  }
  return denseMatrix(rows, cols, centred);
}

export const cov: FunctionDefinition = {
  name: "cov",
  usage: "cov(R)",
  help: "The sample covariance of the columns, with one observation in each row and the divisor n − 1.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply([operand], { span }) {
    const columns = centredColumns(operand, "cov");
    checkSize(columns.rows ** 2, LIMITS.nonzeros, "stored numbers", span);
    const labels = shapeOf(operand.value).columnLabels;
    return scaleValue(
      fromMatrix(gram(columns), { rowLabels: labels, columnLabels: labels }),
      1 / (columns.cols - 1),
      span,
    );
  },
};
