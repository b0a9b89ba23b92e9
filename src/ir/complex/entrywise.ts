import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, wholeOrDots, type Span } from "../../diagnostics/span.js";
import { add, isConstant, sameAffine, scale, ZERO } from "../affine.js";
import type { Affine } from "../model.js";
import { divideEntrywise } from "../values/division.js";
import { checkDefined, commonShape, mapEntries, multiplyEntrywise } from "../values/entrywise.js";
import type { TermList } from "../values/terms.js";
import { denseOf, fromNumbers, type Data, type Operand, type Value } from "../values/value.js";
import { powerOfNumber, reciprocal, type Pair } from "./numbers.js";
import { extendProduct } from "./product.js";
import { complex, hasVariables, isComplex, mapParts, partsOf, type AnyValue } from "./value.js";

/** Applies `compute` at each place of some data. A scalar stands at every place. */
export function mapNumbers(
  operands: readonly Operand<AnyValue>[],
  compute: (...z: Pair[]) => Pair,
  span: Span,
): AnyValue {
  const shape = commonShape(operands);
  const lists = operands.map((operand) =>
    partsOf(operand).map(({ value }) => denseOf(value as number | Data, span).values),
  );
  const [re, im] = [0, 1].map(() => new Float64Array(shape.rows * shape.cols));
  for (let k = 0; k < re.length; k++)
    [re[k], im[k]] = compute(...lists.map(([a, b]): Pair => (a.length === 1 ? [a[0], b[0]] : [a[k], b[k]])));
  return complex(checkDefined(fromNumbers(shape, re), span), checkDefined(fromNumbers(shape, im), span));
}

/** a₁·b₁ + a₂·b₂ as one term, so that conj(z)·z is seen to be a sum of squares. */
function sumOfProducts(a: readonly Affine[], b: readonly Affine[], terms: TermList, span: Span): Affine {
  const isLinear = a.map((form, k) => isConstant(form) || isConstant(b[k]));
  const quadratic = (forms: readonly Affine[]): Affine[] => forms.filter((_, k) => !isLinear[k]);
  return a.reduce(
    (sum, form, k) =>
      !isLinear[k] ? sum : isConstant(form) ? add(sum, b[k], form.constant) : add(sum, form, b[k].constant),
    isLinear.includes(false) ? terms.product(quadratic(a), quadratic(b), span) : ZERO,
  );
}

/** The entrywise product of two values, either of which may be complex. */
export function multiplyAny(left: Operand<AnyValue>, right: Operand<AnyValue>, terms: TermList, span: Span): AnyValue {
  if (![left, right].every(({ value }) => isComplex(value) && hasVariables(value))) {
    const times = (a: Value, b: Value): Value =>
      multiplyEntrywise({ ...left, value: a }, { ...right, value: b }, terms, span);
    return extendProduct(left.value, right.value, times, terms, span);
  }
  const [[a, b], [c, d]] = [partsOf(left), partsOf(right)];
  return complex(
    mapEntries([a, b, c, d], ([a, b, c, d]) => sumOfProducts([a, scale(b, -1)], [c, d], terms, span)),
    mapEntries([a, b, c, d], ([a, b, c, d]) =>
      sameAffine(a, c) && sameAffine(scale(b, -1), d) ? ZERO : sumOfProducts([a, b], [d, c], terms, span),
    ),
  );
}

export function divideAny(left: Operand<AnyValue>, right: Operand<AnyValue>, terms: TermList, span: Span): AnyValue {
  if (!isComplex(right.value))
    return mapParts(left.value, (value) => divideEntrywise({ ...left, value }, right as Operand, terms, span));
  const text = excerpt(right.span);
  if (hasVariables(right.value))
    fail("complex-value", right.span, `${text} is complex and depends on a variable, so it cannot be a divisor`);
  const invert = (z: Pair): Pair =>
    z[0] === 0 && z[1] === 0
      ? fail("not-a-number", right.span, `division by zero: ${text} has a 0 in it`)
      : reciprocal(z);
  return multiplyAny(left, { ...right, value: mapNumbers([right], invert, span) }, terms, span);
}

/** base^exponent, entry by entry, where one of them is complex. */
export function raiseComplex(
  base: Operand<AnyValue>,
  exponent: Operand<AnyValue>,
  terms: TermList,
  span: Span,
): AnyValue {
  if (!hasVariables(base.value) && !hasVariables(exponent.value))
    return mapNumbers([base, exponent], powerOfNumber, span);
  if (exponent.value === 1) return base.value;
  if (exponent.value === 2) return multiplyAny(base, base, terms, span);
  const hint =
    isComplex(base.value) && typeof exponent.value === "number"
      ? `for a power of the modulus, write abs(${wholeOrDots(base.span)})^${exponent.value}`
      : undefined;
  return fail(
    "complex-value",
    span,
    `${excerpt(span)} is a complex power of variables, and only a square can be that`,
    hint,
  );
}
