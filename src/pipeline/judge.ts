import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { intoCones } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import type { Written } from "../verify/as-written.js";
import { assessInfeasibility, assessRay, type Certificate } from "../verify/certificates.js";
import { assessOptimality, type Optimality } from "../verify/optimality.js";
import { verdictOf, type Verdict } from "../verify/verdict.js";
import type { Stages } from "./stages.js";

export type Engine = "scs" | "ipm";

export interface Candidate {
  readonly verdict: Verdict;
  readonly engine: Engine;
  readonly stages: Stages;
  /** The point in the scaled program. */
  readonly scaled: Point;
  readonly isPolished: boolean;
}

/** An entry below this share of a typical one, in the scaled program, is measured as if it had that size. */
const FLOOR = 1e-3;
const EXACT = 1e-11;
/** A certificate with a smaller flaw is final, and one with a larger is not accepted even when nothing better turns up. */
const FINAL_FLAW = 1e-10;
const ACCEPTED_FLAW = 1e-8;
/** An engine leaves noise where a certificate has zeros. These shares of its largest entry are tried as the edge of the noise. */
const NOISE_LEVELS = [0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3];

export function withoutNoise(values: Float64Array, level: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) if (!(Math.abs(values[k]) <= level)) result[k] = values[k];
  return result;
}

/** The dual before scaling, where the legs of rotated cones are rows again, without the entries below a share of the largest. */
export function clearedDual({ scaled }: Stages, point: Point, level: number): Float64Array {
  const sizes = scaled.backSizes({
    x: point.x,
    y: new Float64Array(point.y.length).fill(level * largestSize(point.y)),
  }).y;
  return scaled.back(point, 0).y.map((entry, i) => (Math.abs(entry) <= sizes[i] ? 0 : entry));
}

function better(held: Certificate | undefined, offered: Certificate): Certificate | undefined {
  return offered.flaw < (held?.flaw ?? ACCEPTED_FLAW) ? offered : held;
}

/** Checks what the engines offer against the program in the user's units, and keeps the best of each kind of claim. */
export class Judge {
  best?: Candidate;
  infeasibility?: Certificate;
  ray?: Certificate;
  private readonly hasObjective: boolean;

  constructor(
    private readonly program: ConeProgram,
    readonly tolerance: number,
    private readonly asWritten?: (optimality: Optimality) => Written,
  ) {
    this.hasObjective = program.P.values.length > 0 || largestSize(program.c) > 0;
  }

  /** Whether the best point passes with room to spare, so that an engine can stop. */
  get isComfortable(): boolean {
    const verdict = this.best?.verdict;
    return this.hasFirmPoint && verdict !== undefined && verdict.strict <= this.tolerance / 4;
  }

  /** Whether the best point is right to about rounding. */
  get isExact(): boolean {
    return (
      this.best !== undefined &&
      this.best.isPolished &&
      this.best.verdict.worst <= Math.min(EXACT, this.tolerance) &&
      this.hasFirmPoint
    );
  }

  /** A point that only just meets the constraints may belong to a model that is slightly infeasible. */
  private get hasFirmPoint(): boolean {
    const verdict = this.best?.verdict;
    return (
      verdict !== undefined &&
      verdict.strict <= this.tolerance &&
      verdict.primal <= Math.max(this.tolerance / 100, Math.min(this.tolerance, EXACT))
    );
  }

  /** Whether there is an answer that no further attempt would change. */
  get isSettled(): boolean {
    return this.hasFirmPoint || this.hasCertificate(FINAL_FLAW);
  }

  get isOptimal(): boolean {
    // A proof outweighs a point that is only within the tolerance.
    return (
      this.best !== undefined &&
      this.best.verdict.worst <= this.tolerance &&
      (this.isExact || !this.hasCertificate(FINAL_FLAW))
    );
  }

  hasCertificate(flaw: number = ACCEPTED_FLAW): boolean {
    return Math.min(this.infeasibility?.flaw ?? Infinity, this.ray?.flaw ?? Infinity) <= flaw;
  }

  offerPoint(stages: Stages, given: Point, engine: Engine, isPolished: boolean = false): void {
    // With nothing to minimize, y = 0 is an exact dual.
    const scaled = this.hasObjective ? given : { ...given, y: new Float64Array(given.y.length) };
    const point = stages.all.back(scaled, 1);
    const assess = (floors?: Sizes): Verdict => {
      const optimality = assessOptimality(this.program, point, floors);
      return verdictOf(optimality, this.asWritten?.(optimality));
    };
    // A polished point has exact zeros, and usually needs no floors.
    const bare = isPolished ? assess() : undefined;
    const verdict = bare && bare.strict <= EXACT ? bare : assess(this.floors(stages, scaled));
    const candidate = { verdict, engine, stages, scaled, isPolished };
    if (!this.best || this.rank(candidate) < this.rank(this.best)) this.best = candidate;
  }

  offerInfeasibility(stages: Stages, given: Point): void {
    this.infeasibility = this.improve(this.infeasibility, (level) =>
      this.assessReduced(stages, clearedDual(stages, given, level)),
    );
  }

  /** A certificate for the program as it is before scaling. */
  offerReducedCertificate(stages: Stages, y: Float64Array): void {
    this.infeasibility = better(this.infeasibility, this.assessReduced(stages, y));
  }

  private assessReduced({ steps }: Stages, given: Float64Array): Certificate {
    const { c, cones } = steps.program;
    const point = {
      x: new Float64Array(c.length),
      y: intoCones(given, cones, "dual"),
      s: new Float64Array(given.length),
    };
    return assessInfeasibility(this.program, steps.back(point, 0).y);
  }

  offerRay(stages: Stages, { x, y, s }: Point): void {
    const back = (level: number): Point => stages.all.back({ y, s, x: withoutNoise(x, level * largestSize(x)) }, 0);
    this.ray = this.improve(this.ray, (level) => assessRay(this.program, back(level).x));
  }

  private improve(held: Certificate | undefined, assess: (level: number) => Certificate): Certificate | undefined {
    let best = held;
    for (const level of NOISE_LEVELS) {
      if (best && best.flaw <= FINAL_FLAW) break;
      best = better(best, assess(level));
    }
    return best;
  }

  /** A point that passes beats one that does not. A polished one has exact zeros, so it wins a near tie. */
  private rank({ verdict: { worst, strict, primal }, isPolished }: Candidate): number {
    if (worst > this.tolerance) return 2 + Math.log1p(worst);
    const score = Math.max(strict, 25 * primal, Number.EPSILON) / (isPolished ? 10 : 1);
    return score < 1 ? score : 1 + worst;
  }

  private floors({ all }: Stages, { x, y }: Point): Sizes {
    const floor = (values: Float64Array): Float64Array =>
      new Float64Array(values.length).fill(FLOOR * Math.min(1, largestSize(values)));
    return all.backSizes({ x: floor(x), y: floor(y) });
  }
}
