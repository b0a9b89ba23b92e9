import { fail } from "../../diagnostics/diagnostic.js";
import { NOWHERE, type Span } from "../../diagnostics/span.js";
import { diagonalOf, entryAt, forEachEntry } from "../../linalg/algebra.js";
import { isComplex, joinParts, mapParts, type AnyValue, type Complex } from "../complex/value.js";
import { Sums } from "../rounding.js";
import { addValues, commonShape, scaleValue } from "./entrywise.js";
import { multiplyMatrices } from "./matrix-product.js";
import type { TermList } from "./terms.js";
import { matrixOf, type Data, type Operand, type Shape, type Value } from "./value.js";

/** weight · factors[0] · factors[1] · … */
export interface Chain {
  readonly weight: number;
  readonly factors: readonly Data[];
}

/**
 * A matrix such as F F' + diag(d), kept as a sum of products because it is far larger than its parts.
 * A quadratic form takes it part by part; anything else multiplies it out.
 */
export interface Deferred extends Shape {
  readonly kind: "deferred";
  readonly chains: readonly Chain[];
  readonly force: () => Value;
}

/** Whatever a name or an expression can stand for. */
export type LazyValue = Value | Deferred | Complex;

export function isDeferred(value: LazyValue): value is Deferred {
  return typeof value !== "number" && value.kind === "deferred";
}

/** Multiplied out, and real or complex. */
export function multipliedOut(value: LazyValue): AnyValue {
  return isDeferred(value) ? value.force() : value;
}

/** Multiplied out, for code that knows only real values. */
export function forced(value: LazyValue): Value {
  const result = multipliedOut(value);
  return isComplex(result)
    ? fail("complex-value", NOWHERE, "a complex value stands where only a real one can")
    : result;
}

export function chainsOf(value: Data | Deferred): readonly Chain[] {
  return value.kind === "deferred" ? value.chains : [{ weight: 1, factors: [value] }];
}

export function defer(shape: Shape, chains: readonly Chain[], terms: TermList, span: Span): Deferred {
  let value: Value | undefined;
  const multiplyOut = ({ weight, factors }: Chain): Operand => {
    const product = (factors as readonly Value[]).reduce((left, right) => multiplyMatrices(left, right, terms, span));
    return { value: scaleValue(product, weight, span), span };
  };
  const force = (): Value =>
    (value ??= addValues(
      chains.map(multiplyOut),
      chains.map(() => 1),
      terms,
      span,
    ));
  const { rows, cols, rowLabels, columnLabels } = shape;
  return { kind: "deferred", rows, cols, rowLabels, columnLabels, chains, force };
}

/** The diagonal of a square matrix, without multiplying out a product of two factors. */
export function diagonalOfDeferred({ rows, chains }: Deferred, terms: TermList, span: Span): Float64Array {
  const sums = new Sums(rows);
  for (const { weight, factors } of chains) {
    const last = factors[factors.length - 1].matrix;
    if (factors.length === 1) diagonalOf(last).forEach((entry, i) => sums.addProduct(i, weight, entry));
    else {
      const rest = (factors.slice(0, -1) as readonly Value[]).reduce((a, b) => multiplyMatrices(a, b, terms, span));
      forEachEntry(matrixOf(rest as Data), (i, k, entry) => sums.addProduct(i, weight * entry, entryAt(last, k, i)));
    }
  }
  return sums.values();
}

export function scaleLazily(value: LazyValue, factor: number, terms: TermList, span: Span): LazyValue {
  if (!isDeferred(value)) return mapParts(value, (part) => scaleValue(part, factor, span));
  return defer(
    value,
    value.chains.map((chain) => ({ ...chain, weight: chain.weight * factor })),
    terms,
    span,
  );
}

const MOST_CHAINS = 16;

export function addLazily(
  operands: readonly Operand<LazyValue>[],
  signs: readonly number[],
  terms: TermList,
  span: Span,
): LazyValue {
  const add = (parts: readonly Operand[]): Value => addValues(parts, signs, terms, span);
  if (!operands.some(({ value }) => isDeferred(value))) return joinParts(operands as readonly Operand<AnyValue>[], add);
  if (
    operands.every(({ value }) => typeof value !== "number" && (value.kind === "deferred" || value.kind === "data"))
  ) {
    const chains = operands.flatMap(({ value }, k) =>
      chainsOf(value as Data | Deferred).map((chain) => ({ ...chain, weight: chain.weight * signs[k] })),
    );
    if (chains.length <= MOST_CHAINS) return defer(commonShape(operands), chains, terms, span);
  }
  return joinParts(
    operands.map((operand) => ({ ...operand, value: multipliedOut(operand.value) })),
    add,
  );
}
