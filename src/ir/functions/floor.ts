import type { FunctionDefinition } from "./definition.js";
import { entrywiseOnData, snappedToWhole } from "./on-data.js";

export const floor: FunctionDefinition = entrywiseOnData(
  "floor",
  "Each entry, rounded down. One within rounding error of a whole number is that number.",
  (entry) => Math.floor(snappedToWhole(entry)),
);
