import type { ConeProgram, Point, Sizes } from "../canon/program.js";
import { intoCones } from "../cones/product.js";
import { largestSize } from "../linalg/vector.js";
import { leaveFrame, type Frame } from "../presolve/frame/frame.js";
import { assessInfeasibility, assessRay, type Certificate } from "../verify/certificates.js";
import { assessOptimality, type Optimality } from "../verify/optimality.js";
import { sizesOf } from "../verify/residuals.js";
import { verdictOf, type Verdict } from "../verify/verdict.js";
import type { Setting } from "./attempts.js";
import type { Plan } from "./plan.js";
import { unitsOf, type Stages } from "./stages.js";

export type Engine = "scs" | "ipm" | "highs";

/**
 * How good a claim is. One that `PASSES` keeps the promise of its status, one that is `FIRM` does so with room to spare,
 * so that no further attempt would change it, and one that is `EXACT` is right to about rounding.
 */
export const [FAILS, PASSES, FIRM, EXACT] = [0, 1, 2, 3] as const;
export type Grade = 0 | 1 | 2 | 3;

interface Graded {
  readonly grade: Grade;
  readonly frame: Frame;
  readonly stages: Stages;
}

export interface Candidate extends Graded {
  readonly status: "optimal";
  readonly verdict: Verdict;
  /** The point in its frame, as the check saw it, and in the scaled program. */
  readonly cone: Optimality;
  readonly scaled: Point;
  readonly engine: Engine;
  readonly isPolished: boolean;
}

export interface Proof extends Graded, Certificate {
  readonly status: "infeasible" | "unbounded";
}

export type Claim = Candidate | Proof;

/** An entry below this share of a typical one, in the scaled program, is measured as if it had that size. */
const FLOOR = 1e-3;
const NEAR_ROUNDING = 1e-11;
/** A certificate with a smaller flaw is firm, and one with a larger fails. */
const FIRM_FLAW = 1e-10;
const PASSING_FLAW = 1e-8;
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

/** A point that only just meets the constraints may belong to a model that is slightly infeasible, so it is not firm. */
function shortfallOf({ strict, primal }: Verdict, tolerance: number): number {
  return Math.max(strict / (tolerance / 4), primal / Math.max(tolerance / 100, Math.min(tolerance, NEAR_ROUNDING)));
}

function gradeOf(verdict: Verdict, tolerance: number, isPolished: boolean): Grade {
  if (!(verdict.worst <= tolerance)) return FAILS;
  if (shortfallOf(verdict, tolerance) > 1) return PASSES;
  return isPolished && verdict.worst <= NEAR_ROUNDING ? EXACT : FIRM;
}

/** Within a grade. A polished point has exact zeros, so it wins a near tie. */
function distanceOf({ grade, verdict: { worst, strict, primal }, isPolished }: Candidate): number {
  return grade === FAILS ? worst : Math.max(strict, 25 * primal, Number.EPSILON) / (isPolished ? 10 : 1);
}

/** Where the data leaves every gap infinite, the residuals still tell points apart. */
function isBetter(one: Candidate, other: Candidate): boolean {
  const residual = ({ verdict: { primal, dual } }: Candidate): number => Math.max(primal, dual);
  return (other.grade - one.grade || distanceOf(one) - distanceOf(other) || residual(one) - residual(other)) < 0;
}

/** Checks what the engines offer against the user's program, and keeps the best of each kind of claim. */
export class Judge {
  best?: Candidate;
  private readonly proofs: Partial<Record<Proof["status"], Proof>> = {};
  /** An objective that some feasible point has surely reached, so that no worse point is optimal. */
  private reached: number = Infinity;
  readonly hasObjective: boolean;

  constructor(
    private readonly program: ConeProgram,
    private readonly plan: Plan,
  ) {
    this.hasObjective = program.P.values.length > 0 || largestSize(program.c) > 0;
  }

  /** The claim that stands, if any passes. A firm proof outweighs a point that is only within the tolerance. */
  get claim(): Claim | undefined {
    const { best, proofs } = this;
    const proof = (this.reached === Infinity ? proofs.infeasible : undefined) ?? proofs.unbounded;
    const isOptimal = best && best.grade >= (proof?.grade === FIRM ? EXACT : PASSES);
    return isOptimal ? best : proof;
  }

  get grade(): Grade {
    return this.claim?.grade ?? FAILS;
  }

  /** Returns the factor by which the point's errors would have to fall for it to be firm. */
  offerPoint({ frame, stages }: Setting, given: Point, engine: Engine, isPolished: boolean = false): number {
    // With nothing to minimize, y = 0 is an exact dual.
    const scaled = this.hasObjective ? given : { ...given, y: new Float64Array(given.y.length) };
    const point = stages.all.back(scaled, 1);
    const x = leaveFrame(frame, point.x, 1);
    const assess = (floors?: Sizes): Pick<Candidate, "cone" | "verdict"> => {
      const cone = assessOptimality(frame, point, floors);
      const sizes = x === point.x ? cone.sizes : sizesOf(x, cone.sizes);
      const proposal = { point: { ...cone.point, x }, sizes, frame, cone };
      return { cone, verdict: verdictOf(this.program, proposal, this.plan.asWritten?.(proposal)) };
    };
    // A polished point has exact zeros, and usually needs no floors.
    const bare = isPolished ? assess() : undefined;
    const floor = (values: Float64Array): number => FLOOR * Math.min(1, largestSize(values));
    const { cone, verdict } =
      bare && bare.verdict.strict <= NEAR_ROUNDING ? bare : assess(unitsOf(stages, floor(scaled.x), floor(scaled.y)));
    const { tolerance } = this.plan;
    const slack = Math.max(cone.error + cone.rounding, tolerance * Math.abs(verdict.objective));
    if (verdict.primal <= NEAR_ROUNDING) this.reached = Math.min(this.reached, verdict.objective + slack);
    const grade = verdict.objective - slack > this.reached ? FAILS : gradeOf(verdict, tolerance, isPolished);
    const candidate: Candidate = { status: "optimal", grade, verdict, cone, engine, frame, stages, scaled, isPolished };
    const { best } = this;
    if (!best || isBetter(candidate, best)) this.best = candidate;
    return shortfallOf(verdict, tolerance);
  }

  offerInfeasibility(setting: Setting, given: Point): void {
    const units = unitsOf(setting.stages, 1, largestSize(given.y)).y;
    this.improve("infeasible", setting, (level) =>
      this.assessReduced(setting, clearedDual(setting.stages, given, level), units),
    );
  }

  /** A certificate that a side solve has found for the program as it is before scaling. */
  offerReducedCertificate(setting: Setting, y: Float64Array): void {
    this.keep("infeasible", setting, this.assessReduced(setting, y));
  }

  /** A direction in the frame, and the size that its largest entry would have in each place. */
  offerRay(setting: Setting, d: Float64Array, units: Float64Array): void {
    const cleared = (level: number): Float64Array =>
      d.map((entry, j) => (Math.abs(entry) <= level * units[j] ? 0 : entry));
    this.improve("unbounded", setting, (level) => assessRay(setting.frame, cleared(level), units));
  }

  private assessReduced({ frame, stages: { steps } }: Setting, given: Float64Array, units?: Float64Array): Certificate {
    const { c, cones } = steps.program;
    const point = {
      x: new Float64Array(c.length),
      y: intoCones(given, cones, "dual"),
      s: new Float64Array(given.length),
    };
    return assessInfeasibility(frame, steps.back(point, 0).y, units);
  }

  private improve(status: Proof["status"], setting: Setting, assess: (level: number) => Certificate): void {
    for (const level of NOISE_LEVELS)
      if (this.proofs[status]?.grade !== FIRM) this.keep(status, setting, assess(level));
  }

  private keep(status: Proof["status"], { frame, stages }: Setting, certificate: Certificate): void {
    // What rounding has wiped out of the columns might have met the constraints, or bounded the objective.
    const isBlind = frame.separations.some(({ dependences }) =>
      dependences.some(({ relations }) => relations.some(({ isLost }) => isLost)),
    );
    if (isBlind || !(certificate.flaw < (this.proofs[status]?.flaw ?? PASSING_FLAW))) return;
    this.proofs[status] = {
      ...certificate,
      status,
      frame,
      stages,
      grade: certificate.flaw <= FIRM_FLAW ? FIRM : PASSES,
    };
  }
}
