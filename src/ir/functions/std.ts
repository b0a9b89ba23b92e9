import { constant, isConstant, scale } from "../affine.js";
import { reduceAlong, type FunctionDefinition } from "./definition.js";
import { mathjs } from "./mathjs.js";
import { EUCLIDEAN_NORM } from "./p-norm.js";
import { deviations } from "./variance.js";

export const std: FunctionDefinition = {
  name: "std",
  usage: "std(v), std(A, axis)",
  help: "The sample standard deviation, with the divisor n − 1; with axis 1 of each column, with 2 of each row.",
  group: "Quadratic and norms",
  curvature: "convex",
  arity: [1, 2],
  shape: "reduction",
  apply: (args, site) =>
    reduceAlong(args, (entries) => {
      if (entries.length > 1 && entries.every(isConstant))
        return constant(mathjs().std(entries.map((entry) => entry.constant)));
      const norm = site.terms.atom(EUCLIDEAN_NORM, deviations(entries, "std", site), site.span);
      return scale(norm, 1 / Math.sqrt(entries.length - 1));
    }),
};
