import { fail } from "../../diagnostics/diagnostic.js";
import { scale } from "../affine.js";
import type { Affine } from "../model.js";
import { addValues } from "../values/entrywise.js";
import { entriesOf, fromEntries, vectorShape } from "../values/value.js";
import { reduceAlong, type CallSite, type FunctionDefinition } from "./definition.js";
import { mean } from "./mean.js";

/** Each entry less the mean of all. */
export function deviations(entries: readonly Affine[], name: string, site: CallSite): readonly Affine[] {
  const { terms, span } = site;
  if (entries.length < 2) fail("bad-argument", span, `${name} needs at least two numbers`);
  const sample = { value: fromEntries(vectorShape(entries.length), entries), span };
  return entriesOf(addValues([sample, { value: mean.apply([sample], site), span }], [1, -1], terms, span), span);
}

export const variance: FunctionDefinition = {
  name: "variance",
  usage: "variance(v), variance(A, axis)",
  help: "The sample variance, with the divisor n − 1; also written var(v).",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 2],
  shape: "reduction",
  apply: (args, site) =>
    reduceAlong(args, (entries) =>
      scale(site.terms.squares(deviations(entries, "variance", site), site.span), 1 / (entries.length - 1)),
    ),
};
