import { excerpt, type Span } from "../../diagnostics/span.js";
import { sameMatrix, transpose } from "../../linalg/algebra.js";
import { combine, isConstant, sameAffine } from "../affine.js";
import type { Affine } from "../model.js";
import { chainsOf, isDeferred, type Deferred } from "./deferred.js";
import { applyToEach, multiplyMatrices } from "./matrix-product.js";
import type { TermList } from "./terms.js";
import { matrixOf, type Data, type Operand, type Value } from "./value.js";

type Middle = readonly Operand<Data | Deferred>[];

/**
 * u'·M₁⋯Mₖ·v, keeping the structure that the user gave. When u = v, a mirrored pair F' … F is a factor
 * already, and multiplying it out would square its condition number and could fill n² entries.
 */
export function bilinear(
  u: readonly Affine[],
  middle: Middle,
  v: readonly Affine[],
  terms: TermList,
  span: Span,
): Affine {
  const place = middle.findIndex(({ value }) => isDeferred(value));
  if (place >= 0) {
    const chains = chainsOf(middle[place].value);
    const parts = chains.map(({ factors }) => {
      const spliced = middle.toSpliced(place, 1, ...factors.map((value) => ({ value, span })));
      return bilinear(u, spliced, v, terms, span);
    });
    return combine(
      parts,
      chains.map(({ weight }) => weight),
    );
  }
  const factors = middle as readonly Operand<Data>[];
  if (factors.length === 0) return terms.product(u, v, span);
  const [first, last] = [factors[0].value.matrix, factors[factors.length - 1].value.matrix];
  const applyLast = (): readonly Affine[] => applyToEach(factors[factors.length - 1].value, [v], terms, span);
  const isSquare = u.length === v.length && !u.every(isConstant) && u.every((entry, k) => sameAffine(entry, v[k]));
  if (!isSquare) return bilinear(u, factors.slice(0, -1), applyLast(), terms, span);
  if (factors.length === 1) {
    return terms.form(v, first, factors[0].span === span ? undefined : excerpt(factors[0].span), span);
  }
  if (first.rows === last.cols && first.cols === last.rows && sameMatrix(transpose(first), last)) {
    const image = applyLast();
    return bilinear(image, factors.slice(1, -1), image, terms, span);
  }
  const product = factors.map(({ value }): Value => value).reduce((a, b) => multiplyMatrices(a, b, terms, span));
  return terms.form(v, matrixOf(product as number | Data), undefined, span);
}
