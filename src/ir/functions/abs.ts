import { scale } from "../affine.js";
import { awayFromZero, NONNEGATIVE, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";
import { MAX } from "./max.js";

export const ABS: Atom = {
  name: "abs",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([x]) => Math.abs(x),
  lower: ([x], builder) => MAX.lower([x, scale(x, -1)], builder),
};

export const abs: FunctionDefinition = {
  name: "abs",
  usage: "abs(v)",
  help: "The size of each entry.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(ABS, args, site),
};
