import { mapData, scaleValue } from "../values/entrywise.js";
import { isSymbolic } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { log } from "./log.js";

export const log2: FunctionDefinition = {
  name: "log2",
  usage: "log2(v)",
  help: "The logarithm of each entry to the base 2.",
  group: "Exponential",
  curvature: "concave",
  arity: [1, 1],
  shape: "entrywise",
  apply: ([{ value, span }], site) =>
    isSymbolic(value)
      ? scaleValue(log.apply([{ value, span }], site), 1 / Math.LN2, site.span)
      : mapData(value, Math.log2, site.span),
};
