import { toScsProblem } from "../backend/emit.js";
import { proposeByHighs } from "../backend/highs/program.js";
import { iterateInterior, type Iterate } from "../backend/ipm/iterate.js";
import { polish } from "../backend/polish/polish.js";
import { openScs } from "../backend/scs/engine.js";
import type { Point } from "../canon/program.js";
import { largestSize } from "../linalg/vector.js";
import type { Attempt, Setting } from "./attempts.js";
import type { Budget } from "./budget.js";
import { EXACT, FIRM, withoutNoise, type Engine, type Grade, type Judge } from "./judge.js";
import type { Plan } from "./plan.js";
import { unitsOf } from "./stages.js";

/** How an attempt ended: with the point that it got nearest with, or with a guess that there is none. */
export interface Ending {
  readonly point?: Point;
  readonly guess?: "infeasible" | "unbounded";
  /** The nearest that it came to a certificate of infeasibility. */
  readonly almostCertificate?: Point;
  /** Whether the point is known to have stopped moving. Polishing may move it on. */
  readonly isAtRest?: boolean;
}

/** A program with at most this many rows and columns is polished even if it passes without. */
const ALWAYS_POLISHED = 1000;
/** SCS cannot be interrupted, so it runs for this long at a time, or for a few times what it takes to start. */
const SCS_SLICE = 0.25;
/** From this measure of the interior-point method on, its iterates are tried as certificates. */
const NEAR_CERTIFICATE = 1e-7;
/** The next iterate is checked at the latest when its errors have fallen by this factor. */
const LONGEST_WAIT = 1e4;
const SCS_ACCURACIES = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
/** A point is at rest if its last step moved no entry by more than this share of the largest. */
const AT_REST = 1e-2;

function isAtRest(now: Float64Array, before: Float64Array | undefined): boolean {
  const allowed = AT_REST * largestSize(now);
  for (let j = 0; before && j < now.length; j++) if (!(Math.abs(now[j] - before[j]) <= allowed)) return false;
  return before !== undefined;
}

function cleaned({ x, y, s }: Point, level: number): Point {
  return { x: withoutNoise(x, level), y: withoutNoise(y, level), s: withoutNoise(s, level) };
}

/** Runs an engine on scaled programs, and offers what it finds to the judge. */
export class Engines {
  constructor(
    private readonly judge: Judge,
    private readonly plan: Plan,
    private readonly budget: Budget,
  ) {}

  /** The interior-point method goes on until the check passes, or it can get no further. */
  async interior(setting: Setting, form: Attempt["form"]): Promise<Ending> {
    const { judge, budget } = this;
    const { clock, tolerance, caches } = this.plan;
    const { program } = setting.stages.scaled;
    const wanted = this.wantedGrade(setting);
    let nearest: { readonly point: Point; readonly distance: number; readonly isOffered: boolean } | undefined;
    let before: Float64Array | undefined;
    // The check's errors fall in step with the method's own. So after an offer that falls short, nearer iterates wait until these are due.
    const due = { distance: Infinity, residual: Infinity };
    let last: Iterate | undefined;
    let hasPolished = false;
    let almostCertificate: Point | undefined;
    let leastInfeasibility = NEAR_CERTIFICATE;
    for (const iterate of iterateInterior(toScsProblem(program), {
      form,
      cache: caches.interior,
      shouldStop: clock.isOver,
    })) {
      last = iterate;
      if (iterate.iteration > 0) budget.countIterations(1);
      const residual = Math.max(iterate.primalResidual, iterate.dualResidual);
      const distance = Math.max(residual, iterate.gap / Math.max(Math.abs(iterate.objective + program.offset), 1e-4));
      clock.report({ stage: "solve", solver: "ipm", iteration: budget.iterations, residual: distance });
      const isNearer = distance < (nearest?.distance ?? Infinity);
      const isOffered =
        distance <= tolerance / 4 && (!isNearer || distance <= due.distance || iterate.primalResidual <= due.residual);
      if (isNearer) {
        if (nearest) (before ??= new Float64Array(program.c.length)).set(nearest.point.x);
        nearest = { point: iterate.borrowPoint(), distance, isOffered };
      }
      if (isOffered) {
        const fall = Math.min(judge.offerPoint(setting, iterate.point(), "ipm") / 2, LONGEST_WAIT) || 1;
        [due.distance, due.residual] = [distance / fall, iterate.primalResidual / fall];
      }
      if (iterate.infeasibility < leastInfeasibility) {
        [almostCertificate, leastInfeasibility] = [iterate.point(), iterate.infeasibility];
        judge.offerInfeasibility(setting, almostCertificate);
      }
      if (iterate.unboundedness < NEAR_CERTIFICATE) this.offerRay(setting, iterate.point());
      if (judge.grade === FIRM && judge.claim !== judge.best) break;
      if (judge.grade === FIRM && wanted === EXACT && !hasPolished) {
        // If polishing does not finish a small problem, the remaining iterations are cheap.
        this.polish(setting, iterate.point(), "ipm", 1);
        hasPolished = true;
      }
      if (judge.grade >= wanted) break;
      await clock.pause();
    }
    if (judge.claim && judge.claim !== judge.best) return {};
    const guess =
      !last || last.tau > last.kappa ? undefined : last.infeasibility < last.unboundedness ? "infeasible" : "unbounded";
    if (!nearest) return { guess, almostCertificate };
    if (judge.grade < FIRM && !nearest.isOffered) judge.offerPoint(setting, nearest.point, "ipm");
    const point = judge.best?.stages === setting.stages ? judge.best.scaled : nearest.point;
    if (judge.grade < wanted) this.polish(setting, point, "ipm", 1);
    return { point, guess, almostCertificate, isAtRest: wanted < EXACT && isAtRest(nearest.point.x, before) };
  }

  /** SCS tightens its own tolerance and goes on warm, until the check passes or `limit` iterations are spent. */
  async scs(setting: Setting, limit: number): Promise<Ending> {
    const { judge, budget } = this;
    const { clock } = this.plan;
    const wanted = this.wantedGrade(setting);
    const run = await openScs(toScsProblem(setting.stages.scaled.program), setting.point);
    let [level, spent, slice] = [0, 0, SCS_SLICE];
    let point: Point | undefined;
    while (level < SCS_ACCURACIES.length && spent < limit && !clock.isOver()) {
      const iterations = Math.min(limit - spent, 1000 + spent);
      const reply = run({ accuracy: SCS_ACCURACIES[level], iterations, seconds: Math.min(slice, clock.remaining) });
      spent += Math.max(1, reply.iterations);
      budget.countIterations(reply.iterations);
      slice = Math.max(1.5 * slice, 5 * reply.setupSeconds);
      if (reply.word === "infeasible" || reply.word === "unbounded") return { point, guess: reply.word };
      if (reply.word === "failed") break;
      if (reply.point) {
        point = reply.point;
        this.polish(setting, point, "scs", 2);
        if (judge.grade < wanted) judge.offerPoint(setting, point, "scs");
      }
      const residual = judge.best?.verdict.worst ?? 1;
      clock.report({ stage: "solve", solver: "scs", iteration: budget.iterations, residual });
      if (judge.grade >= (level > 1 ? FIRM : wanted)) break;
      if (reply.word === "converged") level += 1;
      await clock.pause();
    }
    return { point };
  }

  async highs(setting: Setting): Promise<Ending> {
    const { clock } = this.plan;
    const { point, iterations } = await proposeByHighs(setting.stages.scaled.program, {
      seconds: clock.remaining,
      onProgress: ({ iterations: iteration }) => {
        clock.report({ stage: "solve", solver: "highs", iteration, residual: 1 });
        return clock.isOver();
      },
    });
    this.budget.countIterations(iterations);
    if (point) this.judge.offerPoint(setting, point, "highs", true);
    if (point && this.judge.grade < FIRM) this.polish(setting, point, "highs", 1);
    return { point };
  }

  polish(setting: Setting, start: Point, engine: Engine, patience: number): void {
    const { judge, plan } = this;
    const polished = polish(setting.stages.scaled.program, start, {
      cache: plan.caches.polish,
      shouldStop: plan.clock.isOver,
      patience,
    });
    if (polished) this.offerPolished(setting, polished.point, engine);
    if (judge.grade < FIRM) judge.offerPoint(setting, cleaned(start, 1e-8), engine);
  }

  /** Rounding noise is cleared, so that a solution of 0 is exactly that. */
  offerPolished(setting: Setting, point: Point, engine: Engine): void {
    const { judge } = this;
    const size = Math.min(1, Math.max(largestSize(point.x), largestSize(point.y)));
    judge.offerPoint(setting, cleaned(point, 1e-15 * size), engine, true);
    if (judge.grade < FIRM) judge.offerPoint(setting, cleaned(point, 1e-11), engine, true);
  }

  private offerRay(setting: Setting, point: Point): void {
    const { stages } = setting;
    this.judge.offerRay(setting, stages.all.back(point, 0).x, unitsOf(stages, largestSize(point.x), 0).x);
  }

  private wantedGrade({ stages }: Setting): Grade {
    const { c, h } = stages.scaled.program;
    return !this.plan.isProbe && c.length + h.length <= ALWAYS_POLISHED ? EXACT : FIRM;
  }
}
