import type { LoweringOptions } from "../../canon/convexity.js";
import { listZeros } from "../../canon/rewrites/geometric.js";
import { composed, linearMap } from "../../canon/rewrites/objective.js";
import type { Answer, Outer } from "../../canon/rewrites/rewrite.js";
import type { Rewriting } from "../../canon/rewrites/rewriting.js";
import { withLimits } from "../../canon/rewrites/same-variables.js";
import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Evaluation } from "../../ir/evaluate.js";
import { arrange, countEntriesOf, variableOfColumn } from "../../ir/layout.js";
import type { Model } from "../../ir/model.js";
import { listed } from "../../report/explain/words.js";
import { formatNumber } from "../../report/text.js";
import type { AnyConstraintResult, AnyResult, Result, Status } from "../../types.js";
import { FEASIBILITY_MARGIN } from "../../verify/verdict.js";
import { valuesByName } from "../complex-result.js";
import { spanOfModel } from "../failure.js";
import { allLabels, byName, comparisonResult, finite, variablesAt } from "../result.js";
import { assess, evaluationAt, isDefined } from "./as-written.js";

/** What `optimal` promises. */
export interface Accuracy {
  readonly tolerance: number;
  readonly gap: number;
}

/** An objective whose terms cancel is measured against this share of them. */
const CANCELLED = 1e-4;
/** A ray has a largest entry of size 1. */
const STANDING_STILL = 1e-6;

/** A dual of any shape, real or complex, times a factor. */
function scaled<Dual>(dual: Dual, factor: number): Dual {
  if (typeof dual === "number") return finite(dual * factor) as Dual;
  if (Array.isArray(dual)) return dual.map((entry) => scaled(entry, factor)) as Dual;
  return (
    dual && (Object.fromEntries(Object.entries(dual).map(([part, value]) => [part, scaled(value, factor)])) as Dual)
  );
}

/** Cones and choices are not rewritten, so their results are those that were `found`. */
function constraintsAt(
  model: Model,
  found: Result["constraints"],
  duals: Answer["duals"],
  at: Evaluation,
): AnyResult["constraints"] {
  const written = model.constraints.flatMap((item, id) =>
    item.role ? [] : [{ name: item.name, item, own: duals[id] }],
  );
  const results = byName(written, ({ name, item, own }): AnyConstraintResult => {
    if (item.kind !== "comparison") return { ...found[name], dual: scaled(found[name].dual, own[0]) };
    const parts = [0, 1].map(() => new Float64Array(countEntriesOf(item.layout)));
    item.rows.forEach((row, k) => row.inner || (parts[row.isImaginary ? 1 : 0][row.entry] += own[k]));
    return comparisonResult(item, parts, 0, at);
  });
  const choices = Object.entries(found).filter(([name]) => !name.startsWith("(") && !Object.hasOwn(results, name));
  return { ...results, ...Object.fromEntries(choices) };
}

/** A ray of logarithms, in words. */
function describeMoves(ray: NonNullable<Result["ray"]>): string {
  const moves = [-1, 1].flatMap((sign) => {
    const names = Object.keys(ray).filter((name) => [ray[name]].flat(2).some((rate) => sign * rate > STANDING_STILL));
    return names.length > 0
      ? [`${listed(names)} ${names.length > 1 ? "go" : "goes"} to ${sign > 0 ? "infinity" : "0"}`]
      : [];
  });
  return ` as ${moves.join(" and ")}`;
}

/** Makes the result for the text from that of a rewritten model. */
export class Reporter {
  /** From the objective that is solved to the text's. */
  readonly outer: Outer;
  private readonly text: Model;

  constructor(
    private readonly rewriting: Rewriting,
    private readonly lowering: LoweringOptions,
    private readonly accuracy: Accuracy,
  ) {
    this.text = rewriting.text;
    this.outer = rewriting.steps.reduce((outer, step) => composed(outer, step.outer), linearMap(1));
  }

  withoutPoint({ solver, diagnostics }: Result, status: Status, ...more: Diagnostic[]): Result {
    const empty = { variables: {}, constraints: {}, expressions: {} };
    return { status, ...empty, ...allLabels(this.text), solver, diagnostics: [...diagnostics, ...more] };
  }

  /** The objective that was solved tends to `limit`. The text's may improve without end, or tend to a value of its own. */
  atLimit(inner: Result, limit: number): Result {
    const { geometric, ratio } = this.rewriting;
    const [value, span] = [this.outer.value(limit), spanOfModel(this.text)];
    const moves = geometric && inner.ray && describeMoves(inner.ray);
    if (Number.isFinite(value)) {
      const message = `the objective tends to ${formatNumber(value, 9)}${moves ?? " as variables grow without end"}, but no point attains that`;
      return this.withoutPoint(
        inner,
        "inaccurate",
        warning("not-attained", span, message, "bound the variables that run away"),
      );
    }
    if (!geometric && !ratio) return { ...this.withoutPoint(inner, "unbounded"), ray: inner.ray };
    const cause = moves ?? ", since its divisor can be as small as one likes beside its dividend";
    return this.withoutPoint(
      inner,
      "unbounded",
      warning("not-attained", span, `the objective improves without end${cause}`),
    );
  }

  /** `optimal` stands only if the point passes as written, and the text's objective there is the one that was proved. */
  atPoint(inner: Result, { x, duals }: Answer): Result {
    const { text, outer, accuracy } = this;
    if (!x.every(Number.isFinite))
      return this.withoutPoint(inner, inner.status === "stopped" ? "stopped" : "inaccurate");
    const model = isDefined(text, evaluationAt(text, x)) ? text : withLimits(text, this.lowering);
    const at = evaluationAt(model, x);
    const { primal, fault } = assess(text, model, x, accuracy.tolerance / FEASIBILITY_MARGIN);
    const [objective, size] = model.objective
      ? [at.value(model.objective.value), at.size(model.objective.value)]
      : [0, 0];

    // The error of the solved objective is carried through `outer`, and added to what the two differ by at the point.
    const solved = inner.objective ?? NaN;
    const carried = Math.abs((inner.residuals?.gap ?? 0) * solved * outer.slope(solved)) || 0;
    const error = Math.abs(objective - outer.value(solved)) + carried;
    const share = error && error / Math.max(Math.abs(objective), CANCELLED * size);
    const proved = inner.bound === undefined ? NaN : inner.bound === solved ? objective : outer.value(inner.bound);
    const gap = proved === objective ? 0 : Math.abs((proved - objective) / objective);
    const isClose = share <= accuracy.tolerance && !(inner.solver.nodes !== undefined && gap > accuracy.gap);
    const failure = this.failureOf(inner, fault, isClose);

    const result: AnyResult = {
      status: inner.status === "optimal" && failure ? "inaccurate" : inner.status,
      ...(Number.isFinite(objective) && { objective: finite(objective) as number }),
      ...(Number.isFinite(proved) && { bound: finite(proved) as number }),
      ...(Number.isFinite(gap) && { gap }),
      variables: variablesAt(
        text,
        x.map((entry) => finite(entry) as number),
      ),
      constraints: constraintsAt(model, inner.constraints, duals, at),
      expressions: valuesByName(model.expressions, ({ layout, entries }) =>
        arrange(layout, (k) => finite(at.value(entries[k]))),
      ),
      ...allLabels(text),
      ...(inner.residuals && {
        residuals: {
          ...inner.residuals,
          primal: Math.max(primal, inner.residuals.primal),
          gap: Math.min(share || 0, Number.MAX_VALUE),
        },
      }),
      solver: inner.solver,
      diagnostics: [...inner.diagnostics, ...(failure ? [failure] : []), ...this.zeros()],
    };
    return result as Result;
  }

  private failureOf(
    { status, diagnostics }: Result,
    fault: Diagnostic | undefined,
    isClose: boolean,
  ): Diagnostic | undefined {
    if (fault && (status === "optimal" || fault.code === "not-attained")) return fault;
    if (status === "optimal" ? isClose : diagnostics.some(({ code }) => code === status)) return undefined;
    const message =
      "at the best point found, the objective as it is written is not shown to be within the tolerance of its optimum";
    return warning("inaccurate", spanOfModel(this.text), message);
  }

  private zeros(): Diagnostic[] {
    const { geometric } = this.rewriting;
    if (!geometric?.zeros.length) return [];
    const message = `the optimum of this geometric program lies at 0 in ${listZeros(this.text, geometric)}, which nothing keeps positive`;
    const { span } = variableOfColumn(this.text, geometric.zeros[0]);
    return [warning("optimum-at-zero", span, message, "if that is not meant, a constraint is missing")];
  }
}
