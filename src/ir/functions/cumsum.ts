import { countEntries } from "../affine.js";
import type { Affine } from "../model.js";
import { PrefixSums } from "../values/prefix-sums.js";
import { LONG_SUM } from "../values/sharing.js";
import { transformAlong, type CallSite, type FunctionDefinition } from "./definition.js";

function runningTotals(entries: readonly Affine[], { terms, span }: CallSite): Affine[] {
  const count = countEntries(entries);
  const width = new Set(entries.flatMap(({ columns }) => columns)).size;
  const copies = (entries.length * width) / 2;
  const isShared = 2 * copies >= LONG_SUM * count && terms.shared.isWorthSharing(copies, span);
  const totals = new PrefixSums(isShared, terms, span);
  for (const entry of entries) totals.push(entry);
  return entries.map((_, k) => totals.between(0, k + 1));
}

export const cumsum: FunctionDefinition = {
  name: "cumsum",
  usage: "cumsum(v), cumsum(A, axis)",
  help: "Running totals, down each column unless the axis is 2.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 2],
  shape: "entrywise",
  apply: (args, site) => transformAlong(args, (entries) => runningTotals(entries, site)),
};
