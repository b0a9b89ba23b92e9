import { shift } from "../affine.js";
import { mapData, mapEntries } from "../values/entrywise.js";
import { isSymbolic } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";
import { log } from "./log.js";

export const log1p: FunctionDefinition = {
  name: "log1p",
  usage: "log1p(v)",
  help: "log(1 + v), entry by entry.",
  group: "Exponential",
  curvature: "concave",
  arity: [1, 1],
  shape: "entrywise",
  apply([operand], site) {
    if (!isSymbolic(operand.value)) return mapData(operand.value, Math.log1p, site.span);
    return log.apply([{ ...operand, value: mapEntries([operand], ([entry]) => shift(entry, 1)) }], site);
  },
};
