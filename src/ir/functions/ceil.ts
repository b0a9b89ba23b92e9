import type { FunctionDefinition } from "./definition.js";
import { entrywiseOnData, snappedToWhole } from "./on-data.js";

export const ceil: FunctionDefinition = entrywiseOnData(
  "ceil",
  "Each entry, rounded up. One within rounding error of a whole number is that number.",
  (entry) => Math.ceil(snappedToWhole(entry)) + 0,
);
