import { dinkelbachStep } from "../../canon/rewrites/dinkelbach.js";
import type { RatioProblem } from "../../canon/rewrites/ratio.js";
import { evaluateAt, type Answer } from "../../canon/rewrites/rewrite.js";
import type { Result, Status } from "../../types.js";
import type { Found, InnerSolves } from "./inner.js";
import type { Accuracy } from "./report.js";

/** A feasible point, with the result that it came from. */
interface Standing {
  readonly result: Result;
  readonly answer: Answer;
  readonly divisors: readonly number[];
  /** The least ratio, and the size against which a change in it is measured. */
  readonly level: number;
  readonly size: number;
}

const MOST_STEPS = 60;
const FAR = 10;
/** A step's gain understates what is left by the ratio of two divisors, so it must be this far within the tolerance. */
const SAFETY = 1e-3;
/** A ratio whose dividend cancels is measured against this share of its terms. */
const CANCELLED = 1e-4;

function foundOf({ result, answer, level }: Standing, status: Status, bound?: number): Found {
  return { result: { ...result, status, objective: level, bound }, answer };
}

/** No point of a step is better than this. */
function boundOf({ status, bound, objective = Infinity, residuals }: Result): number {
  return bound ?? (status === "optimal" && residuals ? objective + residuals.gap * Math.abs(objective) : Infinity);
}

/** Dinkelbach's method. It ends with a step from just above the best level, whose failure proves that no point is better. */
export class Ascent {
  constructor(
    private readonly problem: RatioProblem,
    private readonly solves: InnerSolves,
    private readonly accuracy: Accuracy,
    private readonly keep: (found: Found) => void,
  ) {}

  async run(result: Result, { x, duals }: Answer): Promise<Found> {
    const { tolerance, gap } = this.accuracy;
    const isSearch = result.solver.nodes !== undefined;
    let best = this.standing(result, { x, duals: duals.map((own) => own.map(() => NaN)) });
    let least = best.divisors;
    for (let [count, margin, isWary] = [0, 0, false]; count < MOST_STEPS; count++) {
      const { level, size } = best;
      // A divisor of 0 can be approached in a convex set, but not among whole numbers.
      if (level === Infinity) return isSearch ? foundOf(best, "inaccurate") : { result: best.result, limit: Infinity };
      const [outcome, reached] = await this.step(best, level + margin, isWary ? least : best.divisors);
      const close = (isSearch ? gap / 4 : SAFETY * tolerance) * size;
      const rise = (reached?.level ?? NaN) - level;
      // A point that is as good has the newer duals.
      if (reached && (rise > 0 || (margin === 0 && rise >= -close))) best = reached;
      if (outcome.status === "stopped")
        return foundOf({ ...best, result: { ...best.result, diagnostics: outcome.diagnostics } }, "stopped");
      if (margin > 0 && boundOf(outcome) <= level + margin * (1 + tolerance))
        return foundOf(best, "optimal", isSearch ? Math.max(best.level, level + margin) : undefined);
      const gain = outcome.status === "optimal" ? (outcome.objective as number) - level : Infinity;
      const isStill = rise > 0 ? Math.max(gain, rise) <= close : gain <= Math.max(close, tolerance * size);
      least = least.map((divisor, k) => (best.divisors[k] > 0 ? Math.min(divisor, best.divisors[k]) : divisor));
      // Far out, large divisors hide the gain of the points further in. So the steps go on with the least that were seen.
      if (isStill && !isWary && best.divisors.some((divisor, k) => divisor > FAR * least[k])) {
        isWary = true;
        continue;
      }
      if (rise > FAR * close) isWary = false;
      if (isStill && best.level === 0) return foundOf(best, "optimal", outcome.bound);
      if (!(rise > 0) && (margin > 0 || !isStill)) break;
      margin = isStill ? 0.9 * (isSearch ? gap * Math.abs(best.level) : tolerance * best.size) : 0;
    }
    return foundOf(best, "inaccurate");
  }

  private async step(
    best: Standing,
    level: number,
    divisors: readonly number[],
  ): Promise<[Result, Standing | undefined]> {
    const step = dinkelbachStep(this.problem, level, divisors);
    const read = ({ result, answer }: Found): Standing | undefined =>
      answer && this.standing(result, step.back(answer));
    const keep = (interim: Found): void => {
      const other = read(interim);
      const better = other && other.level > best.level ? other : best;
      this.keep(
        foundOf({ ...better, result: { ...better.result, diagnostics: interim.result.diagnostics } }, "stopped"),
      );
    };
    const { tolerance, gap } = this.accuracy;
    const isProof = level > best.level;
    const found = await this.solves.run(
      step.model,
      { tolerance: isProof ? tolerance / 10 : tolerance, gap: gap / 4, conflict: false },
      { keep },
    );
    return [found.result, read(found)];
  }

  private standing(result: Result, answer: Answer): Standing {
    const { model, ratios } = this.problem;
    const at = evaluateAt(model, answer.x);
    const divisors = ratios.map(({ divisor }) => at.value(divisor));
    const values = ratios.map(({ dividend }, k) => at.value(dividend) / divisors[k]);
    const level = values.reduce((a, b) => Math.min(a, b));
    const least = Math.max(0, values.indexOf(level));
    const size = Math.max(Math.abs(level), (CANCELLED * at.size(ratios[least].dividend)) / divisors[least]);
    return { result, answer, divisors, level, size };
  }
}
