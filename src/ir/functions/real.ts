import type { FunctionDefinition } from "./definition.js";

export const real: FunctionDefinition = {
  name: "real",
  usage: "real(z)",
  help: "The real part of each entry.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 1],
  shape: "entrywise",
  apply: ([{ value }]) => value,
};
