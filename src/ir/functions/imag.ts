import { imaginaryPart } from "../complex/value.js";
import type { FunctionDefinition } from "./definition.js";

export const imag: FunctionDefinition = {
  name: "imag",
  usage: "imag(z)",
  help: "The imaginary part of each entry.",
  group: "Affine",
  curvature: "affine",
  arity: [1, 1],
  shape: "entrywise",
  apply: ([{ value }]) => imaginaryPart(value),
};
