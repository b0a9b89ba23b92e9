import { add, countEntries, ZERO } from "../affine.js";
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
      return entries.map((entry) => (sofar = add(sofar, entry)));
    }),
};
