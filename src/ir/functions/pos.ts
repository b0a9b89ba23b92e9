import { ZERO } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";
import { MAX } from "./max.js";

export const POS: Atom = {
  name: "pos",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  value: ([x]) => Math.max(x, 0),
  lower: ([x], builder) => MAX.lower([x, ZERO], builder),
};

export const pos: FunctionDefinition = {
  name: "pos",
  usage: "pos(v)",
  help: "max(v, 0), entry by entry.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(POS, args, site),
};
