import { ONE } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";

export const EXP: Atom = {
  name: "exp",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  value: ([x]) => Math.exp(x),
  lower([x], builder) {
    const bound = builder.variable();
    builder.exponential(x, ONE, bound);
    return bound;
  },
};

export const exp: FunctionDefinition = {
  name: "exp",
  usage: "exp(v)",
  help: "The exponential of each entry.",
  group: "Exponential",
  curvature: "convex",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(EXP, args, site),
};
