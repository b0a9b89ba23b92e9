import { mapData, scaleValue } from "../values/entrywise.js";
import { isSymbolic } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { log } from "./log.js";

export const log10: FunctionDefinition = {
  name: "log10",
  usage: "log10(v)",
  help: "The logarithm of each entry to the base 10.",
  group: "Exponential",
  curvature: "concave",
  arity: [1, 1],
  shape: "entrywise",
  apply: ([{ value, span }], site) =>
    isSymbolic(value)
      ? scaleValue(log.apply([{ value, span }], site), 1 / Math.LN10, site.span)
      : mapData(value, Math.log10, site.span),
};
