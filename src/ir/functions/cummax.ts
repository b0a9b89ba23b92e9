import type { Affine } from "../model.js";
import { transformAlong, type CallSite, type FunctionDefinition } from "./definition.js";
import { MAX } from "./max.js";

/** A scan by pairs, which takes 2n maxima nested 2·log₂n deep. One after the other they would be nested n deep. */
function runningMaxima(entries: readonly Affine[], site: CallSite): Affine[] {
  if (entries.length < 2) return [...entries];
  const larger = (a: Affine, b: Affine): Affine => site.terms.atom(MAX, [a, b], site.span);
  const pairs = Array.from({ length: entries.length >> 1 }, (_, k) => larger(entries[2 * k], entries[2 * k + 1]));
  const upTo = runningMaxima(pairs, site);
  return entries.map((entry, k) => (k === 0 ? entry : k % 2 === 1 ? upTo[k >> 1] : larger(upTo[k / 2 - 1], entry)));
}

export const cummax: FunctionDefinition = {
  name: "cummax",
  usage: "cummax(v), cummax(A, axis)",
  help: "The largest entry so far, down each column unless the axis is 2.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [1, 2],
  shape: "entrywise",
  apply: (args, site) => transformAlong(args, (entries) => runningMaxima(entries, site)),
};
