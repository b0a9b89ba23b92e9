import { constant } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";

export const SQRT: Atom = {
  name: "sqrt",
  curvature: "concave",
  exponent: 0.5,
  isSquareRoot: true,
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  needsNonnegative: () => true,
  value: ([x]) => Math.sqrt(x),
  lower([x], builder) {
    const root = builder.variable();
    builder.rotated(x, constant(0.5), [root]);
    return root;
  },
};

export const sqrt: FunctionDefinition = {
  name: "sqrt",
  usage: "sqrt(v)",
  help: "The square root of each entry. Of a convex quadratic that is never negative, it is a norm and so convex.",
  group: "Quadratic and norms",
  curvature: "concave",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(SQRT, args, site),
};
