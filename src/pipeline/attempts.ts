import { toScsProblem } from "../backend/emit.js";
import { iterateInterior, type InteriorCache, type Iterate } from "../backend/ipm/iterate.js";
import { polish, type PolishCache } from "../backend/polish/polish.js";
import { openScs } from "../backend/scs/engine.js";
import type { Point } from "../canon/program.js";
import { largestSize } from "../linalg/vector.js";
import type { Clock } from "./clock.js";
import { withoutNoise, type Engine, type Judge } from "./judge.js";
import type { Stages } from "./stages.js";

/** What the engines keep from one solve of a model to the next. */
export interface EngineCaches {
  readonly interior: InteriorCache;
  readonly polish: PolishCache;
}

/** How an attempt ended: with the point that it got nearest with, or with a guess that there is none. */
export interface Ending {
  readonly point?: Point;
  readonly guess?: "infeasible" | "unbounded";
  /** The nearest that it came to a certificate of infeasibility. */
  readonly almostCertificate?: Point;
}

/** A program with at most this many rows and columns is polished even if it passes without. */
const ALWAYS_POLISHED = 1000;
/** SCS cannot be interrupted, so it runs for this long at a time, or for a few times what it takes to start. */
const SCS_SLICE = 0.25;
/** From this measure of the interior-point method on, its iterates are tried as certificates. */
const NEAR_CERTIFICATE = 1e-7;
const SCS_ACCURACIES = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

/** Runs an engine on scaled programs, and offers what it finds to the judge. */
export class Attempts {
  iterations: number = 0;

  constructor(
    private readonly judge: Judge,
    private readonly clock: Clock,
    private readonly caches: EngineCaches,
    private readonly wantsPolish: boolean,
  ) {}

  /** The interior-point method goes on until the check passes, or it can get no further. */
  async interior(stages: Stages): Promise<Ending> {
    const { judge, clock } = this;
    const { program } = stages.scaled;
    let nearest: { readonly point: Point; readonly distance: number } | undefined;
    let last: Iterate | undefined;
    let hasPolished = false;
    let almostCertificate: Point | undefined;
    let leastInfeasibility = NEAR_CERTIFICATE;
    for (const iterate of iterateInterior(toScsProblem(program), {
      cache: this.caches.interior,
      shouldStop: clock.isOver,
    })) {
      last = iterate;
      if (iterate.iteration > 0) this.iterations += 1;
      const residual = Math.max(iterate.primalResidual, iterate.dualResidual);
      const distance = Math.max(residual, iterate.gap / Math.max(Math.abs(iterate.objective + program.offset), 1e-4));
      clock.report({ stage: "solve", solver: "ipm", iteration: this.iterations, residual: distance });
      if (distance < (nearest?.distance ?? Infinity)) nearest = { point: iterate.point(), distance };
      if (distance <= judge.tolerance / 4) judge.offerPoint(stages, iterate.point(), "ipm");
      if (iterate.infeasibility < leastInfeasibility) {
        [almostCertificate, leastInfeasibility] = [iterate.point(), iterate.infeasibility];
        judge.offerInfeasibility(stages, almostCertificate);
      }
      if (iterate.unboundedness < NEAR_CERTIFICATE) judge.offerRay(stages, iterate.point());
      if (judge.isSettled && !judge.isOptimal) break;
      if (judge.isComfortable && !hasPolished && this.isPolishedAnyway(stages)) {
        // If polishing does not finish a small problem, the remaining iterations are cheap.
        this.polish(stages, iterate.point(), "ipm", 1);
        hasPolished = true;
      }
      if (hasPolished ? judge.isExact : judge.isComfortable) break;
      await clock.pause();
    }
    if (judge.hasCertificate() && !judge.isOptimal) return {};
    const guess =
      !last || last.tau > last.kappa ? undefined : last.infeasibility < last.unboundedness ? "infeasible" : "unbounded";
    if (!nearest) return { guess, almostCertificate };
    if (!judge.isComfortable) judge.offerPoint(stages, nearest.point, "ipm");
    const point = judge.best?.stages === stages ? judge.best.scaled : nearest.point;
    if (!this.isFinished(stages)) this.polish(stages, point, "ipm", 1);
    return { point, guess, almostCertificate };
  }

  /** SCS tightens its own tolerance and goes on warm, until the check passes or `budget` iterations are spent. */
  async scs(stages: Stages, budget: number, start?: Point): Promise<Ending> {
    const { judge, clock } = this;
    const run = await openScs(toScsProblem(stages.scaled.program), start);
    let [level, spent, slice] = [0, 0, SCS_SLICE];
    let point: Point | undefined;
    while (level < SCS_ACCURACIES.length && spent < budget && !clock.isOver()) {
      const iterations = Math.min(budget - spent, 1000 + spent);
      const reply = run({ accuracy: SCS_ACCURACIES[level], iterations, seconds: Math.min(slice, clock.remaining) });
      spent += Math.max(1, reply.iterations);
      this.iterations += reply.iterations;
      slice = Math.max(1.5 * slice, 5 * reply.setupSeconds);
      if (!reply.point) {
        if (reply.word === "infeasible" || reply.word === "unbounded") return { point, guess: reply.word };
        break;
      }
      point = reply.point;
      this.polish(stages, point, "scs", 2);
      if (!this.isFinished(stages)) judge.offerPoint(stages, point, "scs");
      clock.report({
        stage: "solve",
        solver: "scs",
        iteration: this.iterations,
        residual: judge.best?.verdict.worst ?? 1,
      });
      if (this.isFinished(stages) || (judge.isComfortable && level > 1)) break;
      if (reply.word === "converged") level += 1;
      await clock.pause();
    }
    return { point };
  }

  /** Returns the number of Newton steps. Rounding noise is cleared, so that a solution of 0 is exactly that. */
  polish(stages: Stages, start: Point, engine: Engine, patience: number): number {
    const { judge, clock } = this;
    const polished = polish(stages.scaled.program, start, {
      cache: this.caches.polish,
      shouldStop: clock.isOver,
      patience,
    });
    const clean = ({ x, y, s }: Point, level: number): Point => ({
      x: withoutNoise(x, level),
      y: withoutNoise(y, level),
      s: withoutNoise(s, level),
    });
    if (polished) {
      const size = Math.min(1, Math.max(largestSize(polished.point.x), largestSize(polished.point.y)));
      judge.offerPoint(stages, clean(polished.point, 1e-15 * size), engine, true);
      if (!judge.isComfortable) judge.offerPoint(stages, clean(polished.point, 1e-11), engine, true);
    }
    if (!judge.isSettled) judge.offerPoint(stages, clean(start, 1e-8), engine);
    return polished?.steps ?? 0;
  }

  private isFinished(stages: Stages): boolean {
    return this.isPolishedAnyway(stages) ? this.judge.isExact : this.judge.isComfortable;
  }

  private isPolishedAnyway({ scaled: { program } }: Stages): boolean {
    return this.wantsPolish && program.c.length + program.h.length <= ALWAYS_POLISHED;
  }
}
