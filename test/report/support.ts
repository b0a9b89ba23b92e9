import pc from "picocolors";
import type { Result } from "../../src/index.js";

export const PLAIN = pc.createColors(false);

/** An optimal result with the given fields. */
export function resultWith(fields: Partial<Result>): Result {
  const solver = { name: "ipm", iterations: 7, seconds: 0.01234 } as const;
  return { status: "optimal", variables: {}, constraints: {}, expressions: {}, solver, diagnostics: [], ...fields };
}
