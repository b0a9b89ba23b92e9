import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { combine, constant, countTerms, isConstant, ONE, scale } from "../affine.js";
import { valueOnly, type Atom } from "../atom.js";
import { QUAD_OVER_LIN } from "../functions/quad_over_lin.js";
import type { Affine } from "../model.js";
import { inherit } from "../rounding.js";
import { areData, broadcast, mapEntries, zipData } from "./entrywise.js";
import type { TermList } from "./terms.js";
import type { Operand, Value } from "./value.js";

/** Unlike `quad_over_lin`, a quotient is defined for a negative divisor, so the bounds must rule one out. */
export const QUOTIENT: Atom = {
  ...QUAD_OVER_LIN,
  name: "a quotient",
  needsNonnegative: undefined,
  assumesNonnegative: (index) => index === 0,
  value: ([divisor, ...rest]) => QUAD_OVER_LIN.value([Math.abs(divisor), ...rest]) * (divisor < 0 ? -1 : 1),
};

/** The divisor is the first argument. It is a `QUOTIENT` after all if the dividend turns out to be a sum of squares. */
export const RATIO: Atom = valueOnly("a ratio", ([divisor, dividend]) => dividend / divisor, {
  cause: "divides by something that depends on a variable",
  hint: "a ratio can be the whole objective (concave over convex for a maximum, the reverse for a minimum), or be compared with a constant; a bound must fix the sign of its divisor, so that qcqp can multiply by it",
});

/** Anything over something that depends on variables. */
function quotient(dividend: Affine, divisor: Affine, terms: TermList, span: Span): Affine {
  const squares = dividend.columns.slice(0, countTerms(dividend)).flatMap((index) => {
    const term = terms.terms[~index];
    return term.kind === "product" && term.left === term.right ? [term.left] : [];
  });
  const isOneSign = [...dividend.weights, dividend.constant].every(
    (weight) => weight * dividend.weights[0] >= 0 || isConstant(dividend),
  );
  if (squares.length < dividend.columns.length || !isOneSign) return terms.atom(RATIO, [divisor, dividend], span);
  const weights = [...dividend.weights];
  if (dividend.constant !== 0) {
    squares.push([ONE]);
    weights.push(dividend.constant);
  }
  return combine(
    squares.map((entries) => terms.atom(QUOTIENT, [divisor, ...entries], span)),
    weights,
  );
}

export function divideEntrywise(left: Operand, right: Operand, terms: TermList, span: Span): Value {
  const divide = (a: number, b: number): number =>
    b === 0
      ? fail("not-a-number", right.span, `division by zero: ${excerpt(right.span)} is 0 or has a 0 in it`)
      : inherit(a / b, a, b);
  const operands = broadcast([left, right], terms);
  if (areData(operands)) return zipData(operands[0], operands[1], divide, span);
  return mapEntries(operands, ([a, b]) => {
    if (!isConstant(b)) return quotient(a, b, terms, span);
    return isConstant(a) ? constant(divide(a.constant, b.constant)) : scale(a, divide(1, b.constant));
  });
}
