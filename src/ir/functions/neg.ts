import { scale, ZERO } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";
import { MAX } from "./max.js";

const NEG: Atom = {
  name: "neg",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: () => "decreasing",
  value: ([x]) => Math.max(-x, 0),
  lower: ([x], builder) => MAX.lower([scale(x, -1), ZERO], builder),
};

export const neg: FunctionDefinition = {
  name: "neg",
  usage: "neg(v)",
  help: "max(−v, 0), entry by entry.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(NEG, args, site),
};
