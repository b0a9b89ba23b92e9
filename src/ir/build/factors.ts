import { fail, warning } from "../../diagnostics/diagnostic.js";
import { excerpt, joinSpans, textOf } from "../../diagnostics/span.js";
import type { Expression, Factor, Group, Transpose } from "../../parser/syntax.js";
import { isOnesRow } from "../../parser/values.js";
import { transposedAs } from "../complex/value.js";
import type { Frame } from "./clause.js";
import type { Scope } from "./scope.js";
import { multipliedOut, type LazyValue } from "../values/deferred.js";
import { RunningProduct } from "../values/product.js";
import { describeOperand, fromNumbers, isScalar, nearestWhole, shapeOf, vectorShape } from "../values/value.js";

type Thunk = () => LazyValue;

/** Looks at a factor and the one before it, before they are multiplied. */
type PairCheck = (before: LazyValue, value: LazyValue) => void;

/** For each factor, the place of an earlier one that is its transpose, or −1. In f(x)'f(x), both must be the same terms. */
function findMirrors(factors: readonly Factor[]): number[] {
  const transposed = new Map<string, number>();
  const isComputed = ({ kind }: Expression): boolean => kind === "call" || kind === "group";
  return factors.map(({ value }, k) => {
    if (value.kind === "transpose" && isComputed(value.operand)) transposed.set(textOf(value.operand.span), k);
    return (transposed.size > 0 && isComputed(value) ? transposed.get(textOf(value.span)) : undefined) ?? -1;
  });
}

/** The brackets that a factor starts with, under any powers and primes. */
function leadingGroup(node: Expression): Group | undefined {
  if (node.kind === "power") return leadingGroup(node.base);
  if (node.kind === "transpose") return leadingGroup(node.operand);
  return node.kind === "group" ? node : undefined;
}

/** `x(1)` and `x(i)^2`: a whole number is refused after a vector or a matrix, and a bare one earns a warning after a scalar variable. */
function roundIndexCheck(
  name: Expression,
  { inner, span: brackets }: Group,
  content: Thunk,
  frame: Frame,
  scope: Scope,
): PairCheck {
  const isBare = inner.kind === "number" || (inner.kind === "name" && frame.indices.has(inner.name));
  let isSettled = false;
  return (before) => {
    if (isSettled || typeof before === "number") return;
    const index = content();
    isSettled = typeof index !== "number" || isScalar(before);
    if (typeof index !== "number" || nearestWhole(index) === undefined) return;
    const [target, place, span] = [excerpt(name.span), excerpt(inner.span), joinSpans(name.span, brackets)];
    const hint = `write ${target}[${place}] to index, or ${target} * (${place}) to multiply`;
    if (!isScalar(before))
      fail(
        "round-bracket-index",
        span,
        `round brackets do not index, and ${describeOperand({ value: before, span: name.span })}`,
        hint,
      );
    if (isBare)
      scope.report(
        warning("round-bracket-index", span, `${target} is a scalar, so ${excerpt(span)} is read as a product`, hint),
      );
  };
}

/** `c'x` is written for a number, so if c is a scalar and x is not, the data of c is probably not what was meant. */
function scalarPrimeCheck(name: Expression, node: Expression, scope: Scope): PairCheck {
  let isSettled = false;
  return (before, value) => {
    if (isSettled || !isScalar(before) || shapeOf(value).rows === 1) return;
    isSettled = true;
    const message = `${excerpt(name.span)} is a scalar, so this is no inner product: ${describeOperand({ value, span: node.span })}`;
    scope.report(
      warning(
        "shape-mismatch",
        joinSpans(name.span, node.span),
        message,
        `to scale by ${excerpt(name.span)}, leave out the '`,
      ),
    );
  };
}

/** The column of ones in `w'1`. */
function onesAfter(before: LazyValue): LazyValue {
  const { cols } = shapeOf(before);
  return fromNumbers(vectorShape(cols), new Float64Array(cols).fill(1));
}

/** A product, as a closure. `compile` gives one for a factor. */
export function compileFactors(
  factors: readonly Factor[],
  compile: (node: Expression) => Thunk,
  frame: Frame,
  scope: Scope,
  isTraced: boolean = false,
): Thunk {
  const parts = factors.map(({ value }) => compile(value));
  const mirrors = findMirrors(factors);
  const checks = factors.map(({ value }, k): PairCheck | undefined => {
    const [before, group] = [k > 0 ? factors[k - 1].value : undefined, leadingGroup(value)];
    if (before?.kind === "transpose" && before.operand.kind === "name")
      return scalarPrimeCheck(before.operand, value, scope);
    const isTouching = group && before?.kind === "name" && before.span.end === group.span.start;
    return isTouching ? roundIndexCheck(before, group, compile(group), frame, scope) : undefined;
  });
  return () => {
    const product = new RunningProduct(scope.terms);
    const values: LazyValue[] = new Array(factors.length);
    for (let k = 0; k < factors.length; k++) {
      const { operator, value: node } = factors[k];
      values[k] =
        mirrors[k] < 0
          ? parts[k]()
          : transposedAs(factors[mirrors[k]].value as Transpose, multipliedOut(values[mirrors[k]]));
      if (node.kind === "ones") values[k] = onesAfter(values[k - 1]);
      checks[k]?.(values[k - 1], values[k]);
      if (isOnesRow(node)) product.applyOnes(node.span);
      else product.apply(operator, { value: values[k], span: node.span });
    }
    return isTraced ? product.traced() : product.result();
  };
}
