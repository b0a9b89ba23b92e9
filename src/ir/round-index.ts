import { fail, warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { excerpt, joinSpans } from "../diagnostics/span.js";
import type { Expression, Factor, Group } from "../parser/syntax.js";
import type { LazyValue } from "./values/deferred.js";
import { describeOperand, isScalar, nearestWhole, type Operand } from "./values/value.js";

/** The brackets that a factor starts with, under any powers and primes. */
function leadingGroup(node: Expression): Group | undefined {
  if (node.kind === "power") return leadingGroup(node.base);
  if (node.kind === "transpose") return leadingGroup(node.operand);
  return node.kind === "group" ? node : undefined;
}

/** The brackets of factor k, if they touch a name before them, as in `x(1)` and `x(i)^2`. */
export function bracketsAfterName(factors: readonly Factor[], k: number): Group | undefined {
  const group = leadingGroup(factors[k].value);
  const before = factors[k - 1]?.value;
  return group && before?.kind === "name" && before.span.end === group.span.start ? group : undefined;
}

/** A whole number in such brackets is refused after a vector or a matrix, and a bare one earns a warning after a scalar variable. */
export function checkRoundIndex(target: Operand<LazyValue>, brackets: Group, content: LazyValue, isBare: boolean): Diagnostic | undefined {
  if (typeof target.value === "number" || typeof content !== "number" || nearestWhole(content) === undefined) return undefined;
  const [name, index, span] = [excerpt(target.span), excerpt(brackets.inner.span), joinSpans(target.span, brackets.span)];
  const hint = `write ${name}[${index}] to index, or ${name} * (${index}) to multiply`;
  if (!isScalar(target.value)) fail("round-bracket-index", span, `round brackets do not index, and ${describeOperand(target)}`, hint);
  return isBare ? warning("round-bracket-index", span, `${name} is a scalar, so ${excerpt(span)} is read as a product`, hint) : undefined;
}
