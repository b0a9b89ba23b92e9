import type { LoweringOptions } from "../canon/convexity.js";
import { warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { isLinear } from "../ir/affine.js";
import type { Model } from "../ir/model.js";
import { largestSize, scaled } from "../linalg/vector.js";
import { Clock } from "../pipeline/clock.js";
import { buildResult, valuesAt } from "../pipeline/result.js";
import { refuseForHighs, solveModel } from "../pipeline/solve-model.js";
import { CONFLICT_SECONDS, DEFAULT_TOLERANCE, withConflict, type Solver } from "../pipeline/solver.js";
import { sidePlan } from "../pipeline/strategy.js";
import type { Result, SolveOptions, Start } from "../types.js";
import { holdsAt } from "./as-written.js";
import { copyBox } from "./box.js";
import { countsOf } from "./choices/counts.js";
import { asBounds } from "./choices/switches.js";
import { findConflictBy, mixedProver } from "./conflict.js";
import { findPoint, optimize } from "./optimize.js";
import { latticeOf } from "./conic/problem.js";
import { offerPoint, type Effort } from "./conic/subproblem.js";
import { Incumbent } from "./incumbent.js";
import { toMixed, type Mixed } from "./mixed.js";
import { plainAnswer, searchResult, type Answer, type Summary } from "./result.js";
import { startingPoint } from "./start.js";

/** The nodes that may be spent on completing a start, and the seconds on the duals of a search that was stopped. */
const START_NODES = 200;
const GRACE = 0.2;

/** Gives each variable that a row fixes exactly its value. */
function snap({ constraints }: Model, x: Float64Array): Float64Array {
  for (const item of constraints) {
    for (const row of item.kind === "comparison" ? item.rows : []) {
      const bounds = row.lower === row.upper ? asBounds(row) : undefined;
      if (bounds && row.body.weights[0] === 1) x[bounds.column] = bounds.lower;
    }
  }
  return x;
}

class MixedSolve {
  private readonly mixed: Mixed;
  private readonly incumbent: Incumbent;
  private readonly effort: Effort;
  private readonly warnings: Diagnostic[];

  constructor(
    private readonly model: Model,
    private readonly lowering: LoweringOptions,
    private readonly options: SolveOptions,
    private readonly clock: Clock,
  ) {
    this.mixed = toMixed(model, lowering);
    this.incumbent = new Incumbent(options.gap, latticeOf(this.mixed.problem.cost, this.mixed.problem.isInteger));
    this.incumbent.onChange = () => clock.keep(() => this.standby());
    this.effort = { clock, tolerance: options.tolerance ?? DEFAULT_TOLERANCE, iterations: 0, nodes: 0 };
    this.warnings = [...this.mixed.lowered.warnings];
  }

  async run(): Promise<Result> {
    const { model, incumbent, effort, mixed } = this;
    const { solver = "auto", start } = this.options;
    if (solver === "highs" && mixed.problem.cones.length > 0) refuseForHighs(model);
    if (start) await this.begin(start);
    const mayUseHighs = solver === "auto" || solver === "highs";
    const found = await optimize(mixed.problem, { incumbent, effort, sign: mixed.lowered.sign, mayUseHighs });
    const { answer, ray: direction = found.ray && this.directionOf(found.ray) } = incumbent.x
      ? await this.polish(incumbent.x)
      : {};
    const result = searchResult(model, answer, this.summarize(direction ? { ...found, bound: -Infinity } : found));
    if (!direction || !answer) return result;
    const ray = valuesAt(model, scaled(direction, 1 / largestSize(direction))).variables;
    const diagnostics = [...model.warnings, ...this.warnings];
    const { labels } = answer;
    return {
      status: "unbounded",
      variables: {},
      constraints: {},
      expressions: {},
      ...(labels && { labels }),
      ray,
      solver: result.solver,
      diagnostics,
    };
  }

  private directionOf(ray: Float64Array): Float64Array {
    const [from, to] = [this.mixed.back(new Float64Array(ray.length)), this.mixed.back(ray)];
    return to.slice(0, this.model.size).map((entry, j) => entry - from[j]);
  }

  private summarize(found: Pick<Summary, "bound" | "ending" | "solver">): Summary {
    const { effort, incumbent, clock, warnings } = this;
    return { ...found, nodes: effort.nodes, iterations: effort.iterations, incumbent, clock, warnings };
  }

  /** Fixes the whole numbers that the start gives, and searches briefly for the rest. */
  private async begin(start: Start): Promise<void> {
    const { problem, expansion, places } = this.mixed;
    const whole = expansion.complete(startingPoint(this.model, start));
    const box = copyBox(problem.box);
    const given = expansion.integers.filter((j) => !Number.isNaN(whole[j]));
    for (const j of given) {
      box.lower[places[j]] = Math.max(box.lower[places[j]], whole[j]);
      box.upper[places[j]] = Math.min(box.upper[places[j]], whole[j]);
    }
    const { x } = given.length > 0 ? await findPoint({ ...problem, box }, this.effort, START_NODES) : {};
    if (x) return offerPoint(problem, x, this.incumbent);
    const message =
      given.length > 0
        ? "no feasible point was found with the whole numbers and choices of the start"
        : "the start decides no whole number or choice";
    this.warnings.push(warning("start-ignored", NOWHERE, `${message}, so the search begins without it`));
  }

  /** The model with the choices of a point made, and that point in its columns. */
  private fixed(point: Float64Array): [Model, Float64Array] {
    const x = this.mixed.back(point);
    const model = this.mixed.expansion.fix(x);
    return [model, snap(model, x.slice(0, model.size))];
  }

  /** What a solve that is ended from outside still returns. */
  private standby(): Result {
    const answer = plainAnswer(...this.fixed(this.incumbent.x as Float64Array));
    return searchResult(this.model, answer, this.summarize({ bound: -Infinity, ending: "clock", solver: "search" }));
  }

  /** Solves the model as written with its choices made. That checks the point, polishes it and gives the duals. */
  private async polish(point: Float64Array): Promise<{ answer?: Answer; ray?: Float64Array }> {
    const { effort, clock, options } = this;
    const [model, x] = this.fixed(point);
    const own = clock.remaining < GRACE || clock.isCancelled ? new Clock({ timeLimit: GRACE }) : clock.within(Infinity);
    const plan = {
      ...sidePlan(effort.tolerance, own, false),
      ...(options.solver === "scs" && { solver: options.solver }),
    };
    const { lowered, outcome } = await solveModel(model, this.lowering, plan);
    effort.iterations += outcome.iterations;
    const plain = { answer: plainAnswer(model, x) };
    if (outcome.status === "unbounded") return { ...plain, ray: outcome.certificate.slice(0, model.size) };
    if (outcome.status !== "optimal") return plain;
    const polished = outcome.best.verdict.point.x;
    const before = polished.slice();
    // Only a move that is more than rounding can undo the check.
    if (snap(model, polished).some((entry, j) => entry !== before[j]) && !holdsAt(model, polished)) return plain;
    return {
      answer: buildResult(model, lowered, outcome, { tolerance: effort.tolerance, seconds: 0, isCancelled: false }),
    };
  }
}

/** Solves a model that has whole numbers, choices or counts. */
export async function solveMixed(model: Model, options: SolveOptions, clock: Clock, solver: Solver): Promise<Result> {
  const lowering = { factorizer: solver.nextFactorizer() };
  const result = await new MixedSolve(model, lowering, options, clock).run();
  const { conflict = true, tolerance = DEFAULT_TOLERANCE } = options;
  if (result.status !== "infeasible" || !conflict) return result;
  const seconds = conflict === true ? CONFLICT_SECONDS : conflict;
  // If the convex constraints conflict by themselves, a certificate says which, and how far each would have to move.
  if (countsOf(model).length === 0) {
    const objective = model.objective && !isLinear(model.objective.value) ? model.objective : undefined;
    const convex = await solver.solve(
      { ...model, objective, discrete: undefined },
      { conflict, tolerance },
      clock.within(seconds),
    );
    if (convex.conflictDetails) return withConflict(result, model, convex.conflictDetails);
  }
  return withConflict(result, model, await findConflictBy(mixedProver(lowering, tolerance), model, clock, seconds));
}
