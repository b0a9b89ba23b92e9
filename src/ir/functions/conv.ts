import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { multiplyMatrices } from "../values/matrix-product.js";
import {
  checkSize,
  dataOf,
  denseOf,
  fromEntries,
  fromMatrix,
  isSymbolic,
  shapeOf,
  transposeValue,
  vectorShape,
} from "../values/value.js";
import { checkVector, nonEmptyEntries, type FunctionDefinition } from "./definition.js";

export const conv: FunctionDefinition = {
  name: "conv",
  usage: "conv(h, x)",
  help: "The full convolution of two vectors, one of them data. It has size(h) + size(x) − 1 entries.",
  group: "Affine",
  curvature: "affine",
  arity: [2, 2],
  shape: "other",
  apply(args, { terms, span }) {
    for (const operand of args) checkVector(operand, "conv");
    const [kernel, signal] = isSymbolic(args[0].value) ? args.toReversed() : args;
    const taps = denseOf(dataOf(kernel, "one argument of conv"), kernel.span).values;
    if (taps.length === 0) fail("bad-argument", kernel.span, "conv needs at least one entry, and there is none");
    const entries = nonEmptyEntries(signal);
    checkSize(taps.length * entries.length, LIMITS.nonzeros, "coefficients", span);
    const [rows, columns, values]: number[][] = [[], [], []];
    taps.forEach((tap, delay) => {
      for (let j = 0; j < entries.length && tap !== 0; j++) {
        rows.push(j + delay);
        columns.push(j);
        values.push(tap);
      }
    });
    const toeplitz = fromTriplets(taps.length + entries.length - 1, entries.length, rows, columns, values);
    const result = multiplyMatrices(
      fromMatrix(toeplitz),
      fromEntries(vectorShape(entries.length), entries),
      terms,
      span,
    );
    return args.every(({ value }) => shapeOf(value).rows === 1) ? transposeValue(result) : result;
  },
};
