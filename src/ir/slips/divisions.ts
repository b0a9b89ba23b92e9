import { excerpt, joinSpans } from "../../diagnostics/span.js";
import type { Factor } from "../../parser/syntax.js";
import { rankOf, touch, type PairRule, type Slip } from "./site.js";

/** `x/2s` divides by 2 alone. That is meant in `1/2x'Qx` and `1/2m v^2`, but hardly in `1/2n` if n counts something. */
export const narrowDivisor: PairRule = (divisor, { operator, value }, site, dividend) => {
  const lead = value.kind === "power" ? value.base : value;
  if (divisor.operator !== "/" || operator !== "beside" || !touch(divisor.value, value)) return undefined;
  if (!/^(number|name)$/.test(divisor.value.kind) || (lead.kind !== "name" && lead.kind !== "call")) return undefined;
  const isCount = lead.kind === "name" ? site.isDimension(lead.name) : lead.callee.name === "size";
  if (!isCount && (site.hasVariables(lead) || dividend?.value.kind === "number")) return undefined;
  if (!isCount && rankOf(site.shapeOf(value)) !== 0) return undefined;
  const [first, second] = [excerpt(divisor.value.span), excerpt(value.span)];
  return {
    span: joinSpans(divisor.value.span, value.span),
    message: `this divides by ${first} alone, and then multiplies by ${second}`,
    hint: `write (${first} ${second}) to divide by both; to multiply, write ${first} * ${second}`,
  };
};

/** `1/c'x` is the reciprocals of c, times x. */
export const rowAsDivisor: PairRule = ({ operator, value: row }, next, site) => {
  if (operator !== "/" || row.kind !== "transpose" || next.operator !== "beside") return undefined;
  if (rankOf(site.shapeOf(row)) !== 1) return undefined;
  const text = excerpt(row.span);
  return {
    span: joinSpans(row.span, next.value.span),
    message: `this divides by each entry of ${text}, and then multiplies by what follows`,
    hint: `to divide by the whole product, put it in round brackets; for each entry, write ./`,
  };
};

/** `x^1/2` is half of x. */
export function fractionalPower({ value: power }: Factor, { operator, value: divisor }: Factor): Slip | undefined {
  if (operator !== "/" || power.kind !== "power" || (divisor.kind !== "number" && divisor.kind !== "name"))
    return undefined;
  const [base, exponent, below] = [power.base, power.exponent, divisor].map(({ span }) => excerpt(span));
  if (!/^-?1$/.test(exponent) || divisor.span.start !== power.span.end + 1) return undefined;
  return {
    span: joinSpans(power.span, divisor.span),
    message: `the exponent is ${exponent} alone, and the power is then divided by ${below}`,
    hint: `write ${base}^(${exponent}/${below}) for the root; to divide, write (${base}^${exponent})/${below}`,
  };
}
