import type { Span } from "../../diagnostics/span.js";
import { sameMatrix, transpose } from "../../linalg/algebra.js";
import { sameAffine, scale } from "../affine.js";
import type { Affine } from "../model.js";
import { bilinear } from "../values/bilinear.js";
import { addValues } from "../values/entrywise.js";
import { multiplyMatrices } from "../values/matrix-product.js";
import type { TermList } from "../values/terms.js";
import { entriesOf, fromAffine, isScalar, type Data, type Operand, type Shape, type Value } from "../values/value.js";
import { embedded, isHermitian, withoutSkewRounding } from "./hermitian.js";
import { complex, hasVariables, isComplex, mapParts, partsOf, type AnyValue } from "./value.js";

/** A product that is bilinear over the reals, such as that of matrices, extended to complex values. */
export function extendProduct(
  left: AnyValue,
  right: AnyValue,
  times: (a: Value, b: Value) => Value,
  terms: TermList,
  span: Span,
): AnyValue {
  if (!isComplex(left)) return mapParts(right, (part) => times(left, part));
  if (!isComplex(right)) return mapParts(left, (part) => times(part, right));
  const sum = (first: Value, second: Value, sign: number): Value =>
    addValues(
      [first, second].map((value) => ({ value, span })),
      [1, sign],
      terms,
      span,
    );
  return complex(
    sum(times(left.re, right.re), times(left.im, right.im), -1),
    sum(times(left.re, right.im), times(left.im, right.re), 1),
  );
}

function multiplyPair(left: AnyValue, right: AnyValue, terms: TermList, span: Span): AnyValue {
  return extendProduct(left, right, (a, b) => multiplyMatrices(a, b, terms, span), terms, span);
}

/** Whether F'·M·F, with any number of such pairs around one matrix or none, is Hermitian. */
function isHermitianChain(
  factors: readonly Operand<AnyValue>[],
  embeddings: readonly Operand<Data>[],
  terms: TermList,
  span: Span,
): boolean {
  let [first, last] = [0, factors.length - 1];
  while (first < last && sameMatrix(transpose(embeddings[first].value.matrix), embeddings[last].value.matrix))
    [first, last] = [first + 1, last - 1];
  const core = factors.slice(first, last + 1).map(({ value }) => value);
  return core.length === 0 || isHermitian({ value: core.reduce((a, b) => multiplyPair(a, b, terms, span)), span });
}

/**
 * u'·M₁⋯Mₖ·v, given the row u'. Its real part is the same product of the embedded matrices between (Re u, Im u) and
 * (Re v, Im v), and its imaginary part that with −i·v for v. So a Hermitian form w'Rw is a real quadratic form in twice
 * the variables, and takes the same rotated-cone reduction.
 */
export function sesquilinear(
  row: Operand<AnyValue>,
  middle: readonly Operand<AnyValue>[],
  column: Operand<AnyValue>,
  terms: TermList,
  span: Span,
): AnyValue {
  const [[a, b], [c, d]] = [row, column].map((end) => partsOf(end).map(({ value }) => entriesOf(value, span)));
  const negated = (forms: readonly Affine[]): Affine[] => forms.map((form) => scale(form, -1));
  const [u, v] = [a.concat(negated(b)), c.concat(d)];
  const embeddings = middle.map(embedded) as Operand<Data>[];
  const re = fromAffine(bilinear(u, embeddings, v, terms, span));
  const isForm = u.length === v.length && u.every((form, k) => sameAffine(form, v[k]));
  if (isForm && isHermitianChain(middle, embeddings, terms, span)) return re;
  return complex(re, fromAffine(bilinear(u, embeddings, d.concat(negated(c)), terms, span)));
}

/** The product of vectors and matrices whose shapes fit, some of them complex. */
export function multiplyComplexChain(
  chain: readonly Operand<AnyValue>[],
  shape: Shape,
  terms: TermList,
  span: Span,
): AnyValue {
  const values = chain.map(({ value }) => value);
  const varies = values.map(hasVariables);
  if (isScalar(shape) && varies[0] && varies.indexOf(true, 1) === chain.length - 1)
    return sesquilinear(chain[0], chain.slice(1, -1), chain[chain.length - 1], terms, span);
  // Starting from the end that is a vector keeps every partial product a vector.
  const product =
    shape.cols === 1 && (shape.rows > 1 || varies[0])
      ? values.reduceRight((right, left) => multiplyPair(left, right, terms, span))
      : values.reduce((left, right) => multiplyPair(left, right, terms, span));
  return withoutSkewRounding(product, span);
}
