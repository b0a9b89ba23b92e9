import { entriesOf, fromEntries, transposeValue, vectorShape } from "../values/value.js";
import type { FunctionDefinition } from "./definition.js";

export const vec: FunctionDefinition = {
  name: "vec",
  usage: "vec(A)",
  help: "The columns of a matrix, one below the other.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 1],
  shape: "other",
  apply([{ value, span }]) {
    const entries = entriesOf(transposeValue(value), span);
    return fromEntries(vectorShape(entries.length), entries);
  },
};
