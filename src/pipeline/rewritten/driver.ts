import type { LoweringOptions } from "../../canon/convexity.js";
import { keepingPositive } from "../../canon/rewrites/dinkelbach.js";
import type { Answer } from "../../canon/rewrites/rewrite.js";
import type { Rewriting } from "../../canon/rewrites/rewriting.js";
import { fail } from "../../diagnostics/diagnostic.js";
import type { Model } from "../../ir/model.js";
import type { Result, SolveOptions } from "../../types.js";
import type { Clock } from "../clock.js";
import { spanOfModel } from "../failure.js";
import { DEFAULT_TOLERANCE } from "../solver.js";
import { edgesOf } from "./as-written.js";
import { conflictInText } from "./conflict.js";
import { InnerSolves, type Found, type Solve } from "./inner.js";
import { RatioSolve } from "./ratio.js";
import { Reporter, type Accuracy } from "./report.js";

const DEFAULT_GAP = 1e-4;
/** An answer that fails as written is sought once more, this much more closely. */
const CLOSER: Accuracy = { tolerance: 1e-3, gap: 0.03 };
/** The steps from the edge of a domain that are tried, as shares of the tolerance and of the way to a point inside. */
const STEPS_INSIDE = [1e-2, 1e-4];

/** Solves the rewritten model and carries the answer back. */
class RewrittenSolve {
  /** The convex model, or the one whose objective stands for the ratios. */
  private readonly last: Model;

  constructor(
    private readonly rewriting: Rewriting,
    private readonly reporter: Reporter,
    private readonly solves: InnerSolves,
    private readonly clock: Clock,
  ) {
    this.last = rewriting.steps[rewriting.steps.length - 1].model;
  }

  /** Also tells whether only the check on the text has failed. */
  async run(accuracy: Accuracy): Promise<[Result, isNearMiss: boolean]> {
    const { reporter, last } = this;
    const found = await this.find(accuracy);
    const { result, answer, limit } = found;
    if (limit !== undefined) return [reporter.atLimit(result, limit), false];
    if (result.status === "unbounded")
      return [reporter.atLimit(result, last.objective?.sense === "minimize" ? -Infinity : Infinity), false];
    if (result.status === "infeasible") return [this.infeasible(found), false];
    if (!answer) return [reporter.withoutPoint(result, result.status), false];
    const point = this.back(answer);
    const checked = reporter.atPoint(result, point);
    if (result.status !== "optimal" || checked.status === "optimal") return [checked, false];
    const isOnEdge = checked.diagnostics.at(-1)?.code === "not-attained";
    return [(isOnEdge && (await this.stepInside(result, point, checked, accuracy))) || checked, !isOnEdge];
  }

  private back(answer: Answer): Answer {
    return this.rewriting.steps.reduceRight((point, step) => step.back(point), answer);
  }

  private find(accuracy: Accuracy): Promise<Found> {
    const { rewriting, reporter, solves, clock } = this;
    const keep = ({ result, answer }: Found): void =>
      answer && clock.keep(() => reporter.atPoint(result, this.back(answer)));
    if (rewriting.ratio) return new RatioSolve(rewriting.text, rewriting.ratio, solves, accuracy, keep).run();
    return solves.run(this.last, accuracy, { keep, outer: reporter.outer });
  }

  /**
   * A ratio that was multiplied out admits a divisor of 0, where the text has no value. If some feasible point has it
   * positive, so has every point on the way there, and the first of those are optimal within the tolerance.
   */
  private async stepInside(
    inner: Result,
    { x, duals }: Answer,
    onEdge: Result,
    { tolerance }: Accuracy,
  ): Promise<Result | undefined> {
    const { text, geometric } = this.rewriting;
    const edges = edgesOf(text, x);
    if (geometric || edges.length === 0 || inner.solver.nodes !== undefined) return undefined;
    const { answer } = await this.solves.run(keepingPositive(this.last, edges, spanOfModel(text)), { conflict: false });
    if (!answer || !(answer.x[text.size] > tolerance)) return undefined;
    for (const share of STEPS_INSIDE) {
      const moved = x.map((entry, j) => entry + share * tolerance * (answer.x[j] - entry));
      const result = this.reporter.atPoint(inner, { x: moved, duals });
      if (result.status === "optimal") return { ...result, diagnostics: onEdge.diagnostics };
    }
    return undefined;
  }

  private infeasible({ result, culprits }: Found): Result {
    const { text, geometric } = this.rewriting;
    if (geometric?.assumesGain) {
      const message =
        "no point at which the objective is positive meets the constraints, so the optimum lies at 0 if there is one";
      const hint =
        "a geometric program is solved over positive variables; give them positive lower bounds to see which constraints conflict";
      fail("not-convex", spanOfModel(text), message, hint);
    }
    const plain = this.reporter.withoutPoint(result, "infeasible");
    if (!culprits || !result.conflictDetails) return plain;
    const members = conflictInText(this.rewriting, culprits);
    return {
      ...plain,
      conflict: members.map(({ name }) => name),
      conflictDetails: { ...result.conflictDetails, members },
    };
  }
}

export async function solveRewritten(
  rewriting: Rewriting,
  lowering: LoweringOptions,
  solveConvex: Solve,
  options: SolveOptions,
  clock: Clock,
): Promise<Result> {
  const { tolerance = DEFAULT_TOLERANCE, gap = DEFAULT_GAP } = options;
  const solves = new InnerSolves(solveConvex, options, clock);
  const solve = new RewrittenSolve(rewriting, new Reporter(rewriting, lowering, { tolerance, gap }), solves, clock);
  const [first, isNearMiss] = await solve.run({ tolerance, gap });
  const [second] =
    isNearMiss && !clock.isOver()
      ? await solve.run({ tolerance: CLOSER.tolerance * tolerance, gap: CLOSER.gap * gap })
      : [];
  const result = second?.status === "optimal" ? second : first;
  const { iterations, nodes } = solves;
  return {
    ...result,
    solver: {
      ...result.solver,
      iterations,
      seconds: clock.seconds,
      ...(result.solver.nodes !== undefined && { nodes }),
    },
  };
}
