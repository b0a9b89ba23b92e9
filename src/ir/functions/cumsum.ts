import { add, countEntries, withConstant, ZERO } from "../affine.js";
import { Sums } from "../rounding.js";
import { transformAlong, type FunctionDefinition } from "./definition.js";

export const cumsum: FunctionDefinition = {
  name: "cumsum",
  usage: "cumsum(v), cumsum(A, axis)",
  help: "Running totals, down each column unless the axis is 2.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 2],
  shape: "entrywise",
  apply: (args, { terms, span }) =>
    transformAlong(args, (entries) => {
      terms.spend((countEntries(entries) * entries.length) / 2, span);
      let sofar = ZERO;
      const constants = new Sums(1);
      return entries.map((entry) => {
        constants.add(0, entry.constant);
        sofar = add(sofar, withConstant(entry, 0));
        return withConstant(sofar, constants.value(0));
      });
    }),
};
