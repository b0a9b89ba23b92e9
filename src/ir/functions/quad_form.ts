import { fail } from "../../diagnostics/diagnostic.js";
import { scale } from "../affine.js";
import { bilinear } from "../values/bilinear.js";
import { forced, isDeferred, type LazyValue } from "../values/deferred.js";
import { multiplyMatrices } from "../values/matrix-product.js";
import { checkComplete } from "../values/selection.js";
import {
  dataOf,
  describeOperand,
  entriesOf,
  fromAffine,
  fromEntries,
  isMatrix,
  isSymbolic,
  shapeOf,
  transposeValue,
  vectorShape,
  type Operand,
  type Value,
} from "../values/value.js";
import type { CallSite, FunctionDefinition } from "./definition.js";

function quadraticForm([vector, weights]: readonly Operand<LazyValue>[], { terms, span }: CallSite): Value {
  const x = forced(vector.value);
  const { rows, cols } = shapeOf(weights.value);
  if (isMatrix(x) || rows !== cols || rows !== shapeOf(x).rows * shapeOf(x).cols) {
    const found = `${describeOperand(vector)}, and ${describeOperand(weights)}`;
    fail("shape-mismatch", span, `quad_form takes a vector and a square matrix of the same length: ${found}`);
  }
  const Q = isDeferred(weights.value) ? weights.value : dataOf(weights as Operand, "the matrix of quad_form");
  for (const value of [x, Q]) if (typeof value !== "number" && value.kind === "data") checkComplete(value, span);
  const entries = entriesOf(x, span);
  if (typeof Q === "number") return fromAffine(scale(terms.squares(entries, span), Q));
  if (isSymbolic(x)) return fromAffine(bilinear(entries, [{ value: Q, span: weights.span }], entries, terms, span));
  const point = fromEntries(vectorShape(rows), entries);
  return multiplyMatrices(transposeValue(point), multiplyMatrices(forced(Q), point, terms, span), terms, span);
}

export const quadForm: FunctionDefinition = {
  name: "quad_form",
  usage: "quad_form(x, Q)",
  help: "x'Qx, which is convex if the matrix of data Q is semidefinite.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [2, 2],
  shape: "inner",
  apply: quadraticForm,
  applyLazily: quadraticForm,
};
