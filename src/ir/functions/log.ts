import { ONE } from "../affine.js";
import { ANY_SIGN, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";

export const LOG: Atom = {
  name: "log",
  curvature: "concave",
  sign: () => ANY_SIGN,
  monotonicity: () => "increasing",
  needsNonnegative: () => true,
  value: ([x]) => Math.log(x),
  lower([x], builder) {
    const bound = builder.variable();
    builder.exponential(bound, ONE, x);
    return bound;
  },
};

export const log: FunctionDefinition = {
  name: "log",
  usage: "log(v)",
  help: "The natural logarithm of each entry.",
  group: "Exponential",
  curvature: "concave",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(LOG, args, site),
};
