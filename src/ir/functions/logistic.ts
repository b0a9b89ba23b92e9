import { ZERO } from "../affine.js";
import { NONNEGATIVE, type Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";
import { LOG_SUM_EXP } from "./log_sum_exp.js";

const LOGISTIC: Atom = {
  name: "logistic",
  curvature: "convex",
  sign: () => NONNEGATIVE,
  monotonicity: () => "increasing",
  value: ([u]) => LOG_SUM_EXP.value([0, u]),
  lower: ([u], builder) => LOG_SUM_EXP.lower([ZERO, u], builder),
};

export const logistic: FunctionDefinition = {
  name: "logistic",
  usage: "logistic(u)",
  help: "log(1 + exp(u)), entry by entry.",
  group: "Exponential",
  curvature: "convex",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(LOGISTIC, args, site),
};
