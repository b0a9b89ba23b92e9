import type { Model } from "../../ir/model.js";
import type { Clock } from "../../pipeline/clock.js";
import { copyBox, type Box } from "../box.js";
import type { Searched, SearchSettings } from "../tree.js";
import { solveOneConstraint } from "./exact/one-constraint.js";
import { surrogateOf } from "./exact/surrogate.js";
import { Best, Frame, type Checked } from "./frame.js";
import { latticeOf } from "./presolve/lattice.js";
import { centreOfFactors } from "./lift/expand.js";
import { lift, type Lifted } from "./lift/lift.js";
import { LinearRelaxation } from "./linear/relaxation.js";
import { farColumns, Points, REACH } from "./points.js";
import { polish, type Polished } from "./polish.js";
import { race } from "./race.js";
import { randomSequence } from "./random.js";
import { cleanedDirections, isImprovingRay } from "./ray.js";
import { recentred, rootOf, sourcesOf, unitsOfRoot } from "./root.js";
import { isLarge, relaxationsFor } from "./suits.js";

export interface GlobalSettings {
  readonly clock: Clock;
  readonly gap?: number;
  /** Values of the model's variables, or NaN. */
  readonly start?: Float64Array;
  readonly onPoint?: (incumbent: Best) => void;
}

export interface GlobalOutcome extends Searched {
  readonly incumbent: Best;
  /** The incumbent's point at full accuracy, with its multipliers. */
  polish(isOver: () => boolean): Polished;
  readonly ray?: Float64Array;
  readonly iterations: number;
  /** The variables of the lifted model that stand in a product, and for which no bound was found. */
  readonly unbounded: readonly number[];
  /** Those without a bound that are so far out at the best point that the optimum seems to be only a limit. */
  readonly runaway: readonly number[];
  readonly lifted: Lifted;
}

/** Local solves from random points end after so many, or after this much work. */
const STARTS = { least: 1, most: 12, work: 3e7 };
/** Bounds are narrowed again, and the relaxation rebuilt, while a pass takes this share off the widths on average. */
const NARROWING = { passes: 6, progress: 0.1 };

function shrinkage(before: Box, after: Box, columns: readonly number[]): number {
  const width = ({ lower, upper }: Box, j: number): number => upper[j] - lower[j];
  const shares = columns.map((j) =>
    width(before, j) === Infinity
      ? +(width(after, j) < Infinity) * columns.length
      : 1 - width(after, j) / width(before, j) || 0,
  );
  return shares.reduce((a, b) => a + b, 0) / columns.length;
}

/** The steps to a global optimum, each of which may settle it: the exact method, local solves, bounds, and the tree. */
class GlobalSearch {
  private readonly lifted: Lifted;
  private readonly settings: SearchSettings & { readonly incumbent: Best };
  private readonly random: () => number = randomSequence();
  private frame: Frame;
  private made?: Points;
  private bound: number = -Infinity;
  private ray?: Float64Array;
  /** Whether the exact method has settled it, and the multipliers that it found. */
  private isExact: boolean = false;
  private multipliers?: Float64Array;
  private searched: Pick<GlobalOutcome, "nodes" | "ending" | "iterations" | "unbounded"> = {
    nodes: 0,
    ending: "exhausted",
    iterations: 0,
    unbounded: [],
  };

  constructor(
    private readonly model: Model,
    integers: readonly number[],
    private readonly options: GlobalSettings,
  ) {
    this.lifted = lift(model, integers);
    this.frame = new Frame(model, this.lifted, centreOfFactors(this.lifted));
    const incumbent = new Best(options.gap, latticeOf(this.frame.program));
    incumbent.onChange = () => options.onPoint?.(incumbent);
    this.settings = { incumbent, clock: options.clock, sign: model.objective?.sense === "maximize" ? -1 : 1 };
  }

  private get points(): Points {
    return (this.made ??= new Points(this.frame, this.settings, this.random));
  }

  private get isClosed(): boolean {
    const { incumbent } = this.settings;
    return incumbent.roundUp(this.bound) >= incumbent.cutoff;
  }

  private get isDone(): boolean {
    return this.isClosed || this.ray !== undefined || this.settings.clock.isOver();
  }

  async run(): Promise<GlobalOutcome> {
    const { incumbent, clock } = this.settings;
    try {
      this.solveExactly();
      if (!this.isClosed) this.narrow();
      if (!this.isClosed) await this.startLocally();
      if (!this.isDone) this.seekRay();
      if (!this.isDone) await this.branch();
      if (!this.isDone) this.seekRay();
    } finally {
      this.made?.dispose();
    }
    const { isClosed, ray, lifted, frame } = this;
    return {
      ...this.searched,
      ending: !isClosed && clock.isOver() ? "clock" : this.searched.ending,
      bound: Math.min(incumbent.roundUp(this.bound), incumbent.value),
      incumbent,
      polish: (isOver) =>
        this.isExact && this.model.constraints.length === 0
          ? { ...(incumbent.checked as Checked), stationarity: 0 }
          : polish(frame, incumbent.checked as Checked, isOver, this.multipliers),
      ray,
      runaway: incumbent.x ? farColumns(frame, frame.centred(incumbent.x), REACH).filter((j) => j < lifted.size) : [],
      lifted,
    };
  }

  private solveExactly(): void {
    const { model, frame } = this;
    const surrogate = surrogateOf(model);
    const lifted = surrogate && lift(surrogate.model);
    const own = surrogate && lifted ? new Frame(surrogate.model, lifted, centreOfFactors(lifted)) : frame;
    const whole = solveOneConstraint(own.expanded.program);
    const solution =
      whole ??
      (own.program.rows.length < own.expanded.program.rows.length ? solveOneConstraint(own.program) : undefined);
    if (!solution) return;
    this.bound = surrogate ? surrogate.boundFrom(solution.bound) : solution.bound;
    const x = surrogate ? frame.completed(own.uncentred(solution.x)) : solution.x;
    this.settings.incumbent.take(frame.check(x));
    this.isExact = this.isClosed;
    if (!this.isExact && !this.isDone) this.points.searchFrom(x);
    if (this.isExact && !surrogate) this.multipliers = whole?.multipliers;
  }

  /** Moves to a frame that has the bounds of a box, or else those that propagation finds. */
  private narrow(box?: Box): void {
    const root = box ? undefined : rootOf(this.frame, this.settings.incumbent.limit, isLarge(this.frame.program));
    const found = box ?? root?.program.box;
    if (!found) return void (this.bound = Infinity);
    this.bound = Math.max(this.bound, root?.bound ?? -Infinity);
    const { centre, known } = recentred(this.frame, found);
    const { program, expanded } = this.frame;
    const isSame = (a: Float64Array, b: Float64Array): boolean => a.every((entry, j) => entry === b[j]);
    if (
      isSame(centre, expanded.centre) &&
      isSame(program.box.lower, found.lower) &&
      isSame(program.box.upper, found.upper)
    )
      return;
    this.made?.dispose();
    [this.frame, this.made] = [new Frame(this.model, this.lifted, centre, known, this.frame.leastUnits), undefined];
  }

  private async startLocally(): Promise<void> {
    const { start } = this.options;
    if (!start && this.isDone) return;
    const { frame, points } = this;
    if (start) {
      const x = frame.completed(
        frame
          .uncentred(points.randomPoint())
          .map((entry, j) => (start[j] === undefined || Number.isNaN(start[j]) ? entry : start[j])),
      );
      points.offer(x);
      points.searchFrom(x);
    }
    if (isLarge(frame.program) && frame.program.rows.length > 0) points.meetRows();
    for (let k = 0; k < STARTS.most && (k < STARTS.least || points.work < STARTS.work) && !this.isDone; k++) {
      const x = points.randomPoint();
      frame.restore(x);
      const completed = frame.completed(frame.uncentred(x), x);
      points.offer(completed);
      points.searchFrom(completed);
      await points.report(this.bound);
    }
  }

  /** A local solve that runs away gives a direction, and a second one from further out a sharper one. */
  private seekRay(): void {
    const { model, frame, points, lifted } = this;
    const own = (u: Float64Array): Float64Array => (
      frame.restore((u = u.slice())),
      frame.uncentred(u).subarray(0, model.size)
    );
    const { incumbent } = this.settings;
    for (const near of points.runaways.splice(0).slice(0, 4)) {
      const far = points.searchFrom(near, undefined, 64 * REACH) ?? near;
      const bases = [own(near), ...(incumbent.x ? [incumbent.x] : []), new Float64Array(model.size)];
      const directions = [own(far).map((entry, j) => entry - bases[0][j]), bases[0]].flatMap((d) =>
        cleanedDirections(d, lifted.isInteger),
      );
      this.ray = directions.find((d) => bases.some((x) => isImprovingRay(model, x, d)));
      if (this.ray) return;
    }
  }

  private async branch(): Promise<void> {
    const { incumbent } = this.settings;
    for (let pass = 1; !this.isDone; pass++) {
      const { frame, points } = this;
      const root = rootOf(frame, incumbent.limit);
      this.bound = Math.max(this.bound, root?.bound ?? Infinity);
      if (!root || this.isDone) return;
      const { box } = root.program;
      const size = frame.units.length;
      const program = { ...frame.program, box: { lower: box.lower.slice(0, size), upper: box.upper.slice(0, size) } };
      const choice = relaxationsFor(program, root.program);
      const anchor = incumbent.x && root.extend(frame.centred(incumbent.x));
      const isLinear = choice !== "semidefinite" && choice !== "none";
      const linear = isLinear
        ? new LinearRelaxation(root.program, unitsOfRoot(frame, root), points, anchor)
        : undefined;
      if (linear && choice !== "semidefinite first" && pass <= NARROWING.passes) {
        const before = copyBox(box);
        this.bound = Math.max(this.bound, linear.narrowRoot(box));
        await points.report(this.bound);
        if (this.isDone) return;
        this.seekRay();
        if (shrinkage(before, box, linear.factors) > NARROWING.progress) {
          this.narrow(box);
          continue;
        }
      }
      if (this.isDone) return;
      const isOpen = (j: number): boolean => box.upper[j] - box.lower[j] === Infinity;
      const { bound, ...searched } = await race(
        { choice, program, units: frame.units, points, linear, box },
        { ...this.settings, bound: this.bound },
      );
      this.bound = Math.max(this.bound, bound);
      this.searched = {
        ...searched,
        unbounded: linear?.factors.filter(isOpen).flatMap((j) => sourcesOf(j, frame, root).filter(isOpen)) ?? [],
      };
      return;
    }
  }
}

/** Throws a `ModelError` if the model cannot be put in quadratic form. */
export function searchGlobally(
  model: Model,
  integers: readonly number[],
  settings: GlobalSettings,
): Promise<GlobalOutcome> {
  return new GlobalSearch(model, integers, settings).run();
}
