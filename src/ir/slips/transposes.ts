import { excerpt } from "../../diagnostics/span.js";
import type { Power, Transpose } from "../../parser/syntax.js";
import { rankOf, type PairRule, type Site, type Slip } from "./site.js";

function isT({ exponent, operator }: Power): boolean {
  return operator === "^" && exponent.kind === "name" && exponent.name === "T";
}

function transposeSlip({ base, exponent, span }: Power, site: Site): Slip {
  const text = excerpt(base.span);
  return {
    span,
    message: `T is ${site.hasVariables(exponent) ? "a variable" : "a known name"}, so this is read as a power and not as a transpose`,
    hint: `write ${text}' for the transpose; for the power, write ${text}.^T`,
  };
}

/** Nobody raises 1, or a vector of variables, to the length of a horizon. */
export function powerSlip(power: Power, site: Site): Slip | undefined {
  const { base } = power;
  if (!isT(power)) return undefined;
  const isTransposed =
    base.kind === "number" ? base.value === 1 : site.hasVariables(base) && rankOf(site.shapeOf(base));
  return isTransposed ? transposeSlip(power, site) : undefined;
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

/** `c^T x`, where T is a known scalar. */
export const powerAsTranspose: PairRule = ({ value: power }, { value: next }, site) => {
  if (power.kind !== "power" || !isT(power) || !rankOf(site.shapeOf(power.base))) return undefined;
  return rankOf(site.shapeOf(next)) ? transposeSlip(power, site) : undefined;
};
