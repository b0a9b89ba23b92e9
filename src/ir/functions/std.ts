import { mathjs } from "./mathjs.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { constant } from "../affine.js";
import { dataOf } from "../values/value.js";
import { reduceAlong, type FunctionDefinition } from "./definition.js";

export const std: FunctionDefinition = {
  name: "std",
  usage: "std(v), std(A, axis)",
  help: "The sample standard deviation, with the divisor n − 1; with axis 1 of each column, with 2 of each row.",
  group: "On data only",
  curvature: "data",
  arity: [1, 2],
  shape: "other",
  apply(args, { span }) {
    dataOf(args[0], "the argument of std");
    return reduceAlong(args, (entries) => {
      if (entries.length < 2) fail("bad-argument", span, "std needs at least two numbers");
      return constant(mathjs().std(entries.map((entry) => entry.constant)));
    });
  },
};
