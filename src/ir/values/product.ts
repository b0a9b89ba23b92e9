import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, joinSpans, type Span } from "../../diagnostics/span.js";
import { productSize } from "../../linalg/algebra.js";
import type { ProductOperator } from "../../parser/syntax.js";
import { divideAny, multiplyAny } from "../complex/entrywise.js";
import { multiplyComplexChain } from "../complex/product.js";
import { hasVariables as dependsOnVariables, isComplex, type AnyValue } from "../complex/value.js";
import { times } from "../rounding.js";
import { bilinear } from "./bilinear.js";
import {
  chainsOf,
  defer,
  forced,
  isDeferred,
  multipliedOut,
  scaleLazily,
  type Deferred,
  type LazyValue,
} from "./deferred.js";
import { divideEntrywise } from "./division.js";
import { addValues, checkDefined } from "./entrywise.js";
import { multiplyMatrices, productShape } from "./matrix-product.js";
import type { TermList } from "./terms.js";
import { traceOfProduct } from "./trace.js";
import {
  describeOperand,
  fromAffine,
  fromNumbers,
  isScalar,
  isSymbolic,
  shapeOf,
  storedSize,
  type Data,
  type Operand,
  type Shape,
  type Value,
} from "./value.js";

type Factor = Operand<LazyValue>;

/** A product of data is left unmultiplied if it has more entries than this, and far more than its factors. */
const SMALL_PRODUCT = 2500;

function isSquare(value: number | Shape): boolean {
  return shapeOf(value).rows === shapeOf(value).cols;
}

function hasVariables({ value }: Factor): boolean {
  return !isDeferred(value) && dependsOnVariables(value);
}

/** left·right, taking a deferred matrix part by part when the other is a vector. */
function multiplyPair(left: LazyValue, right: LazyValue, terms: TermList, span: Span): Value {
  const byParts = (matrix: Deferred, apply: (factors: readonly Value[]) => Value): Value => {
    const parts = matrix.chains.map(({ factors }) => ({ value: apply(factors), span }));
    return addValues(
      parts,
      matrix.chains.map(({ weight }) => weight),
      terms,
      span,
    );
  };
  if (isDeferred(left) && shapeOf(right).cols === 1) {
    return byParts(left, (factors) =>
      factors.reduceRight((b, a) => multiplyMatrices(a, b, terms, span), forced(right)),
    );
  }
  if (isDeferred(right) && shapeOf(left).rows === 1) {
    return byParts(right, (factors) => factors.reduce((a, b) => multiplyMatrices(a, b, terms, span), forced(left)));
  }
  return multiplyMatrices(forced(left), forced(right), terms, span);
}

function isWorthDeferring(shape: Shape, factors: readonly Data[]): boolean {
  const stored = factors.reduce((count, factor) => count + storedSize(factor), 0);
  const size = factors.length === 2 ? productSize(factors[0].matrix, factors[1].matrix) : shape.rows * shape.cols;
  return size > Math.max(SMALL_PRODUCT, 2 * stored);
}

/** The product of vectors and matrices whose shapes fit. */
function multiplyChain(chain: readonly Factor[], shape: Shape, terms: TermList, span: Span): LazyValue {
  if (chain.length === 1) return chain[0].value;
  if (chain.some(({ value }) => isComplex(value))) {
    const whole = chain.map((factor) => ({ ...factor, value: multipliedOut(factor.value) }));
    return multiplyComplexChain(whole, shape, terms, span);
  }
  const [first, last] = [chain[0].value as Value, chain[chain.length - 1].value as Value];
  const middle = chain.slice(1, -1);
  if (isScalar(shape) && isSymbolic(first) && isSymbolic(last) && !middle.some(hasVariables)) {
    return fromAffine(bilinear(first.entries, middle as Operand<Data | Deferred>[], last.entries, terms, span));
  }
  if (!chain.some(hasVariables)) {
    const parts = chain.map(({ value }) => chainsOf(value as Data | Deferred));
    const factors = parts.flatMap(([only]) => only.factors);
    if (parts.every((part) => part.length === 1) && isWorthDeferring(shape, factors)) {
      return defer(
        shape,
        [{ weight: parts.reduce((weight, [only]) => weight * only.weight, 1), factors }],
        terms,
        span,
      );
    }
  }
  const values = chain.map(({ value }) => value);
  // Starting from the end that is a vector keeps every partial product a vector.
  // In A X B the square factor goes last, since presolve can then solve an equality for the inner product.
  const endsOnSquare = chain.length === 3 && hasVariables(chain[1]) && isSquare(values[0]) && !isSquare(values[2]);
  if (endsOnSquare || (shape.cols === 1 && (shape.rows > 1 || hasVariables(chain[0])))) {
    return values.reduceRight((right, left) => multiplyPair(left, right, terms, span));
  }
  return values.reduce((left, right) => multiplyPair(left, right, terms, span));
}

/**
 * A product read from left to right. Numbers are set aside, and vectors and matrices wait in a chain until
 * they close to a scalar or the product ends, so that x'Qx is seen whole.
 */
export class RunningProduct {
  private weight: number = 1;
  /** The scalar factors that are complex or depend on variables, multiplied together. */
  private scalar?: Operand<AnyValue>;
  private chain: Factor[] = [];
  private shape?: Shape;
  private span?: Span;
  /** The place of a `1'` that waits for the factor which gives its length. */
  private ones?: Span;

  constructor(private readonly terms: TermList) {}

  apply(operator: ProductOperator, factor: Factor): void {
    const span = this.span ? joinSpans(this.span, factor.span) : factor.span;
    if (operator === "*" || operator === "beside") this.multiply(factor);
    else if (operator === "/" && typeof factor.value === "number" && this.chain.length > 0) {
      this.weight = divideEntrywise({ value: this.weight, span }, factor as Operand, this.terms, span) as number;
    } else {
      if (operator === "/" && !isScalar(factor.value) && this.chain.length > 0) {
        const { rows, cols } = shapeOf(factor.value);
        const other =
          rows === cols
            ? `inv(${excerpt(factor.span)}) for an inverse`
            : "round brackets around a product that divides";
        const hint = `use ./ to divide entry by entry, or ${other}`;
        fail("shape-mismatch", factor.span, `/ divides by a scalar, but ${describeOperand(factor)}`, hint);
      }
      this.ones = undefined;
      const left = { value: multipliedOut(this.result()), span: this.span ?? span };
      const combine = operator === ".*" ? multiplyAny : divideAny;
      [this.weight, this.scalar, this.chain, this.shape] = [1, undefined, [], undefined];
      this.multiply({
        value: combine(left, { value: multipliedOut(factor.value), span: factor.span }, this.terms, span),
        span,
      });
    }
    this.span = span;
  }

  /** `1'` is a row of ones, as on paper, so that 1'x is the sum of x. */
  applyOnes(span: Span): void {
    this.ones = span;
    this.span = this.span ? joinSpans(this.span, span) : span;
  }

  result(): LazyValue {
    const { weight, scalar, chain, shape, terms } = this;
    const span = this.span as Span;
    for (const { value } of weight === 0 ? [...chain, ...(scalar ? [scalar] : [])] : [])
      for (const part of isComplex(value) ? [value.re, value.im] : [value])
        if (!isDeferred(part) && isSymbolic(part)) terms.keepDomains(part.entries);
    if (!shape) return scalar ? scaleLazily(scalar.value, weight, terms, span) : weight;
    const value = scaleLazily(multiplyChain(chain, shape, terms, span), weight, terms, span);
    return scalar ? multiplyAny(scalar, { value: multipliedOut(value), span }, terms, span) : value;
  }

  /** `result`, for a reader of its trace alone, who may get that scalar in its place. */
  traced(): LazyValue {
    const { chain, shape, terms } = this;
    const span = this.span as Span;
    const value =
      shape && isSquare(shape)
        ? traceOfProduct(
            chain.map((factor) => factor.value),
            terms,
            span,
          )
        : undefined;
    if (value === undefined) return this.result();
    [this.chain, this.shape] = [[], undefined];
    this.multiply({ value, span });
    return this.result();
  }

  private multiply(factor: Factor): void {
    if (typeof factor.value === "number") {
      this.weight = checkDefined(times(this.weight, factor.value), factor.span);
    } else if (isScalar(factor.value)) {
      const span = this.scalar ? joinSpans(this.scalar.span, factor.span) : factor.span;
      const value = this.scalar
        ? multiplyAny(this.scalar, factor as Operand<AnyValue>, this.terms, span)
        : factor.value;
      this.scalar = { value: value as AnyValue, span };
    } else this.extendChain(factor);
  }

  private extendChain(factor: Factor): void {
    const { chain, ones } = this;
    if (ones) {
      const { rows } = shapeOf(factor.value);
      this.ones = undefined;
      this.multiply({ value: fromNumbers({ rows: 1, cols: rows }, new Float64Array(rows).fill(1)), span: ones });
      return this.extendChain(factor);
    }
    const sofar = this.shape && { value: this.shape, span: joinSpans(chain[0].span, chain[chain.length - 1].span) };
    this.shape = sofar ? productShape(sofar, factor) : shapeOf(factor.value);
    chain.push(factor);
    if (!isScalar(this.shape)) return;
    const span = joinSpans(chain[0].span, factor.span);
    const value = multiplyChain(chain, this.shape, this.terms, span);
    [this.chain, this.shape] = [[], undefined];
    this.multiply({ value, span });
  }
}
