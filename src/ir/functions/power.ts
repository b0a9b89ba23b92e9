import { fail } from "../../diagnostics/diagnostic.js";
import { isConstant, ONE, scale } from "../affine.js";
import { awayFromZero, NONNEGATIVE, valueOnly, type Atom, type ConeBuilder } from "../atom.js";
import type { Affine } from "../model.js";
import { inherit } from "../rounding.js";
import { areData, mapEntries, zipData } from "../values/entrywise.js";
import type { Operand, Value } from "../values/value.js";
import type { CallSite } from "./definition.js";
import { EXP } from "./exp.js";
import { SQRT } from "./sqrt.js";

/** Adds |z| ≤ x^α·y^(1 − α). Half is a rotated cone, which both engines handle better. */
export function boundByMean(x: Affine, y: Affine, z: Affine, alpha: number, builder: ConeBuilder): void {
  if (alpha === 0.5) builder.rotated(x, scale(y, 0.5), [z]);
  else builder.power(x, y, z, alpha);
}

/**
 * xᵖ. A fractional power is defined only for x ≥ 0. An odd or negative whole power is defined for a negative x too,
 * but is not convex across 0, so the bounds must show that x ≥ 0.
 */
export function powerAtom(exponent: number): Atom {
  const isEven = exponent > 0 && exponent % 2 === 0;
  return {
    name: `the power ${exponent}`,
    exponent,
    curvature: exponent > 0 && exponent < 1 ? "concave" : "convex",
    sign: () => NONNEGATIVE,
    monotonicity: (index, args) => (isEven ? awayFromZero(index, args) : exponent > 0 ? "increasing" : "decreasing"),
    needsNonnegative: () => !Number.isInteger(exponent),
    assumesNonnegative: () => Number.isInteger(exponent) && !isEven,
    value: ([x]) => x ** exponent,
    lower([x], builder) {
      const bound = builder.variable();
      if (exponent < 0) boundByMean(bound, x, ONE, 1 / (1 - exponent), builder);
      else if (exponent < 1) boundByMean(x, ONE, bound, exponent, builder);
      else boundByMean(bound, ONE, x, 1 / exponent, builder);
      if (exponent > 1 && !Number.isInteger(exponent)) builder.nonnegative(x);
      return bound;
    },
  };
}

const ANY_POWER: Atom = valueOnly("a power", ([base, exponent]) => base ** exponent, {
  cause: "has a variable in its exponent, so its base must be a positive number",
  hint: "write exp(…) for a power of e",
});

/** What `^` after a matrix may have been meant as. */
export function matrixPowerHint(base: string, exponent: string): string {
  const entrywise = `${base}.^${exponent} to raise each entry`;
  if (exponent === "T") return `write ${base}' for the transpose, or ${entrywise}`;
  if (/^(\(1\/2\)|0?\.5)$/.test(exponent)) return `write chol(${base}) for a root inside a norm, or ${entrywise}`;
  if (/^\(?[-⁻][1¹]\)?$/.test(exponent)) return `write inv(${base}) for the inverse, or ${entrywise}`;
  return `write .^ to raise each entry, or a product for a matrix power`;
}

/** base^exponent, entry by entry. */
export function raise(base: Operand, exponent: Operand, { terms, span }: CallSite): Value {
  const operands = [base, exponent];
  if (areData(operands)) return zipData(operands[0], operands[1], (a, b) => inherit(a ** b, a, b), span);
  return mapEntries(operands, ([x, power]) => {
    if (!isConstant(power)) {
      const isExponential = isConstant(x) && x.constant > 0;
      return isExponential
        ? terms.atom(EXP, [scale(power, Math.log(x.constant))], span)
        : terms.atom(ANY_POWER, [x, power], span);
    }
    const p = power.constant;
    if (!Number.isFinite(p)) fail("not-a-number", exponent.span, "an exponent must be finite");
    if (p === 0 || p === 1) return p === 0 ? ONE : x;
    return p === 2 ? terms.squares([x], span) : terms.atom(p === 0.5 ? SQRT : powerAtom(p), [x], span);
  });
}
