import type { Span } from "../../diagnostics/span.js";
import { emptyMatrix } from "../../linalg/algebra.js";
import type { Transpose } from "../../parser/syntax.js";
import { scaleValue } from "../values/entrywise.js";
import {
  fromMatrix,
  isSymbolic,
  shapeOf,
  transposeValue,
  type Operand,
  type Shape,
  type Value,
} from "../values/value.js";

/**
 * re + i·im, with two real values of one shape. It lives only while expressions are evaluated: the IR holds the parts.
 * It is no `Value`, so whatever has not been taught complex numbers cannot be given one.
 */
export interface Complex extends Shape {
  readonly kind: "complex";
  readonly re: Value;
  readonly im: Value;
}

export type AnyValue = Value | Complex;

export function isComplex(value: number | { readonly kind: string }): value is Complex {
  return typeof value !== "number" && value.kind === "complex";
}

export function areReal(operands: readonly Operand<AnyValue>[]): operands is readonly Operand[] {
  return !operands.some(({ value }) => isComplex(value));
}

export function isZero(value: Value): boolean {
  if (typeof value === "number") return value === 0;
  return value.kind === "data" && (value.asColumn ?? value.matrix).values.every((entry) => entry === 0);
}

/** With no imaginary part, the value is real. */
export function complex(re: Value, im: Value): AnyValue {
  if (isZero(im)) return re;
  const [a, b] = [shapeOf(re), shapeOf(im)];
  const [rowLabels, columnLabels] = [a.rowLabels ?? b.rowLabels, a.columnLabels ?? b.columnLabels];
  return { kind: "complex", rows: a.rows, cols: a.cols, rowLabels, columnLabels, re, im };
}

export const IMAGINARY_UNIT: AnyValue = { kind: "complex", rows: 1, cols: 1, re: 0, im: 1 };

export function realPart(value: AnyValue): Value {
  return isComplex(value) ? value.re : value;
}

export function imaginaryPart(value: AnyValue): Value {
  if (isComplex(value)) return value.im;
  return typeof value === "number" ? 0 : fromMatrix(emptyMatrix(value.rows, value.cols), value);
}

export function partsOf({ value, span }: Operand<AnyValue>): [re: Operand, im: Operand] {
  return [
    { value: realPart(value), span },
    { value: imaginaryPart(value), span },
  ];
}

export function hasVariables(value: AnyValue): boolean {
  return isComplex(value) ? isSymbolic(value.re) || isSymbolic(value.im) : isSymbolic(value);
}

/** A linear map with real coefficients acts on each part by itself. */
export function mapParts(value: AnyValue, map: (part: Value) => Value): AnyValue {
  return isComplex(value) ? complex(map(value.re), map(value.im)) : map(value);
}

/** The same for a map that is linear in several operands together, such as a sum or a stack. */
export function joinParts(
  operands: readonly Operand<AnyValue>[],
  join: (parts: readonly Operand[]) => Value,
): AnyValue {
  if (areReal(operands)) return join(operands);
  const parts = operands.map(partsOf);
  return complex(join(parts.map(([re]) => re)), join(parts.map(([, im]) => im)));
}

export function conjugate(value: AnyValue, span: Span): AnyValue {
  return isComplex(value) ? { ...value, im: scaleValue(value.im, -1, span) } : value;
}

/** Whether a transpose as written conjugates too. A prime and `^H` do; `.'` and every kind of T do not. */
export function conjugates({ span: { source, end } }: Transpose): boolean {
  return /[^.]['’′ʼH]$/.test(source.text.slice(end - 2, end));
}

/** The conjugate transpose, which is what a prime means. */
export function adjoint(value: AnyValue, span: Span): AnyValue {
  return conjugate(mapParts(value, transposeValue), span);
}

export function transposedAs(node: Transpose, value: AnyValue): AnyValue {
  return isComplex(value) && conjugates(node) ? adjoint(value, node.span) : mapParts(value, transposeValue);
}
