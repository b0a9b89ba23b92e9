import { slackAt, type ConeProgram, type Point } from "../canon/program.js";
import { sameCones } from "../cones/product.js";
import { equilibrate, rebalance } from "../presolve/equilibrate.js";
import { feasibilityProgram, recessionProgram, supportProgram } from "./side-programs.js";
import { identityScaling, type Scaling } from "../presolve/scaling.js";
import { findEllipsoid } from "../canon/reduction/3-change-of-variables.js";
import { sameMatrix } from "../linalg/algebra.js";
import type { Written } from "../verify/as-written.js";
import type { Optimality } from "../verify/optimality.js";
import { Attempts, type Ending, type EngineCaches } from "./attempts.js";
import type { Clock } from "./clock.js";
import { clearedDual, Judge, type Candidate, type Engine } from "./judge.js";
import { firstStages, reduce, unitFreeScaling, withScaling, type Reduced, type Stages } from "./stages.js";

export interface Plan {
  readonly solver: "auto" | Engine;
  readonly reduction: "auto" | "textbook";
  readonly tolerance: number;
  readonly clock: Clock;
  readonly caches: EngineCaches;
  /** The answer to the last problem of the same model. */
  readonly previous?: Candidate;
  readonly asWritten?: (optimality: Optimality) => Written;
  /** Only the status matters, so a point that passes is not polished, and a hard problem is given up early. */
  readonly isProbe?: boolean;
}

/** For a program that serves another solve, whose caches and last solution it leaves alone. */
export function sidePlan(tolerance: number, clock: Clock, isProbe: boolean): Plan {
  return { solver: "ipm", reduction: "auto", tolerance, clock, caches: { interior: {}, polish: {} }, isProbe };
}

/** Every claim in it has been checked against the program. */
export type Outcome = { readonly engine: Engine; readonly iterations: number; readonly isWarm?: boolean } & (
  | { readonly status: "optimal"; readonly best: Candidate; readonly isSettled: boolean }
  | { readonly status: "infeasible" | "unbounded"; readonly certificate: Float64Array }
  | { readonly status: "inaccurate" | "stopped"; readonly best?: Candidate }
);

/** Iterations for SCS when the other engine stands behind it, and for each scaling when it is on its own. */
const SCS_TRIAL = 400;
const SCS_BUDGETS = [3000, 10_000, 100_000];
const REBALANCINGS = 3;
const TINY = 16;
const SUPPORT_LEVEL = 1e-7;
/** How many more attempts are made after a point has passed the check, but only just. */
const SECOND_OPINIONS = 1;

/**
 * SCS is as fast as the interior-point method where its steps are well conditioned: one ellipsoid over all the
 * variables, either turned into a ball by the change of variables or tiny.
 */
function chooseEngine({ steps: { program }, change }: Reduced): Engine {
  const { curved } = program.cones;
  if (curved.length !== 1 || !curved[0].family.isQuadratic || program.P.values.length > 0) return "ipm";
  const size = program.c.length;
  return (change || size < TINY) && findEllipsoid(program)?.columns.length === size ? "scs" : "ipm";
}

function sameSizes(a: ConeProgram, b: ConeProgram): boolean {
  return a.c.length === b.c.length && sameCones(a.cones, b.cones);
}

/** Tries engines and scalings in turn until a claim passes its check, time runs out, or nothing is left to try. */
class Search {
  private readonly judge: Judge;
  private readonly attempts: Attempts;
  private engine: Engine = "ipm";
  private guess?: Ending["guess"];
  private isWarm: boolean = false;
  private afterPassing: number = 0;

  constructor(
    private readonly program: ConeProgram,
    private readonly plan: Plan,
  ) {
    this.judge = new Judge(program, plan.tolerance, plan.asWritten);
    this.attempts = new Attempts(this.judge, plan.clock, plan.caches, !plan.isProbe);
  }

  private get isDone(): boolean {
    const { judge, plan, afterPassing } = this;
    return judge.isSettled || plan.clock.isOver() || (judge.isOptimal && afterPassing >= SECOND_OPINIONS);
  }

  async run(): Promise<Outcome> {
    const { plan, program } = this;
    if (plan.reduction === "textbook") await this.solve(firstStages(program, "textbook"), false);
    else {
      const reduced = reduce(program, "auto");
      this.startFromPrevious(reduced);
      if (!this.isDone) await this.solve(withScaling(reduced, unitFreeScaling(reduced)), true);
      if (!this.isDone && !plan.isProbe) await this.fallBack(reduced);
    }
    return this.conclude();
  }

  /** After a small change in the data, Newton steps from the last solution reach the new one without an engine. */
  private startFromPrevious(reduced: Reduced): void {
    const { previous, solver, clock } = this.plan;
    const { program } = reduced.steps;
    if (!previous || clock.isOver() || !sameSizes(previous.stages.steps.program, program)) return;
    if (solver !== "auto" && solver !== previous.engine) return;
    const before = previous.stages.steps.program;
    const isNear = sameMatrix(before.rows, program.rows) && sameMatrix(before.P, program.P);
    const stages = withScaling(reduced, isNear ? previous.stages.scaled.scaling : unitFreeScaling(reduced));
    const { x, y } = stages.scaled.forward(previous.stages.scaled.back(previous.scaled, 1));
    const trial = new Judge(this.program, this.plan.tolerance, this.plan.asWritten);
    const steps = new Attempts(trial, clock, this.plan.caches, true).polish(
      stages,
      { x, y, s: slackAt(stages.scaled.program, x) },
      previous.engine,
      2,
    );
    // An older scaling is trusted only with an answer that is exact to near rounding.
    if (!trial.best || trial.best.verdict.strict > Math.min(this.plan.tolerance, 1e-10)) return;
    this.judge.best = trial.best;
    this.attempts.iterations += steps;
    this.isWarm = true;
  }

  private async solve(first: Stages, mayRescale: boolean): Promise<void> {
    const { solver } = this.plan;
    if (this.isDone) return;
    if (solver === "scs") await this.insistOnScs(first, mayRescale);
    else if (solver === "auto" && !this.plan.isProbe && chooseEngine(first) === "scs")
      await this.useScs(first, SCS_TRIAL);
    // SCS gives no certificate, so its guess that there is no optimum is tried by the engine that does.
    if (solver === "scs" && !this.guess) return;
    let stages: Stages | undefined = first;
    for (let round = 0; stages && !this.isDone; round++) {
      this.engine = "ipm";
      if (this.judge.isOptimal) this.afterPassing += 1;
      const { point, guess, almostCertificate } = await this.attempts.interior(stages);
      this.guess = guess;
      if (almostCertificate && !this.isDone) await this.seekCertificate(stages, almostCertificate);
      if (guess === "unbounded" && !this.isDone) await this.seekRay();
      stages =
        mayRescale && point && round < (this.plan.isProbe ? 1 : REBALANCINGS) && !this.isDone
          ? rebalanced(stages, point)
          : undefined;
    }
  }

  private async useScs(stages: Stages, budget: number, start?: Point): Promise<Point | undefined> {
    this.engine = "scs";
    const { point, guess } = await this.attempts.scs(stages, budget, start);
    this.guess = guess;
    return point;
  }

  private async insistOnScs(first: Stages, mayRescale: boolean): Promise<void> {
    let [stages, start]: [Stages, Point?] = [first];
    for (const budget of SCS_BUDGETS) {
      start = await this.useScs(stages, budget, start);
      if (this.isDone || this.guess || !start) return;
      if (!mayRescale) continue;
      const unscaled = stages.scaled.back(start, 1);
      stages = rebalanced(stages, start);
      start = stages.scaled.forward(unscaled);
    }
  }

  /** Without the change of variables, then from the user's own units, and at last with SCS. */
  private async fallBack(first: Reduced): Promise<void> {
    const reduced = first.change ? reduce(this.program, "unchanged-variables") : first;
    const { program } = reduced.steps;
    const scalings: (() => Scaling)[] = [
      () => equilibrate(program, identityScaling(program)),
      () => identityScaling(program),
    ];
    if (first.change) scalings.unshift(() => unitFreeScaling(reduced));
    for (const scaling of this.plan.solver === "scs" && !this.guess ? [] : scalings) {
      if (!this.isDone) await this.solve(withScaling(reduced, scaling()), true);
    }
    const { best } = this.judge;
    if (!this.isDone && best && this.plan.solver === "auto" && !this.judge.isOptimal)
      await this.useScs(best.stages, SCS_BUDGETS[0], best.scaled);
  }

  /** A certificate that is only approached, as it can be with curved cones, is often exact on the rows that it really uses. */
  private async seekCertificate(stages: Stages, point: Point): Promise<void> {
    const { program, isKept } = supportProgram(stages.steps.program, clearedDual(stages, point, SUPPORT_LEVEL));
    if (sameMatrix(program.rows, stages.steps.program.rows)) return;
    const outcome = await this.side(program, true);
    if (outcome.status === "infeasible")
      this.judge.offerReducedCertificate(
        stages,
        outcome.certificate.map((entry, i) => entry * isKept[i]),
      );
  }

  private async seekRay(): Promise<void> {
    const { best } = (await this.side(recessionProgram(this.program), false)) as { best?: Candidate };
    if (best) this.judge.offerRay(best.stages, best.scaled);
  }

  private async side(program: ConeProgram, isProbe: boolean): Promise<Outcome> {
    const outcome = await solveProgram(program, sidePlan(this.plan.tolerance, this.plan.clock, isProbe));
    this.attempts.iterations += outcome.iterations;
    return outcome;
  }

  private async conclude(): Promise<Outcome> {
    const {
      judge: { best, infeasibility, ray, isOptimal, isSettled },
      plan: { clock },
      engine,
      isWarm,
    } = this;
    if (best && isOptimal)
      return { status: "optimal", best, isSettled, engine: best.engine, iterations: this.attempts.iterations, isWarm };
    if (infeasibility)
      return { status: "infeasible", certificate: infeasibility.vector, engine, iterations: this.attempts.iterations };
    // A direction of descent proves nothing unless there is a feasible point to start from.
    const start = ray && (await this.side(feasibilityProgram(this.program), false));
    const { iterations } = this.attempts;
    if (start?.status === "infeasible") return { ...start, iterations };
    if (ray && start?.status === "optimal") return { status: "unbounded", certificate: ray.vector, engine, iterations };
    return { status: clock.isOver() ? "stopped" : "inaccurate", best, engine: best?.engine ?? engine, iterations };
  }
}

function rebalanced(stages: Stages, point: Point): Stages {
  return withScaling(stages, rebalance(stages.steps.program, stages.scaled.scaling, stages.scaled.back(point, 1)));
}

export function solveProgram(program: ConeProgram, plan: Plan): Promise<Outcome> {
  return new Search(program, plan).run();
}
