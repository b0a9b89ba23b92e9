import { excerpt } from "../../diagnostics/span.js";
import type { Name } from "../../parser/syntax.js";
import { numberBefore } from "../complex/mentions.js";
import type { Site, Slip } from "./site.js";

/** The i of `2i` became a variable. */
export function imaginarySlip(node: Name, inferred: readonly Name[], site: Site): Slip | undefined {
  const { name, span } = node;
  const number = numberBefore(node);
  if (!number || site.indices.has(name) || !inferred.some((variable) => variable.name === name)) return undefined;
  const factor = excerpt(number);
  return {
    span,
    message: `${factor}${name} is read as ${factor} times a variable ${name}`,
    hint: `write ${factor}im for an imaginary number; for a variable, declare the variables with var`,
  };
}

/** Among complex numbers, a variable that is not declared may well be meant as complex. */
export function inferredRealSlip({ name, span }: Name): Slip {
  return {
    span,
    message: `${name} is not declared, and so is a real variable, though the model has complex numbers`,
    hint: `write var ${name} complex if it is complex, or var ${name} if it is real`,
  };
}
