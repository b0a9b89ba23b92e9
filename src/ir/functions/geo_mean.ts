import { total } from "../../linalg/vector.js";
import { NONNEGATIVE, type Atom, type ConeBuilder } from "../atom.js";
import type { Affine } from "../model.js";
import { allEntries, type FunctionDefinition } from "./definition.js";
import { boundByMean } from "./power.js";

/** The mean of a list is a weighted mean of the means of its halves. */
function lowerMean(entries: readonly Affine[], builder: ConeBuilder): Affine {
  if (entries.length === 1) return entries[0];
  const half = entries.length >> 1;
  const [left, right] = [lowerMean(entries.slice(0, half), builder), lowerMean(entries.slice(half), builder)];
  const bound = builder.variable();
  boundByMean(left, right, bound, half / entries.length, builder);
  return bound;
}

const GEO_MEAN: Atom = {
  name: "geo_mean",
  curvature: "concave",
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  needsNonnegative: () => true,
  value: (entries) => Math.exp(total(entries.map(Math.log)) / entries.length),
  lower(entries, builder) {
    if (entries.length === 1) builder.nonnegative(entries[0]);
    return lowerMean(entries, builder);
  },
};

export const geoMean: FunctionDefinition = {
  name: "geo_mean",
  usage: "geo_mean(v)",
  help: "The geometric mean of entries that are not negative.",
  group: "Powers",
  curvature: "concave",
  arity: [1, 1],
  shape: "scalar",
  apply: ([operand], site) => allEntries(GEO_MEAN, operand, site),
};
