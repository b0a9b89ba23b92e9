import { ONE } from "../affine.js";
import { ANY_SIGN, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";

const ENTROPY: Atom = {
  name: "entropy",
  curvature: "concave",
  sign: () => ANY_SIGN,
  monotonicity: () => "neither",
  needsNonnegative: () => true,
  value: ([p]) => (p === 0 ? 0 : -p * Math.log(p)),
  // t ≤ −p log p is p·exp(t/p) ≤ 1.
  lower([p], builder) {
    const bound = builder.variable();
    builder.exponential(bound, p, ONE);
    return bound;
  },
};

export const entropy: FunctionDefinition = {
  name: "entropy",
  usage: "entropy(p)",
  help: "−p log p, entry by entry.",
  group: "Exponential",
  curvature: "concave",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(ENTROPY, args, site),
};
