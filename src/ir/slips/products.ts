import { excerpt, joinSpans } from "../../diagnostics/span.js";
import type { Expression, Product } from "../../parser/syntax.js";
import type { Shape } from "../values/value.js";
import { missingAxis } from "./calls.js";
import { fractionalPower, narrowDivisor, rowAsDivisor } from "./divisions.js";
import { rankOf, touch, type PairRule, type Site, type Slip } from "./site.js";
import { powerAsTranspose } from "./transposes.js";

function couldIndex(node: Expression, length: number, site: Site): boolean {
  if (node.kind === "number") return Number.isInteger(node.value) && node.value >= 1 && node.value <= length;
  if (node.kind === "sum") return node.terms.every(({ value }) => couldIndex(value, length, site));
  return node.kind === "name" && (site.indices.has(node.name) || site.isDimension(node.name));
}

/** `A'[1, 2]` and `A [i, j]` multiply a matrix by a vector of two numbers. */
const indexAsFactor: PairRule = ({ value: matrix }, { operator, value: list }, site) => {
  if (operator !== "beside" || list.kind !== "list" || list.items.length !== 2) return undefined;
  if (matrix.kind !== "transpose" && matrix.kind !== "name") return undefined;
  const shape = site.shapeOf(matrix);
  if (!shape || rankOf(shape) !== 2) return undefined;
  if (!couldIndex(list.items[0], shape.rows, site) || !couldIndex(list.items[1], shape.cols, site)) return undefined;
  const [text, places] = [excerpt(matrix.span), excerpt(list.span)];
  return {
    span: joinSpans(matrix.span, list.span),
    message: `this is read as the product of ${text} and the vector ${places}`,
    hint: `write ${matrix.kind === "name" ? text : `(${text})`}${places} for an entry; for the product, write ${text} * ${places}`,
  };
};

/** `c (i)` scales the whole of c. Without the space it is refused. */
const spacedIndex: PairRule = ({ value: vector }, { operator, value: group }, site) => {
  if (operator !== "beside" || vector.kind !== "name" || group.kind !== "group" || touch(vector, group))
    return undefined;
  const shape = group.inner.kind === "sum" ? undefined : site.shapeOf(vector);
  if (!shape || rankOf(shape) !== 1 || !couldIndex(group.inner, shape.rows * shape.cols, site)) return undefined;
  const place = excerpt(group.inner.span);
  return {
    span: joinSpans(vector.span, group.span),
    message: `round brackets do not index, so this multiplies all of ${vector.name} by ${place}`,
    hint: `write ${vector.name}[${place}] for an entry; for the product, write ${vector.name} * ${place}`,
  };
};

/** `w' * 1` is w' again, and `X * 1` is X. */
const timesOne: PairRule = ({ value: left }, { operator, value: one }, site) => {
  if (operator !== "*" || one.kind !== "number" || one.value !== 1) return undefined;
  const shape = site.shapeOf(left);
  if (!shape || shape.cols === 1 || !site.hasVariables(left)) return undefined;
  const text = excerpt(left.span);
  const isRow = shape.rows === 1 && left.kind === "transpose";
  return {
    span: joinSpans(left.span, one.span),
    message: `this multiplies ${text} by the number 1, which leaves it as it is`,
    hint: isRow
      ? `write sum(${excerpt(left.operand.span)}) for the total`
      : `write sum(${text}, axis = 2) for the total of each row`,
  };
};

function isSquare(shape: Shape | undefined): boolean {
  return rankOf(shape) === 2 && shape?.rows === shape?.cols;
}

/** On paper, the root of a matrix that multiplies a vector is its square root as a matrix. */
const entrywiseRoot: PairRule = ({ value: root }, { value: vector }, site) => {
  if (root.kind !== "call" || root.callee.name !== "sqrt" || root.args[0]?.kind !== "name") return undefined;
  const [matrix] = root.args;
  if (site.hasVariables(matrix) || !isSquare(site.shapeOf(matrix)) || !rankOf(site.shapeOf(vector))) return undefined;
  if (site.isDiagonal(matrix)) return undefined;
  return {
    span: root.span,
    message: `this is the root of each entry of ${matrix.name}, not a matrix whose square is ${matrix.name}`,
    hint: `write chol(${matrix.name}) for a root inside a norm; for each entry, write ${matrix.name}.^0.5`,
  };
};

/** `mean(R)'w` on a table of returns. */
const totalTimesVector: PairRule = ({ value: total }, { value: vector }, site) => {
  const call = total.kind === "transpose" ? total.operand : total;
  const isOnData = call.kind === "call" && !site.hasVariables(call) && site.hasVariables(vector);
  return isOnData ? missingAxis(total, vector, site, total === call ? "'" : "") : undefined;
};

const RULES: readonly PairRule[] = [
  indexAsFactor,
  timesOne,
  spacedIndex,
  narrowDivisor,
  rowAsDivisor,
  entrywiseRoot,
  totalTimesVector,
  powerAsTranspose,
];

export function productSlip({ factors }: Product, site: Site): Slip | undefined {
  for (let k = 1; k < factors.length; k++) {
    const fraction = fractionalPower(factors[k - 1], factors[k]);
    if (fraction) return fraction;
    if (factors[k].operator !== "*" && factors[k].operator !== "beside") continue;
    for (const rule of RULES) {
      const slip = rule(factors[k - 1], factors[k], site, factors[k - 2]);
      if (slip) return slip;
    }
  }
  return undefined;
}
