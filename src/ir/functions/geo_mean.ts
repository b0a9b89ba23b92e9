import { fail } from "../../diagnostics/diagnostic.js";
import { total } from "../../linalg/vector.js";
import { NONNEGATIVE, type Atom, type ConeBuilder } from "../atom.js";
import type { Affine } from "../model.js";
import { denseOf, describeOperand, fromAffine, isSymbolic, type Operand } from "../values/value.js";
import { allEntries, nonEmptyEntries, type FunctionDefinition } from "./definition.js";
import { boundByMean } from "./power.js";

/** The mean of a list is a weighted mean of the means of its halves. */
export function lowerMean(entries: readonly Affine[], weights: readonly number[], builder: ConeBuilder): Affine {
  if (entries.length === 1) return entries[0];
  const half = entries.length >> 1;
  const left = lowerMean(entries.slice(0, half), weights.slice(0, half), builder);
  const right = lowerMean(entries.slice(half), weights.slice(half), builder);
  const bound = builder.variable();
  boundByMean(left, right, bound, total(weights.slice(0, half)) / total(weights), builder);
  return bound;
}

/** The weights are positive, and all the same if none are given. */
function meanAtom(given?: readonly number[]): Atom {
  const weightsOf = (entries: readonly unknown[]): readonly number[] => given ?? entries.map(() => 1);
  return {
    name: "geo_mean",
    curvature: "concave",
    sign: () => NONNEGATIVE,
    monotonicity: () => "increasing",
    needsNonnegative: () => true,
    value(entries) {
      const weights = weightsOf(entries);
      return Math.exp(total(entries.map((entry, k) => weights[k] * Math.log(entry))) / total(weights));
    },
    lower(entries, builder) {
      if (entries.length === 1) builder.nonnegative(entries[0]);
      return lowerMean(entries, weightsOf(entries), builder);
    },
  };
}

export const GEO_MEAN: Atom = meanAtom();

function readWeights(operand: Operand, count: number): number[] {
  const hint = "write geo_mean([x, y]) for the mean of x and y";
  if (isSymbolic(operand.value)) fail("bad-argument", operand.span, "the weights of geo_mean must be data", hint);
  const weights = Array.from(denseOf(operand.value, operand.span).values);
  if (weights.length !== count)
    fail("shape-mismatch", operand.span, `there must be ${count} weights, but ${describeOperand(operand)}`);
  if (!weights.every((weight) => weight >= 0 && weight < Infinity) || total(weights) === 0)
    fail("bad-argument", operand.span, "the weights must be finite and not negative, and one must be positive");
  return weights;
}

export const geoMean: FunctionDefinition = {
  name: "geo_mean",
  usage: "geo_mean(v), geo_mean(v, weights)",
  help: "The geometric mean of entries that are not negative. Weights are scaled to add up to 1.",
  group: "Powers",
  curvature: "concave",
  arity: [1, 2],
  shape: "inner",
  apply([operand, weighting], site) {
    if (!weighting) return allEntries(GEO_MEAN, operand, site);
    const entries = nonEmptyEntries(operand);
    const weights = readWeights(weighting, entries.length);
    if (entries.length === 1)
      fail("bad-argument", site.span, "one entry takes no weight", "write geo_mean([x, y]) for the mean of x and y");
    const counted = entries.filter((_, k) => weights[k] > 0);
    return fromAffine(site.terms.atom(meanAtom(weights.filter((weight) => weight > 0)), counted, site.span));
  },
};
