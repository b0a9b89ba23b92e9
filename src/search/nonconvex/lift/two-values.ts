import { columnsOf, expand } from "../../../canon/quadratic/expand.js";
import { add, column, shift } from "../../../ir/affine.js";
import { formsOfTerm } from "../../../ir/forms.js";
import type { Affine } from "../../../ir/model.js";
import { entryAt } from "../../../linalg/algebra.js";
import type { FactoredRow, QuadraticBuilder } from "./builder.js";

/** Roots that are nearer than this share of their size may be one. */
const DISTINCT = 1e-3;

/** An equality such as s² = 1 or x(1 − x) = 0 has two roots. The form, which is 0, ties the variable to a new binary one. */
export function tieOf(
  { body: { terms, linear }, lower, upper, span }: FactoredRow,
  builder: QuadraticBuilder,
  integers: ReadonlySet<number>,
): Affine | undefined {
  if (lower < upper || terms.length === 0) return undefined;
  const [j, other] = columnsOf([linear, ...terms.flatMap(({ term }) => formsOfTerm(term))]);
  if (other !== undefined || j === undefined || integers.has(j)) return undefined;
  const expansion = expand(terms, span);
  const rest = add(linear, expansion.linear);
  const [a, b, c] = [entryAt(expansion.matrix, 0, 0), rest.weights[0] ?? 0, rest.constant - lower];
  const [middle, half] = [-b / (2 * a), Math.sqrt(b * b - 4 * a * c) / Math.abs(2 * a)];
  if (!(half > DISTINCT * Math.abs(middle) && half < Infinity)) return undefined;
  const z = builder.variable({ span, lower: 0, isBinary: true, value: (_, x) => +(x[j] > middle) });
  return shift(add(column(j), z, -2 * half), half - middle);
}
