import { scale } from "../affine.js";
import { ANY_SIGN, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";

export const REL_ENTROPY: Atom = {
  name: "rel_entropy",
  curvature: "convex",
  sign: () => ANY_SIGN,
  monotonicity: (index) => (index === 0 ? "neither" : "decreasing"),
  needsNonnegative: () => true,
  value: ([p, q]) => (p === 0 ? 0 : p * Math.log(p / q)),
  // t ≥ p log(p/q) is p·exp(−t/p) ≤ q.
  lower([p, q], builder) {
    const bound = builder.variable();
    builder.exponential(scale(bound, -1), p, q);
    return bound;
  },
};

export const relEntropy: FunctionDefinition = {
  name: "rel_entropy",
  usage: "rel_entropy(p, q)",
  help: "p log(p/q), entry by entry.",
  group: "Exponential",
  curvature: "convex",
  arity: [2, 2],
  shape: "entrywise",
  apply: (args, site) => eachEntry(REL_ENTROPY, args, site),
};
