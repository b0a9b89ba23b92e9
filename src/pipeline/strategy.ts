import type { ConeProgram } from "../canon/program.js";
import { leaveFrame, plainFrame, separatedFrame, type Frame } from "../presolve/frame/frame.js";
import type { Separation } from "../presolve/frame/separation.js";
import { findHindrance } from "../verify/hidden-directions.js";
import { attemptsOf, settingOf, type Attempt, type Setting } from "./attempts.js";
import { audit } from "./audit.js";
import { Budget } from "./budget.js";
import { Engines, type Ending } from "./engines.js";
import { solveOnFaces } from "./faces.js";
import { FIRM, Judge, PASSES, type Candidate, type Claim, type Engine } from "./judge.js";
import { dependenceIn } from "./obstacles.js";
import { sidePlan, type Obstacle, type Outcome, type Plan } from "./plan.js";
import { findRunaway, mayRunAway } from "./runaway.js";
import { seekCertificate, seekFeasiblePoint, seekRay, type SideSolve } from "./side-solves.js";
import { firstStages, reduce, unitFreeScaling, withScaling, type Reduced, type Stages } from "./stages.js";
import { startFromPrevious } from "./warm-start.js";

export { sidePlan, type Outcome, type Plan };

/** Engine runs for a whole solve and for one side solve, and those kept back for the side solves that conclude. */
const RUNS = 60;
const SIDE_RUNS = 6;
const KEPT_RUNS = 2 * SIDE_RUNS;
const MOST_SEPARATIONS = 3;
/** Once a point is seen to run away, this many more attempts may still find its limit. */
const AFTER_RUNAWAY = 2;

/** Makes one attempt after another, until a claim passes its check, the budget or the time runs out, or nothing is left to try. */
class Solve {
  private readonly budget: Budget;
  /** Whether somebody wants to know why, if there is no answer. */
  private readonly isAsked: boolean;
  private judge: Judge;
  private engine: Engine = "ipm";
  private isAtRest: boolean = false;
  private runaway?: Obstacle;
  /** What came of separating the columns that seemed to hinder the engines. */
  private detour?: Outcome;

  constructor(
    private readonly program: ConeProgram,
    private readonly plan: Plan,
    private readonly frame: Frame = plainFrame(program),
  ) {
    this.budget = plan.budget ?? new Budget(RUNS);
    this.isAsked = !plan.isSide && !plan.isProbe;
    this.judge = new Judge(program, plan);
  }

  async run(): Promise<Outcome> {
    const { frame, plan } = this;
    if (plan.reduction === "textbook") return this.attemptAll(firstStages(frame.program, "textbook"));
    let made: Reduced | undefined;
    const reduceOnce = (): Reduced => (made ??= reduce(frame.program, "solving"));
    const warm = startFromPrevious(frame.program, reduceOnce, plan, this.budget);
    if (warm) return { ...(await this.confirm(warm)), isWarm: true };
    const reduced = reduceOnce();
    return this.attemptAll(withScaling(reduced, unitFreeScaling(reduced.steps.program)));
  }

  private async attemptAll(stages: Stages): Promise<Outcome> {
    const { frame, plan, program } = this;
    const first: Setting = { frame, stages };
    const queue = attemptsOf(program, plan).filter(({ suits }) => suits?.(stages) ?? true);
    const hindrance = (): Separation | undefined => findHindrance(frame.program, stages.units());
    let last = first;
    let audited: Claim | undefined;
    let hasFailed = false;
    for (let attempt; (attempt = queue.shift()) && this.mayGoOn();) {
      const setting = settingOf(attempt.view, first, attempt.view === "same" ? this.bestSetting(last) : last);
      if (!setting) continue;
      // A claim that only just passes gets one second opinion.
      const isSecondOpinion = this.judge.grade >= PASSES;
      const { point, guess } = await this.attempt(attempt, setting);
      last = { ...setting, point };

      const { claim, grade } = this.judge;
      const refutation = claim && claim !== audited ? audit(claim, plan.tolerance, stages) : undefined;
      audited = claim;
      if (refutation) return this.detour ? this.finished(this.detour) : this.solveSeparated(hindrance() ?? refutation);
      if (grade >= FIRM || isSecondOpinion) break;
      // SCS often just needs its further iterations, and does worse on separated columns, which are dense.
      const isUnfinished = attempt.engine === "scs" && queue[0]?.engine === "scs";
      if (!claim && !hasFailed && !isUnfinished && this.mayGoOn()) {
        hasFailed = true;
        const explained = await this.seekCause(attempt, stages, hindrance);
        if (explained) return explained;
        if (this.runaway) queue.splice(AFTER_RUNAWAY);
      }
      // SCS gives no certificate, so where it finds no point, the engine that does takes over.
      if (plan.solver === "scs" && attempt.engine === "scs" && (guess || !point))
        queue.splice(0, Infinity, ...attemptsOf(program, { ...plan, solver: "ipm" }).filter(({ suits }) => !suits));
    }
    return this.conclude();
  }

  /** After the first failure: is the point running away, or do columns nearly cancel? Returns the outcome, if that settles it. */
  private async seekCause(
    { engine }: Attempt,
    stages: Stages,
    hindrance: () => Separation | undefined,
  ): Promise<Outcome | undefined> {
    const { best } = this.judge;
    this.runaway = this.isAsked && best && engine === "ipm" ? await findRunaway(best, this.side) : undefined;
    if (this.runaway?.kind === "runaway" && !this.runaway.hasLimit) return undefined;
    const separation = hindrance() ?? (best && audit(best, this.plan.tolerance, stages));
    this.detour = separation && (await this.solveSeparated(separation));
    // If that does not help either, the cause may lie elsewhere.
    return this.detour?.status !== "inaccurate" || this.detour.obstacle?.kind === "runaway" ? this.detour : undefined;
  }

  private mayGoOn(): boolean {
    return this.budget.runsLeft > (this.plan.isSide ? 0 : KEPT_RUNS) && !this.plan.clock.isOver();
  }

  private bestSetting(last: Setting): Setting {
    const { best } = this.judge;
    return best ? { frame: best.frame, stages: best.stages, point: best.scaled } : last;
  }

  private async attempt({ engine, view, form, iterations = 0 }: Attempt, setting: Setting): Promise<Ending> {
    const { judge, plan, budget } = this;
    const engines = new Engines(judge, plan, budget);
    this.engine = engine;
    budget.countRun();
    // Newton steps stay near the new origin, where an engine may wander far along a direction that costs nothing.
    if (view === "centred" && setting.point) engines.polish(setting, setting.point, engine, 1);
    if (judge.grade >= FIRM) return {};
    const ending = await (engine === "ipm" ? engines.interior(setting, form) : engines[engine](setting, iterations));
    if (judge.best?.stages === setting.stages) this.isAtRest = ending.isAtRest ?? false;
    const isOpen = (): boolean => engine === "ipm" && judge.grade < FIRM && this.mayGoOn();
    if (ending.almostCertificate && isOpen())
      await seekCertificate(judge, setting, ending.almostCertificate, this.side);
    if (ending.guess === "unbounded" && isOpen()) await seekRay(judge, setting, this.side);
    return ending;
  }

  private async solveSeparated(separation: Separation): Promise<Outcome> {
    const frame = separatedFrame(this.frame, separation);
    if (frame.separations.length > MOST_SEPARATIONS) return this.giveUp(dependenceIn(frame));
    const budget = this.budget.share(SIDE_RUNS + KEPT_RUNS);
    const plan: Plan = { ...this.plan, reduction: "auto", previous: undefined, budget };
    return this.finished(await new Solve(this.program, plan, frame).run());
  }

  private readonly side: SideSolve = (program, options) => {
    const { tolerance, clock } = this.plan;
    const budget = this.budget.share(SIDE_RUNS);
    return solveProgram(program, { ...sidePlan(tolerance, clock, false), budget, isSide: true, ...options });
  };

  private async conclude(): Promise<Outcome> {
    const { program, plan, judge, isAsked } = this;
    const { claim, best } = judge;
    if (claim?.status === "optimal") return this.confirm(claim);
    if (claim?.status === "infeasible") return this.proved("infeasible", claim.vector);
    const flat = isAsked && !claim && (await solveOnFaces(program, plan, this.side));
    if (flat) return this.finished(flat);
    if (claim || (isAsked && judge.hasObjective)) {
      // A ray proves nothing without a feasible point to start from. And an objective can only obscure a conflict.
      const start = await seekFeasiblePoint(program, plan, this.side);
      if (start.status === "infeasible") return this.proved("infeasible", start.certificate);
      if (start.status === "optimal" && claim)
        return this.proved("unbounded", leaveFrame(claim.frame, claim.vector, 0));
      this.runaway =
        start.status === "optimal" ? (this.runaway ?? (best && (await findRunaway(best, this.side)))) : undefined;
    }
    if (this.detour && !this.runaway && !plan.clock.isOver()) return this.finished(this.detour);
    return this.giveUp(this.runaway ?? dependenceIn(this.frame));
  }

  /** A point that has passed is optimal unless it is running away from an objective that has no limit. */
  private async confirm(best: Candidate): Promise<Outcome> {
    const { isSide, tolerance, clock } = this.plan;
    const isSuspect = !isSide && !this.runaway && mayRunAway(best, tolerance, this.isAtRest);
    const obstacle = isSuspect ? await findRunaway(best, this.side) : this.runaway;
    const isUndecided = isSuspect && !obstacle && clock.isOver();
    if (isUndecided || (obstacle?.kind === "runaway" && !obstacle.hasLimit)) return this.giveUp(obstacle, best);
    const { iterations } = this.budget;
    return { status: "optimal", best, isSettled: best.grade >= FIRM, engine: best.engine, iterations, obstacle };
  }

  private proved(status: "infeasible" | "unbounded", certificate: Float64Array): Outcome {
    return { status, certificate, engine: this.engine, iterations: this.budget.iterations };
  }

  private giveUp(obstacle?: Obstacle, best: Candidate | undefined = this.judge.best): Outcome {
    const status = this.plan.clock.isOver() ? "stopped" : "inaccurate";
    return { status, best, obstacle, engine: best?.engine ?? this.engine, iterations: this.budget.iterations };
  }

  private finished(outcome: Outcome): Outcome {
    return { ...outcome, iterations: this.budget.iterations };
  }
}

export function solveProgram(program: ConeProgram, plan: Plan): Promise<Outcome> {
  return new Solve(program, plan).run();
}
