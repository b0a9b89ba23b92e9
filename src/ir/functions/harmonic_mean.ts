import { total } from "../../linalg/vector.js";
import { add, combine, scale } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { allEntries, type FunctionDefinition } from "./definition.js";

const HARMONIC_MEAN: Atom = {
  name: "harmonic_mean",
  curvature: "concave",
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  needsNonnegative: () => true,
  value: (entries) => entries.length / total(entries.map((entry) => 1 / entry)),
  // t ≤ n / Σ(1/vᵢ) is Σ t²/vᵢ ≤ n·t, with one share rᵢ ≥ t²/vᵢ for each entry.
  lower(entries, builder) {
    const bound = builder.variable();
    const shares = entries.map(() => builder.variable());
    entries.forEach((entry, k) => builder.rotated(shares[k], scale(entry, 0.5), [bound]));
    builder.zero(add(combine(shares), bound, -entries.length));
    return bound;
  },
};

export const harmonicMean: FunctionDefinition = {
  name: "harmonic_mean",
  usage: "harmonic_mean(v)",
  help: "The harmonic mean of entries that are not negative.",
  group: "Powers",
  curvature: "concave",
  arity: [1, 1],
  shape: "scalar",
  apply: ([operand], site) => allEntries(HARMONIC_MEAN, operand, site),
};
