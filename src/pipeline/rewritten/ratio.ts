import { startingModel } from "../../canon/rewrites/dinkelbach.js";
import { homogenize, type Homogenized } from "../../canon/rewrites/homogenize.js";
import { failWithoutGain, type Ratio, type RatioProblem } from "../../canon/rewrites/ratio.js";
import { evaluateAt, sidesOf, type Answer } from "../../canon/rewrites/rewrite.js";
import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt } from "../../diagnostics/span.js";
import { Evaluation } from "../../ir/evaluate.js";
import type { Affine, Model } from "../../ir/model.js";
import { largestSize } from "../../linalg/vector.js";
import { Ascent } from "./ascent.js";
import type { Found, InnerSolves } from "./inner.js";
import type { Accuracy } from "./report.js";

/** Entries below this share of the largest are rounding. */
const NEGLIGIBLE = 1e-7;
/** A best point is sought among those whose divisor is at most this many times that of some feasible point. */
const REACH = [1, 1e3];

/** Finds the best value of a ratio, or of the least of several, and tests what the bounds could not show. */
export class RatioSolve {
  private readonly model: Model;

  constructor(
    private readonly text: Model,
    private readonly problem: RatioProblem & { readonly homogenized?: Homogenized },
    private readonly solves: InnerSolves,
    private readonly accuracy: Accuracy,
    private readonly keep: (found: Found) => void,
  ) {
    this.model = problem.model;
  }

  async run(): Promise<Found> {
    for (const ratio of this.problem.ratios) {
      for (const doubt of ratio.doubts) {
        const ending = await this.settle(ratio, doubt);
        if (ending) return ending;
      }
    }
    const { homogenized } = this.problem;
    return homogenized ? this.atOnce(homogenized) : this.bySteps();
  }

  private optimize(sense: "minimize" | "maximize", value: Affine): Promise<Found> {
    return this.solves.run({ ...this.model, objective: { sense, value, span: this.problem.ratios[0].span } });
  }

  /** Refuses the model if a sign is not as the method needs it. Returns an outcome if the test has already ended the solve. */
  private async settle({ divisor, dividend, span }: Ratio, doubt: Ratio["doubts"][number]): Promise<Found | undefined> {
    const [form, sign] = doubt === "divisor" ? [divisor, 1] : [dividend, -1];
    const { result, answer, culprits } = await this.optimize(sign > 0 ? "minimize" : "maximize", form);
    if (result.status === "infeasible") return { result, culprits };
    if (result.status === "stopped" || result.status === "inaccurate") return { result };
    const size = answer ? evaluateAt(this.model, answer.x).size(form) : 0;
    const least = sign * (result.bound ?? result.objective ?? -sign * Infinity);
    if (least >= -NEGLIGIBLE * size) return undefined;
    const message = `the ${doubt} of ${excerpt(span)} can be negative under these constraints, and then the ratio is no convex objective`;
    return fail(
      "not-convex",
      span,
      message,
      `if such points are not wanted, add a constraint that keeps the ${doubt} at or above 0`,
    );
  }

  /** Whether (y, 0) is as good as (y, t): then y is a direction, along which the ratio only tends to its best value. */
  private isDirection({ model, dividend }: Homogenized, { x }: Answer): boolean {
    const t = x[model.size - 1];
    if (!(t > 0)) return true;
    const y = x.with(model.size - 1, 0);
    const floor = NEGLIGIBLE * largestSize(y);
    const at = new Evaluation(
      model,
      y,
      y.map((entry) => Math.abs(entry) + floor / NEGLIGIBLE),
    );
    const holds = (form: Affine, isEquality: boolean): boolean =>
      (isEquality ? Math.abs(at.value(form)) : at.value(form)) <=
      NEGLIGIBLE * Math.min(at.size(form), Number.MAX_VALUE);
    const value = evaluateAt(model, x).value(dividend);
    return (
      at.value(dividend) >= value - NEGLIGIBLE * Math.abs(value) &&
      model.constraints.every(
        (item) =>
          item.kind === "comparison" && item.rows.flatMap(sidesOf).every((side) => holds(side.form, side.isEquality)),
      )
    );
  }

  private async atOnce(homogenized: Homogenized): Promise<Found> {
    const [ratio] = this.problem.ratios;
    const { result, answer } = await this.solves.run(homogenized.model, { ...this.accuracy, conflict: false });
    if (result.status === "stopped") return { result };
    const best = result.objective ?? NaN;
    const hasGain =
      ratio.curvature !== "convex" ||
      (answer && evaluateAt(homogenized.model, answer.x).value(homogenized.divisor) > 0.5 && best > 0);
    const isPoint = answer && hasGain && !this.isDirection(homogenized, answer);
    if (isPoint && result.status === "optimal") return { result, answer: homogenized.back(answer) };

    const start = await this.start();
    if (!start.answer) return start;
    if (result.status === "unbounded") return { result, limit: Infinity };
    if (result.status !== "optimal" || !hasGain) return this.bySteps(start);
    // The best value is that of a direction, but points may share it, as when the ratio does not change with scale.
    const reference = evaluateAt(this.model, start.answer.x).value(ratio.divisor);
    for (const reach of reference > 0 ? REACH : []) {
      const near = homogenize(this.problem, 1 / (reach * reference));
      const found = await this.solves.run(near.model, { ...this.accuracy, conflict: false });
      const loss = best - (found.result.objective ?? -Infinity);
      if (found.result.status === "stopped") return { result: found.result };
      if (found.result.status === "optimal" && found.answer && loss <= (this.accuracy.tolerance / 10) * Math.abs(best))
        return { result: found.result, answer: near.back(found.answer) };
    }
    return { result, limit: best };
  }

  /** A point at which the ratios have the sign that they need; otherwise the reason that there is none. */
  private async start(): Promise<Found> {
    const { ratios } = this.problem;
    const convex = ratios.find(({ curvature }) => curvature === "convex");
    const { result, answer, culprits } = await this.solves.run(startingModel(this.problem));
    if (!answer || result.status === "stopped") return { result, culprits };
    const x = answer.x.slice(0, -1);
    const at = evaluateAt(this.model, x);
    const isPositive = (form: Affine): boolean => at.value(form) > NEGLIGIBLE * at.size(form);
    const isSound = ratios.every(
      ({ dividend, divisor, curvature }) =>
        (!convex || isPositive(dividend)) && (curvature === "convex" || isPositive(divisor)),
    );
    if (isSound) return { result, answer: { x, duals: answer.duals } };
    if (result.status !== "optimal") return { result };
    if (convex) failWithoutGain(this.text, convex.span);
    const { span } = ratios.find(({ divisor }) => !isPositive(divisor)) as Ratio;
    return fail("not-a-number", span, `the divisor of ${excerpt(span)} is 0 at every feasible point`);
  }

  private async bySteps(given?: Found): Promise<Found> {
    const { result, answer, culprits } = given ?? (await this.start());
    if (!answer) return { result, culprits };
    return new Ascent(this.problem, this.solves, this.accuracy, this.keep).run(result, answer);
  }
}
