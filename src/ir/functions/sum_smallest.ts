import type { FunctionDefinition } from "./definition.js";
import { sumExtremes } from "./sum_largest.js";

export const sumSmallest: FunctionDefinition = {
  name: "sum_smallest",
  usage: "sum_smallest(v, k)",
  help: "The total of the k smallest entries; a fraction of k takes that share of the next.",
  group: "Piecewise linear",
  curvature: "concave",
  arity: [2, 2],
  shape: "scalar",
  apply: (args, site) => sumExtremes("sum_smallest", -1, args, site),
};
