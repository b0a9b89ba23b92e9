import type { Span } from "../../diagnostics/span.js";
import { forEachEntry } from "../../linalg/algebra.js";
import { combine, countEntries, isLinear } from "../affine.js";
import { isComplex } from "../complex/value.js";
import type { Affine } from "../model.js";
import { forced, isDeferred, type LazyValue } from "./deferred.js";
import { multiplyMatrices } from "./matrix-product.js";
import type { TermList } from "./terms.js";
import { fromAffine, isSymbolic, matrixOf, type Data, type Symbolic, type Value } from "./value.js";

/** tr(A·X·B) is Σ (BA)ⱼᵢ·Xᵢⱼ, where the product would have n³ coefficients. For a square product with one real, linear X. */
export function traceOfProduct(factors: readonly LazyValue[], terms: TermList, span: Span): Value | undefined {
  const varies = (value: LazyValue): boolean => isComplex(value) || (!isDeferred(value) && isSymbolic(value));
  const place = factors.findIndex(varies);
  if (factors.length < 2 || place < 0 || place !== factors.findLastIndex(varies) || isComplex(factors[place]))
    return undefined;
  const X = factors[place] as Symbolic;
  if (!X.entries.every(isLinear)) return undefined;
  const others = [...factors.slice(place + 1), ...factors.slice(0, place)].map(forced);
  const data = others.reduce((left, right) => multiplyMatrices(left, right, terms, span)) as Data;
  const [entries, weights]: [Affine[], number[]] = [[], []];
  forEachEntry(matrixOf(data), (j, i, weight) => {
    entries.push(X.entries[i * X.cols + j]);
    weights.push(weight);
  });
  terms.spend(countEntries(entries), span);
  return fromAffine(combine(entries, weights));
}
