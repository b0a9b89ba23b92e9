import { scale } from "../affine.js";
import type { Atom } from "../atom.js";
import type { FunctionDefinition } from "./definition.js";
import { extremum, MAX } from "./max.js";

export const MIN: Atom = {
  name: "min",
  curvature: "concave",
  sign: (args) => ({
    nonnegative: args.every((arg) => arg.nonnegative),
    nonpositive: args.some((arg) => arg.nonpositive),
  }),
  monotonicity: () => "increasing",
  value: (args) => args.reduce((a, b) => Math.min(a, b), Infinity),
  lower: (args, builder) =>
    scale(
      MAX.lower(
        args.map((arg) => scale(arg, -1)),
        builder,
      ),
      -1,
    ),
};

export const min: FunctionDefinition = {
  name: "min",
  usage: "min(v), min(a, b, …), min(… for i in 1..n)",
  help: "The smallest entry of one argument; of several, the smallest at each place.",
  group: "Piecewise linear",
  curvature: "concave",
  arity: [1, Infinity],
  shape: "reduction",
  apply: (args, site) => extremum(MIN, args, args.length === 1, site),
  applyOverClause: (values, site) => extremum(MIN, values, false, site),
};
