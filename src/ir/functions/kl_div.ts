import { addValues } from "../values/entrywise.js";
import type { FunctionDefinition } from "./definition.js";
import { relEntropy } from "./rel_entropy.js";

export const klDiv: FunctionDefinition = {
  name: "kl_div",
  usage: "kl_div(p, q)",
  help: "p log(p/q) − p + q, entry by entry.",
  group: "Exponential",
  curvature: "convex",
  arity: [2, 2],
  shape: "entrywise",
  apply(args, site) {
    const { terms, span } = site;
    return addValues([{ value: relEntropy.apply(args, site), span }, ...args], [1, -1, 1], terms, span);
  },
};
