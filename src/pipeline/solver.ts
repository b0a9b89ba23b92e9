import { Factorizer } from "../canon/reduction/1-factor.js";
import { Relowering } from "../canon/relower/relowering.js";
import { warning } from "../diagnostics/diagnostic.js";
import type { Model } from "../ir/model.js";
import { trimHeap } from "../linalg/heap.js";
import type { Result, SolveOptions } from "../types.js";
import type { EngineCaches } from "./plan.js";
import type { Clock } from "./clock.js";
import { findConflict } from "./conflict.js";
import { spanOfModel } from "./failure.js";
import type { Candidate } from "./judge.js";
import { buildResult } from "./result.js";
import { solveModel } from "./solve-model.js";

export const DEFAULT_TOLERANCE = 1e-6;
export const CONFLICT_SECONDS = 3;

/** Solves one model again and again. Whatever it reuses is compared with the new numbers first, or is only a starting point. */
export class Solver {
  private factorizer?: Factorizer;
  private readonly caches: EngineCaches = { interior: {}, polish: {} };
  private readonly relowering: Relowering = new Relowering();
  private previous?: Candidate;

  nextFactorizer(): Factorizer {
    return (this.factorizer = new Factorizer(this.factorizer));
  }

  async solve(model: Model, options: SolveOptions, clock: Clock): Promise<Result> {
    const { solver = "auto", reduction = "auto", tolerance = DEFAULT_TOLERANCE, conflict = true } = options;
    const lowering = { factorizer: this.nextFactorizer() };
    const { caches, previous } = this;
    const plan = { solver, reduction, tolerance, clock, caches, previous };
    const { lowered, outcome } = await solveModel(model, lowering, plan, this.relowering);
    if (outcome.status === "optimal" && reduction === "auto") this.previous = outcome.best;
    trimHeap();
    const result = buildResult(model, lowered, outcome, {
      tolerance,
      seconds: clock.seconds,
      isCancelled: clock.isCancelled,
    });
    if (outcome.status !== "infeasible" || !conflict) return result;

    const seconds = conflict === true ? CONFLICT_SECONDS : conflict;
    return withConflict(
      result,
      model,
      await findConflict(model, lowered, outcome.certificate, { lowering, tolerance, clock, seconds }),
    );
  }
}

export function withConflict(result: Result, model: Model, details: NonNullable<Result["conflictDetails"]>): Result {
  if (!details.isMinimal) {
    const message =
      "these constraints cannot hold together, but the search ended before it had shown that each is needed";
    result.diagnostics.push(
      warning(
        "conflict-not-minimal",
        spanOfModel(model),
        message,
        "give the search more seconds with the conflict option",
      ),
    );
  }
  return { ...result, conflict: details.members.map(({ name }) => name), conflictDetails: details };
}
