import type { FunctionDefinition } from "./definition.js";
import { entrywiseOnData } from "./on-data.js";

export const round: FunctionDefinition = entrywiseOnData(
  "round",
  "The whole number nearest to each entry; a half goes away from zero.",
  (entry) => Math.sign(entry) * Math.round(Math.abs(entry)) + 0,
);
