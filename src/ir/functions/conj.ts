import type { FunctionDefinition } from "./definition.js";

export const conj: FunctionDefinition = {
  name: "conj",
  usage: "conj(z)",
  help: "The complex conjugate of each entry.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 1],
  shape: "entrywise",
  apply: ([{ value }]) => value,
};
