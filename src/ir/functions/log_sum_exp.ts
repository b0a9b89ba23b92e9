import { total } from "../../linalg/vector.js";
import { combine, ONE, subtract } from "../affine.js";
import type { Atom } from "../atom.js";
import { nonEmptyEntries, reduceAlong, type FunctionDefinition } from "./definition.js";
import { MAX } from "./max.js";

export const LOG_SUM_EXP: Atom = {
  name: "log_sum_exp",
  curvature: "convex",
  sign: (args) => ({ nonnegative: args.some((arg) => arg.nonnegative), nonpositive: false }),
  monotonicity: () => "increasing",
  value(args) {
    const top = MAX.value(args);
    if (!Number.isFinite(top)) return top;
    const first = args.indexOf(top);
    return top + Math.log1p(total(args.map((arg, k) => (k === first ? 0 : Math.exp(arg - top)))));
  },
  // t ≥ log Σ exp(vᵢ) is Σ exp(vᵢ − t) ≤ 1.
  lower(args, builder) {
    const bound = builder.variable();
    const shares = args.map(() => builder.variable());
    args.forEach((arg, k) => builder.exponential(subtract(arg, bound), ONE, shares[k]));
    builder.nonnegative(subtract(ONE, combine(shares)));
    return bound;
  },
};

export const logSumExp: FunctionDefinition = {
  name: "log_sum_exp",
  usage: "log_sum_exp(v), log_sum_exp(A, axis)",
  help: "log(sum(exp(v))), a smooth maximum; with axis 1 of each column, with 2 of each row.",
  group: "Exponential",
  curvature: "convex",
  arity: [1, 2],
  shape: "reduction",
  apply(args, { terms, span }) {
    nonEmptyEntries(args[0]);
    return reduceAlong(args, (entries) => terms.atom(LOG_SUM_EXP, entries, span));
  },
};
