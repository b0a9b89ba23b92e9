import { excerpt, joinSpans } from "../../diagnostics/span.js";
import type { Expression, Factor, Power, Product, Transpose } from "../../parser/syntax.js";
import type { Shape } from "../values/value.js";
import { missingAxis } from "./calls.js";
import { rankOf, touch, type Site, type Slip } from "./site.js";

/** Looks at two factors that are multiplied, and the one before them. */
type PairRule = (left: Factor, right: Factor, site: Site, before: Factor | undefined) => Slip | undefined;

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

/** `x/2n` divides by 2 alone. That is meant in `1/2x'Qx` and `1/2m v^2`, but hardly if n counts something. */
const narrowDivisor: PairRule = (divisor, { operator, value }, site, dividend) => {
  const name = value.kind === "power" ? value.base : value;
  if (divisor.operator !== "/" || operator !== "beside" || name.kind !== "name" || !touch(divisor.value, value))
    return undefined;
  if (divisor.value.kind !== "number" && divisor.value.kind !== "name") return undefined;
  if (site.hasVariables(name) || (dividend?.value.kind === "number" && !site.isDimension(name.name))) return undefined;
  if (rankOf(site.shapeOf(value)) !== 0) return undefined;
  const [first, second] = [excerpt(divisor.value.span), excerpt(value.span)];
  return {
    span: joinSpans(divisor.value.span, value.span),
    message: `this divides by ${first} alone, and then multiplies by ${second}`,
    hint: `write (${first} ${second}) to divide by both; to multiply, write ${first} * ${second}`,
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

/** `c^T x`, where T is a known scalar. */
const powerAsTranspose: PairRule = ({ value: power }, { value: next }, site) => {
  if (power.kind !== "power" || !isT(power) || !rankOf(site.shapeOf(power.base))) return undefined;
  return rankOf(site.shapeOf(next)) ? transposeSlip(power) : undefined;
};

const RULES: readonly PairRule[] = [
  indexAsFactor,
  timesOne,
  narrowDivisor,
  entrywiseRoot,
  totalTimesVector,
  powerAsTranspose,
];

export function productSlip({ factors }: Product, site: Site): Slip | undefined {
  for (let k = 1; k < factors.length; k++) {
    if (factors[k].operator !== "*" && factors[k].operator !== "beside") continue;
    for (const rule of RULES) {
      const slip = rule(factors[k - 1], factors[k], site, factors[k - 2]);
      if (slip) return slip;
    }
  }
  return undefined;
}

function isT({ exponent, operator }: Power): boolean {
  return operator === "^" && exponent.kind === "name" && exponent.name === "T";
}

function transposeSlip({ base, span }: Power): Slip {
  const text = excerpt(base.span);
  return {
    span,
    message: `T is a known name, so this is read as a power and not as a transpose`,
    hint: `write ${text}' for the transpose; for the power, write ${text}.^T`,
  };
}

/** Nobody raises 1, or a vector of variables, to the length of a horizon. */
export function powerSlip(power: Power, site: Site): Slip | undefined {
  const { base } = power;
  if (!isT(power)) return undefined;
  const isTransposed =
    base.kind === "number" ? base.value === 1 : site.hasVariables(base) && rankOf(site.shapeOf(base));
  return isTransposed ? transposeSlip(power) : undefined;
}

/** In `(1 + r)^T`, a horizon T was forgotten. */
export function letterSlip({ operand, isLetter, span }: Transpose, site: Site): Slip | undefined {
  if (!isLetter || (operand.kind === "number" && operand.value === 1)) return undefined;
  const isCompounded =
    operand.kind === "group" &&
    operand.inner.kind === "sum" &&
    operand.inner.terms.some(({ value }) => value.kind === "number") &&
    !site.hasVariables(operand);
  if (!isCompounded && rankOf(site.shapeOf(operand)) !== 0) return undefined;
  return {
    span,
    message: "T is not defined, so this is read as a transpose and not as a power",
    hint: `supply data for T; for the transpose, write ${excerpt(operand.span)}'`,
  };
}
