import { fail } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import type { Affine, Comparison, Row } from "../../ir/model.js";

export function checkFinite(values: readonly number[], span: Span): void {
  if (!values.every(Number.isFinite)) fail("cannot-write", span, "this has a coefficient that is not a finite number");
}

/** The bounds of a row, with its constant moved across. */
export function sidesOf(
  { lower, upper }: Pick<Row, "lower" | "upper">,
  constant: number,
  span: Span,
): [number, number] {
  const sides: [number, number] = [lower - constant, upper - constant];
  if (sides[0] < Infinity && sides[1] > -Infinity) return sides;
  return fail("cannot-write", span, "this has an infinite bound that nothing can meet, which the format cannot hold");
}

export function isVariable({ columns, weights, constant }: Affine): boolean {
  return columns.length === 1 && columns[0] >= 0 && weights[0] === 1 && constant === 0;
}

/** Whether a row is one of the declared bounds of a variable. */
export function isBound({ name }: Comparison, { body }: Row): boolean {
  return name.endsWith(".bounds") && body.columns.length === 1 && body.columns[0] >= 0;
}
