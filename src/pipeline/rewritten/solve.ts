import type { LoweringOptions } from "../../canon/convexity.js";
import { listZeros } from "../../canon/rewrites/geometric.js";
import { composed } from "../../canon/rewrites/objective.js";
import type { Answer, Outer } from "../../canon/rewrites/rewrite.js";
import { isCurable, rewrite, type Rewriting } from "../../canon/rewrites/rewriting.js";
import { withLimits } from "../../canon/rewrites/same-variables.js";
import { fail, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { arrange, countEntriesOf, variableOfColumn } from "../../ir/layout.js";
import type { Model } from "../../ir/model.js";
import { formatNumber } from "../../report/text.js";
import type { AnyConstraintResult, AnyResult, Result, SolveOptions, Status } from "../../types.js";
import type { Clock } from "../clock.js";
import { valuesByName } from "../complex-result.js";
import { spanOfModel } from "../failure.js";
import { allLabels, byName, comparisonResult, finite, variablesAt } from "../result.js";
import { assess, evaluationAt, isDefined } from "./as-written.js";
import { conflictInText } from "./conflict.js";
import { InnerSolves, type Solve } from "./inner.js";
import { RatioSolve, type FoundRatio } from "./ratio.js";

const [DEFAULT_TOLERANCE, DEFAULT_GAP] = [1e-6, 1e-4];
/** Constraints must hold this much more closely than the tolerance. */
const FEASIBILITY_MARGIN = 10;
/** An answer that fails as written is sought once more, this much more closely. */
const TIGHTER = 1e-3;

/** A dual of any shape, real or complex, times a factor. */
function scaled<Dual>(dual: Dual, factor: number): Dual {
  if (typeof dual === "number") return finite(dual * factor) as Dual;
  if (Array.isArray(dual)) return dual.map((entry) => scaled(entry, factor)) as Dual;
  return (
    dual && (Object.fromEntries(Object.entries(dual).map(([part, value]) => [part, scaled(value, factor)])) as Dual)
  );
}

/** Solves the rewritten model, carries the answer back, and checks it on the text. */
class RewrittenSolve {
  private readonly text: Model;
  private readonly outer: Outer;
  private readonly tolerance: number;
  private readonly gap: number;

  constructor(
    private readonly rewriting: Rewriting,
    private readonly lowering: LoweringOptions,
    private readonly solves: InnerSolves,
    private readonly clock: Clock,
    options: SolveOptions,
  ) {
    this.text = rewriting.text;
    this.outer = rewriting.steps.reduce((outer, step) => composed(outer, step.outer), {
      value: (u) => u,
      slope: () => 1,
    } as Outer);
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.gap = options.gap ?? DEFAULT_GAP;
  }

  /** Also tells whether only the check on the text has failed. */
  async run(): Promise<[Result, isNearMiss: boolean]> {
    const { steps, ratio } = this.rewriting;
    const { tolerance = DEFAULT_TOLERANCE, gap = DEFAULT_GAP } = this.solves.options;
    const found: FoundRatio = ratio
      ? await new RatioSolve(this.text, ratio, this.solves, tolerance, gap).run()
      : await this.solves.run(steps[steps.length - 1].model);
    const { result, answer, limit } = found;
    if (limit !== undefined) return [this.atLimit(result, limit), false];
    if (result.status === "unbounded")
      return [
        this.atLimit(result, steps[steps.length - 1].model.objective?.sense === "minimize" ? -Infinity : Infinity),
        false,
      ];
    if (result.status === "infeasible") return [this.infeasible(found), false];
    if (!answer) return [this.pointless(result, result.status), false];
    const checked = this.checked(
      result,
      steps.reduceRight((point, step) => step.back(point), answer),
    );
    return [checked, result.status === "optimal" && checked.diagnostics.some(({ code }) => code === "inaccurate")];
  }

  private pointless({ solver, diagnostics }: Result, status: Status, ...more: Diagnostic[]): Result {
    const { iterations, nodes } = this.solves;
    return {
      status,
      variables: {},
      constraints: {},
      expressions: {},
      ...allLabels(this.text),
      solver: { ...solver, iterations, seconds: this.clock.seconds, ...(solver.nodes !== undefined && { nodes }) },
      diagnostics: [...diagnostics, ...more],
    };
  }

  private infeasible({ result, culprits }: FoundRatio): Result {
    if (this.rewriting.geometric?.assumesGain) {
      const message =
        "no point at which the objective is positive meets the constraints, so the optimum lies at 0 if there is one";
      fail(
        "not-convex",
        spanOfModel(this.text),
        message,
        "a geometric program is solved over positive variables; give them positive lower bounds to see which constraints conflict",
      );
    }
    const plain = this.pointless(result, "infeasible");
    if (!culprits || !result.conflictDetails) return plain;
    const members = conflictInText(this.rewriting, culprits);
    return {
      ...plain,
      conflict: members.map(({ name }) => name),
      conflictDetails: { ...result.conflictDetails, members },
    };
  }

  /** The objective that was solved tends to `limit`. The text's may grow without end, or tend to a value of its own. */
  private atLimit(result: Result, limit: number): Result {
    const { text, rewriting } = this;
    const value = this.outer.value(limit);
    const moves = rewriting.geometric && result.ray ? this.describeMoves(result.ray) : "";
    if (Number.isFinite(value)) {
      const message = `the objective tends to ${formatNumber(value, 9)}${moves || " as variables grow without end"}, but no point attains that`;
      return this.pointless(
        result,
        "inaccurate",
        warning("not-attained", spanOfModel(text), message, "bound the variables that run away"),
      );
    }
    if (!rewriting.geometric && !rewriting.ratio) return { ...this.pointless(result, "unbounded"), ray: result.ray };
    const message = `the objective improves without end${moves || ", since its divisor can be as small as one likes beside its dividend"}`;
    return this.pointless(result, "unbounded", warning("not-attained", spanOfModel(text), message));
  }

  /** A ray of logarithms, in words. */
  private describeMoves(ray: NonNullable<Result["ray"]>): string {
    const moving = (sign: number): string[] =>
      Object.keys(ray).filter((name) => [ray[name]].flat(2).some((rate) => sign * rate > 1e-6));
    const parts = [
      [moving(-1), "to 0"],
      [moving(1), "to infinity"],
    ] as const;
    return ` as ${parts.flatMap(([names, where]) => (names.length > 0 ? [`${names.slice(0, 6).join(", ")} go${names.length > 1 ? "" : "es"} ${where}`] : [])).join(" and ")}`;
  }

  private checked(inner: Result, { x, duals }: Answer): Result {
    const { text, tolerance, outer } = this;
    if (!x.every(Number.isFinite)) return this.pointless(inner, inner.status === "stopped" ? "stopped" : "inaccurate");
    const model = isDefined(text, evaluationAt(text, x)) ? text : withLimits(text, this.lowering);
    const at = evaluationAt(model, x);
    const { primal, fault } = assess(text, model, x, tolerance / FEASIBILITY_MARGIN);
    const objective = model.objective ? at.value(model.objective.value) : 0;
    const solved = inner.objective ?? NaN;
    // The error of the solved objective is carried through `outer`, and added to what the two differ by at the point.
    const error =
      Math.abs(objective - outer.value(solved)) +
      Math.abs((inner.residuals?.gap ?? 0) * solved * outer.slope(solved) || 0);
    const share =
      error && error / Math.max(Math.abs(objective), model.objective ? at.size(model.objective.value) / 1e4 : 0);
    const bound = inner.bound === undefined ? undefined : outer.value(inner.bound);
    const gap = bound === objective ? 0 : Math.abs(((bound ?? NaN) - objective) / objective);
    const isOff = !(share <= tolerance) || (inner.solver.nodes !== undefined && gap > 1.001 * this.gap);
    const drift = warning(
      "inaccurate",
      spanOfModel(text),
      "at the best point found, the objective as it is written is not shown to be within the tolerance of its optimum",
    );
    const isClaimed = inner.status === "optimal";
    const isExplained = inner.status === "stopped" || inner.diagnostics.some(({ code }) => code === "inaccurate");
    const failure = isClaimed
      ? (fault ?? (isOff ? drift : undefined))
      : fault?.code === "not-attained"
        ? fault
        : isExplained
          ? undefined
          : drift;
    const plain = this.pointless(
      inner,
      isClaimed && failure ? "inaccurate" : inner.status,
      ...(failure ? [failure] : []),
      ...this.zerosNote(),
    );
    const constraints: Record<string, AnyConstraintResult> = { ...inner.constraints };
    for (const name of Object.keys(constraints)) if (name.startsWith("(")) delete constraints[name];
    const written = model.constraints.flatMap((item, id) =>
      item.role ? [] : [{ name: item.name, item, own: duals[id] }],
    );
    const results = byName(written, ({ name, item, own }) => {
      if (item.kind !== "comparison")
        return constraints[name] && { ...constraints[name], dual: scaled(constraints[name].dual, own[0]) };
      const parts = [0, 1].map(() => new Float64Array(countEntriesOf(item.layout)));
      item.rows.forEach((row, k) => row.inner || (parts[row.isImaginary ? 1 : 0][row.entry] += own[k]));
      return comparisonResult(item, parts, 0, at);
    });
    const result: AnyResult = {
      status: plain.status,
      ...(Number.isFinite(objective) && { objective: finite(objective) as number }),
      ...(Number.isFinite(bound) && { bound }),
      ...(Number.isFinite(gap) && { gap }),
      variables: variablesAt(text, x),
      constraints: { ...results, ...constraints, ...results },
      expressions: valuesByName(model.expressions, ({ layout, entries }) =>
        arrange(layout, (k) => finite(at.value(entries[k]))),
      ),
      ...allLabels(text),
      ...(inner.residuals && {
        residuals: {
          primal: Math.max(primal, inner.residuals.primal),
          dual: inner.residuals.dual,
          gap: Math.min(share || 0, Number.MAX_VALUE),
        },
      }),
      solver: plain.solver,
      diagnostics: plain.diagnostics,
    };
    return result as Result;
  }

  private zerosNote(): Diagnostic[] {
    const { geometric } = this.rewriting;
    if (!geometric?.zeros.length) return [];
    const message = `the optimum of this geometric program lies at 0 in ${listZeros(this.text, geometric)}, which nothing keeps positive`;
    return [
      warning(
        "optimum-at-zero",
        variableOfColumn(this.text, geometric.zeros[0]).span,
        message,
        "if that is not meant, a constraint is missing",
      ),
    ];
  }
}

async function solveRewritten(
  rewriting: Rewriting,
  lowering: LoweringOptions,
  options: SolveOptions,
  clock: Clock,
  solve: Solve,
): Promise<Result> {
  const attempt = (share: number): ReturnType<RewrittenSolve["run"]> => {
    const closer = {
      ...options,
      tolerance: share * (options.tolerance ?? DEFAULT_TOLERANCE),
      gap: Math.sqrt(share) * (options.gap ?? DEFAULT_GAP),
    };
    return new RewrittenSolve(rewriting, lowering, new InnerSolves(solve, closer), clock, options).run();
  };
  const [result, isNearMiss] = await attempt(1);
  if (!isNearMiss || clock.isOver()) return result;
  const [second] = await attempt(TIGHTER);
  return second.status === "optimal" ? second : result;
}

/** Solves a model as it stands, and only if that is refused for its curvature, in another spelling. */
export async function solveInAnySpelling(
  text: Model,
  options: SolveOptions,
  clock: Clock,
  solve: Solve,
  lowering: () => LoweringOptions,
): Promise<Result> {
  try {
    return await solve(text, options);
  } catch (fault) {
    if (options.reduction === "textbook" || !isCurable(fault)) throw fault;
    const own = lowering();
    return solveRewritten(rewrite(text, own, fault), own, options, clock, solve);
  }
}
