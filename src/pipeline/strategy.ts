import type { ConeProgram, Point } from "../canon/program.js";
import { sameCones } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import { leaveFrame, plainFrame, separatedFrame, type Frame } from "../presolve/frame/frame.js";
import type { Separation } from "../presolve/frame/separation.js";
import { findHindrance } from "../verify/hidden-directions.js";
import { attemptsOf, firstSetting, settingOf, type Attempt, type Setting } from "./attempts.js";
import { Budget } from "./budget.js";
import { Engines, type Ending } from "./engines.js";
import { solveOnFaces } from "./faces.js";
import { audit, clearedDual, FIRM, Judge, PASSES, type Candidate, type Claim, type Engine } from "./judge.js";
import { sidePlan, type Obstacle, type Outcome, type Plan } from "./plan.js";
import { findRunaway, mayRunAway } from "./runaway.js";
import { feasibilityProgram, recessionProgram, supportProgram } from "./side-programs.js";
import { reduce, unitFreeScaling, unitsOf, withScaling } from "./stages.js";
import { startFromPrevious } from "./warm-start.js";

export { sidePlan, type Outcome, type Plan };

/** Engine runs for a whole solve and for one side solve. Two such shares are kept back for those that conclude. */
const RUNS = 48;
const SIDE_RUNS = 6;
const MOST_SEPARATIONS = 3;
const SUPPORT_LEVEL = 1e-7;

/** The weakest relation among the columns of some separations. */
function dependenceIn(separations: readonly Separation[]): Obstacle | undefined {
  let weakest: Extract<Obstacle, { kind: "dependence" }> | undefined;
  for (const { columns, relations } of separations.flatMap(({ dependences }) => dependences))
    for (const { share, parts } of relations)
      if (!weakest || share < weakest.share)
        weakest = { kind: "dependence", columns: parts.map((k) => columns[k]).sort((a, b) => a - b), share };
  return weakest;
}

/** Makes one attempt after another, until a claim passes its check, the budget or the time runs out, or nothing is left to try. */
class Solve {
  private readonly budget: Budget;
  private judge: Judge;
  private engine: Engine = "ipm";
  private isAtRest: boolean = false;

  constructor(
    private readonly program: ConeProgram,
    private readonly plan: Plan,
  ) {
    this.budget = plan.budget ?? new Budget(RUNS);
    this.judge = new Judge(program, plan);
  }

  async run(): Promise<Outcome> {
    const { program, plan } = this;
    let first: Setting;
    if (plan.reduction === "textbook") first = firstSetting(plainFrame(program), "textbook");
    else {
      const reduced = reduce(program, "auto");
      const warm = startFromPrevious(program, reduced, plan, this.budget);
      if (warm) return { ...(await this.confirm(warm)), isWarm: true };
      first = { frame: plainFrame(program), stages: withScaling(reduced, unitFreeScaling(reduced.steps.program)) };
    }
    for (;;) {
      const { frame } = first;
      const separation = await this.attemptAll(first);
      if (!separation) return this.conclude(frame);
      const next = separatedFrame(frame, separation);
      if (frame.separations.length === MOST_SEPARATIONS || !this.mayGoOn())
        return this.giveUp(dependenceIn(next.separations));
      this.judge = new Judge(program, plan);
      first = firstSetting(next, "auto");
    }
  }

  private mayGoOn(): boolean {
    return this.budget.runsLeft > (this.plan.isSide ? 0 : 2 * SIDE_RUNS) && !this.plan.clock.isOver();
  }

  /** Returns early with a separation if nearly dependent columns refute a claim, or hinder the engines. */
  private async attemptAll(first: Setting): Promise<Separation | undefined> {
    const { judge, plan, program } = this;
    const hindrance = (): Separation | undefined => findHindrance(first.frame.program, unitsOf(first.stages, 1, 1));
    const queue = attemptsOf(program, plan).filter(({ suits }) => suits?.(first.stages) ?? true);
    let last = first;
    let audited: Claim | undefined;
    let mayBeHindered = true;
    for (let attempt; (attempt = queue.shift()) && this.mayGoOn();) {
      const setting = settingOf(attempt.view, first, attempt.view === "same" ? this.bestSetting(last) : last);
      if (!setting) continue;
      const hadPassed = judge.grade >= PASSES;
      const { point, guess } = await this.attempt(attempt, setting);
      last = { ...setting, point };
      const { claim } = judge;
      const refutation = claim && claim !== audited ? audit(claim, plan.tolerance) : undefined;
      if (refutation) return hindrance() ?? refutation;
      audited = claim;
      // A claim that only just passes gets one second opinion.
      if (judge.grade >= FIRM || hadPassed) break;
      if (!claim && mayBeHindered) {
        const separation = hindrance() ?? (judge.best && audit(judge.best, plan.tolerance));
        if (separation) return separation;
        mayBeHindered = false;
      }
      // SCS gives no certificate, so where it finds no point, the engine that does takes over.
      if (plan.solver === "scs" && attempt.engine === "scs" && (guess || !point))
        queue.splice(0, Infinity, ...attemptsOf(program, { ...plan, solver: "ipm" }).filter(({ suits }) => !suits));
    }
    return undefined;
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
    if (ending.almostCertificate && isOpen()) await this.seekCertificate(setting, ending.almostCertificate);
    if (ending.guess === "unbounded" && isOpen()) await this.seekRay(setting);
    return ending;
  }

  /** A certificate that is only approached, as it can be with curved cones, is often exact on the rows that it really uses. */
  private async seekCertificate(setting: Setting, point: Point): Promise<void> {
    const { stages } = setting;
    const { program, back } = supportProgram(stages.steps.program, clearedDual(stages, point, SUPPORT_LEVEL));
    if (sameCones(program.cones, stages.steps.program.cones)) return;
    const outcome = await this.side(program, { isProbe: true });
    if (outcome.status === "infeasible") this.judge.offerReducedCertificate(setting, back(outcome.certificate));
  }

  private async seekRay(setting: Setting): Promise<void> {
    const outcome = await this.side(recessionProgram(setting.frame.program));
    if (!("best" in outcome) || !outcome.best) return;
    const { verdict, stages, scaled } = outcome.best;
    this.judge.offerRay(setting, verdict.point.x, unitsOf(stages, largestSize(scaled.x), 0).x);
  }

  private side(program: ConeProgram, options: Partial<Plan> = {}): Promise<Outcome> {
    const { tolerance, clock } = this.plan;
    const budget = this.budget.share(SIDE_RUNS);
    return solveProgram(program, { ...sidePlan(tolerance, clock, false), budget, isSide: true, ...options });
  }

  private async conclude(frame: Frame): Promise<Outcome> {
    const { claim, best } = this.judge;
    if (claim?.status === "optimal") return this.confirm(claim);
    if (claim?.status === "infeasible") return this.proved("infeasible", claim.vector);
    const isAsked = !this.plan.isSide && !this.plan.isProbe;
    const flat = isAsked && !claim && (await solveOnFaces(this.program, this.plan, (...task) => this.side(...task)));
    if (flat) return { ...flat, iterations: this.budget.iterations };
    const hasObjective = largestSize(this.program.c) > 0 || this.program.P.values.length > 0;
    if (claim || (isAsked && hasObjective)) {
      // A ray proves nothing without a feasible point to start from. And an objective can only obscure a conflict.
      const { asWritten } = this.plan;
      const start = await this.side(feasibilityProgram(this.program), {
        asWritten: asWritten && ((proposal) => ({ ...asWritten(proposal), objective: 0, constant: 0, error: 0 })),
      });
      if (start.status === "infeasible") return this.proved("infeasible", start.certificate);
      if (start.status !== "optimal") return this.giveUp(dependenceIn(frame.separations));
      if (claim) return this.proved("unbounded", leaveFrame(claim.frame, claim.vector, 0));
    }
    const runaway = isAsked && best ? await findRunaway(best, (program) => this.side(program)) : undefined;
    return this.giveUp(runaway && runaway !== "undecided" ? runaway : dependenceIn(frame.separations));
  }

  /** A point that has passed is optimal unless it is running away from an objective that has no limit. */
  private async confirm(best: Candidate): Promise<Outcome> {
    const { isSide, tolerance } = this.plan;
    const isSuspect = !isSide && mayRunAway(best, tolerance, this.isAtRest);
    const runaway = isSuspect ? await findRunaway(best, (program) => this.side(program)) : undefined;
    this.judge.best = best;
    if (runaway === "undecided") return this.giveUp();
    if (runaway?.kind === "runaway" && !runaway.hasLimit) return this.giveUp(runaway);
    const { iterations } = this.budget;
    return {
      status: "optimal",
      best,
      isSettled: best.grade >= FIRM,
      engine: best.engine,
      iterations,
      obstacle: runaway,
    };
  }

  private proved(status: "infeasible" | "unbounded", certificate: Float64Array): Outcome {
    return { status, certificate, engine: this.engine, iterations: this.budget.iterations };
  }

  private giveUp(obstacle?: Obstacle): Outcome {
    const { best } = this.judge;
    const status = this.plan.clock.isOver() ? "stopped" : "inaccurate";
    return { status, best, obstacle, engine: best?.engine ?? this.engine, iterations: this.budget.iterations };
  }
}

export function solveProgram(program: ConeProgram, plan: Plan): Promise<Outcome> {
  return new Solve(program, plan).run();
}
