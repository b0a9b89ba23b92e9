import { isConstant, ONE, scale } from "../affine.js";
import type { Affine } from "../model.js";
import { mapEntries } from "../values/entrywise.js";
import { reduceAlong, type CallSite, type FunctionDefinition } from "./definition.js";

/** Halves are multiplied, so that a long product is not deeply nested. */
function productOf(entries: readonly Affine[], site: CallSite): Affine {
  if (entries.length <= 1) return entries[0] ?? ONE;
  const half = entries.length >> 1;
  const [a, b] = [productOf(entries.slice(0, half), site), productOf(entries.slice(half), site)];
  if (isConstant(a)) return scale(b, a.constant);
  return isConstant(b) ? scale(a, b.constant) : site.terms.product([a], [b], site.span);
}

export const prod: FunctionDefinition = {
  name: "prod",
  usage: "prod(v), prod(A, axis), prod(… for i in 1..n)",
  help: "The product of all entries. Of variables that are never negative, it can be maximized or stand in a geometric program.",
  group: "Powers",
  curvature: "neither",
  arity: [1, 2],
  shape: "reduction",
  apply: (args, site) => reduceAlong(args, (entries) => productOf(entries, site)),
  applyOverClause: (values, site) => mapEntries(values, (entries) => productOf(entries, site)),
};
