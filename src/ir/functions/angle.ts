import { mapData } from "../values/entrywise.js";
import { dataOf } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

export const angle: FunctionDefinition = {
  name: "angle",
  usage: "angle(z)",
  help: "The phase of each entry in radians, above −π and up to π.",
  group: "On data only",
  curvature: "data",
  arity: [1, 1],
  shape: "entrywise",
  apply: ([operand], { span }) =>
    mapData(dataOf(operand, "the argument of angle"), (entry) => (entry < 0 ? Math.PI : 0), span),
};
