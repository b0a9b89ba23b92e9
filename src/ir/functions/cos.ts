import type { FunctionDefinition } from "./definition.js";
import { entrywiseOnData } from "./on-data.js";

export const cos: FunctionDefinition = entrywiseOnData("cos", "The cosine of each entry, in radians.", Math.cos);
