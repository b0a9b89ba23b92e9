import type { LoweringOptions } from "../../canon/convexity.js";
import { isCurable, rewrite } from "../../canon/rewrites/rewriting.js";
import type { Model } from "../../ir/model.js";
import type { Result, SolveOptions } from "../../types.js";
import type { Clock } from "../clock.js";
import type { Solve } from "./inner.js";

/** Solves a model as it stands, and only if that is refused for its curvature, in another spelling. */
export async function solveInAnySpelling(
  text: Model,
  options: SolveOptions,
  clock: Clock,
  solve: Solve,
  lowering: () => LoweringOptions,
): Promise<Result> {
  try {
    return await solve(text, options, clock);
  } catch (fault) {
    if (options.reduction === "textbook" || !isCurable(fault)) throw fault;
    const own = lowering();
    const rewriting = rewrite(text, own, fault);
    return (await import("./driver.js")).solveRewritten(rewriting, own, solve, options, clock);
  }
}
