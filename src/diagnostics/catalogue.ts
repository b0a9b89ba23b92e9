import { DATA_CODES } from "./codes/data.js";
import { FILES_CODES } from "./codes/files.js";
import { MODEL_CODES } from "./codes/model.js";
import { REWRITE_CODES } from "./codes/rewrites.js";
import { SOLVE_CODES } from "./codes/solve.js";
import { SYNTAX_CODES } from "./codes/syntax.js";
import { USAGE_CODES } from "./codes/usage.js";

/** Every diagnostic code with its meaning. Programs match on codes, so one is never renamed. */
export const CATALOGUE = {
  ...SYNTAX_CODES,
  ...MODEL_CODES,
  ...DATA_CODES,
  ...FILES_CODES,
  ...SOLVE_CODES,
  ...REWRITE_CODES,
  ...USAGE_CODES,
} as const;

export type Code = keyof typeof CATALOGUE;
