import { fail } from "../../diagnostics/diagnostic.js";
import { entriesOf, fromEntries, vectorShape, type Operand, type Value } from "../values/value.js";
import { reduceAlong, type CallSite, type FunctionDefinition } from "./definition.js";

/** A call that ends in `axis = k`. A function from vectors to scalars is applied to each column (1) or each row (2). */
export function applyAlong(
  definition: FunctionDefinition,
  [operand, ...others]: readonly Operand[],
  axis: Operand,
  site: CallSite,
): Value {
  const { name, usage, arity, shape } = definition;
  const hasAxisArgument = usage.includes(", axis)");
  if (hasAxisArgument && others.length === 0) return definition.apply([operand, axis], site);
  const isReduction = shape === "scalar" || name === "geo_mean" || (arity[1] === Infinity && others.length === 0);
  if (hasAxisArgument || !isReduction) fail("bad-argument", axis.span, `${name} takes no axis here`, `write ${usage}`);
  return reduceAlong([operand, axis], (entries) => {
    const line = { value: fromEntries(vectorShape(entries.length), entries), span: operand.span };
    return entriesOf(definition.apply([line, ...others], site), site.span)[0];
  });
}
