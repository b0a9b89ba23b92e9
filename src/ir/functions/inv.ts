import { mathjs } from "./mathjs.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt } from "../../diagnostics/span.js";
import type { DenseMatrix } from "../../linalg/matrix.js";
import { checkSize, fromNumbers, isSymbolic, shapeOf } from "../values/value.js";
import { squareData, type FunctionDefinition } from "./definition.js";

function invert({ rows, values }: DenseMatrix): Float64Array | undefined {
  const lines = Array.from({ length: rows }, (_, i) => Array.from(values.subarray(i * rows, (i + 1) * rows)));
  try {
    return Float64Array.from(mathjs().inv(lines).flat());
  } catch {
    return undefined;
  }
}

export const inv: FunctionDefinition = {
  name: "inv",
  usage: "inv(A)",
  help: "The inverse of a square matrix.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "other",
  apply([operand], { span }) {
    if (isSymbolic(operand.value)) {
      const hint = "for a symmetric P, x'inv(P)x is matrix_frac(x, P), and trace(inv(P)) is trace_inv(P)";
      fail(
        "bad-argument",
        operand.span,
        `the argument of inv must be data, but ${excerpt(operand.span)} depends on a variable`,
        hint,
      );
    }
    const size = shapeOf(operand.value).rows;
    checkSize(size, LIMITS.denseOrder, "rows", span);
    const matrix = squareData(operand, "inv");
    const inverse = invert(matrix);
    const { rowLabels, columnLabels } = shapeOf(operand.value);
    // |A|·|A⁻¹| has a diagonal that no change of units alters, and that is huge if A is singular up to rounding.
    const isReliable = inverse?.every(
      (entry, k) => Math.abs(entry * matrix.values[(k % size) * size + Math.floor(k / size)]) < 1e13,
    );
    if (!inverse || !isReliable)
      fail("not-a-number", span, `${excerpt(operand.span)} is singular, so it has no inverse`);
    return fromNumbers({ rows: size, cols: size, rowLabels: columnLabels, columnLabels: rowLabels }, inverse);
  },
};
