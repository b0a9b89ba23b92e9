import type { FunctionDefinition } from "./definition.js";
import { entrywiseOnData } from "./on-data.js";

export const sin: FunctionDefinition = entrywiseOnData("sin", "The sine of each entry, in radians.", Math.sin);
