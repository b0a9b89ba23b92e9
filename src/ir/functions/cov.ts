import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { transpose } from "../../linalg/algebra.js";
import { gram } from "../../linalg/dense.js";
import { denseMatrix, type DenseMatrix } from "../../linalg/matrix.js";
import { total } from "../../linalg/vector.js";
import { defer, forced, type LazyValue } from "../values/deferred.js";
import { scaleValue } from "../values/entrywise.js";
import { checkComplete } from "../values/selection.js";
import {
  checkSize,
  dataOf,
  denseOf,
  describeOperand,
  fromMatrix,
  shapeOf,
  transposeValue,
  type Data,
  type Operand,
} from "../values/value.js";
import type { CallSite, FunctionDefinition } from "./definition.js";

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

/** With far more columns than rows, and more entries than this, the covariance is kept as the product C'C. */
const LARGE = 50_000;

function covariance([{ value, span: place }]: readonly Operand<LazyValue>[], { terms, span }: CallSite): LazyValue {
  const operand = { value: forced(value), span: place };
  if (typeof operand.value !== "number" && operand.value.kind === "data") checkComplete(operand.value, place);
  const columns = centredColumns(operand, "cov");
  const { rows: size, cols: count } = columns;
  const labels = shapeOf(operand.value).columnLabels;
  const shape = { rows: size, cols: size, rowLabels: labels, columnLabels: labels };
  if (size * size > LARGE && size > 4 * count) {
    const factor = fromMatrix(columns, { rowLabels: labels }) as Data;
    return defer(shape, [{ weight: 1 / (count - 1), factors: [factor, transposeValue(factor) as Data] }], terms, span);
  }
  checkSize(size * size, LIMITS.nonzeros, "stored numbers", span);
  return scaleValue(fromMatrix(gram(columns), shape), 1 / (count - 1), span);
}

export const cov: FunctionDefinition = {
  name: "cov",
  usage: "cov(R)",
  help: "The sample covariance of the columns, with one observation in each row and the divisor n − 1.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply: (args, site) => forced(covariance(args, site)),
  applyLazily: covariance,
};
