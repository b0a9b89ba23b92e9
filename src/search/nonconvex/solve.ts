import { fail, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Model } from "../../ir/model.js";
import { formsOfTerm } from "../../ir/forms.js";
import { countWrittenColumns, expandShared } from "../../ir/shared.js";
import { largestSize, scaled } from "../../linalg/vector.js";
import type { Clock } from "../../pipeline/clock.js";
import { spanOfModel } from "../../pipeline/failure.js";
import { valuesAt } from "../../pipeline/result.js";
import { CONFLICT_SECONDS, withConflict } from "../../pipeline/solver.js";
import type { Result, SolveOptions } from "../../types.js";
import { findConflictBy } from "../conflict.js";
import { searchResult, type Answer } from "../result.js";
import { startingPoint } from "../start.js";
import { withoutChoices, type WithoutChoices } from "./lift/choices.js";
import { polishAt, type Polished } from "./polish.js";
import { searchGlobally, type GlobalOutcome } from "./search.js";
import { describeUnbounded } from "./unbounded.js";

/** The last point is polished even after the time limit, for this many seconds. */
const GRACE = 0.3;

function answerAt(model: Model, { x, sizes, rates, violation, stationarity }: Polished): Answer {
  const residuals = { primal: violation, dual: Math.min(stationarity, Number.MAX_VALUE), gap: 0 };
  return { ...valuesAt(model, x, rates, sizes), residuals };
}

function warnUnbounded(model: Model, { lifted, unbounded }: GlobalOutcome): Diagnostic {
  const { span, names } = describeUnbounded(model, lifted, unbounded);
  const message = `the model gives no bounds on ${names}, and a product cannot be relaxed without them, so the search could not be finished`;
  return warning("unbounded-factor", span, message, "give each variable in a product a lower and an upper bound");
}

function warnRunaway(model: Model, { lifted, runaway }: GlobalOutcome): Diagnostic {
  const { span, names } = describeUnbounded(model, lifted, runaway);
  const message = `the best point is very far out in ${names}, so the optimum may be a limit that no point reaches`;
  return warning("not-attained", span, message, "bound the variables if their values matter");
}

function startOf(
  written: Model,
  { model, expansion }: WithoutChoices,
  { start }: SolveOptions,
): Float64Array | undefined {
  if (!start) return undefined;
  const given = startingPoint(written, start);
  const whole = expansion?.complete(given);
  return Float64Array.from({ length: model.size }, (_, j) => (j < written.size ? given[j] : (whole?.[j] ?? NaN)));
}

/** True if it is proved that there is no point, and undefined if that stays open. */
async function isInfeasible(written: Model, clock: Clock): Promise<boolean | undefined> {
  const { model, integers } = withoutChoices({ ...written, objective: undefined });
  const { incumbent, bound } = await searchGlobally(model, integers, { clock });
  return incumbent.x ? false : bound === Infinity || undefined;
}

/** Seeks the global optimum of a model that is not convex. */
export async function solveNonconvex(given: Model, options: SolveOptions, clock: Clock): Promise<Result> {
  const { solver, gap, conflict = true } = options;
  if (solver === "highs")
    fail("bad-option", spanOfModel(given), "the solver highs takes linear models only", "leave the solver at auto");
  // A shared sum that stands in no product is as well left as it is, since its rows are sparse.
  const own = countWrittenColumns(given);
  const isMultiplied =
    own < given.size &&
    given.terms.some((term) => formsOfTerm(term).some(({ columns }) => (columns.at(-1) ?? 0) >= own));
  const written = isMultiplied ? expandShared(given, LIMITS.writtenOut) : given;
  const plain = withoutChoices(written);
  const { model, integers, expansion } = plain;
  const shown = (x: Float64Array): Model => expansion?.fix(x) ?? written;
  const outcome = await searchGlobally(model, integers, {
    clock,
    gap,
    start: startOf(written, plain, options),
    onPoint: (incumbent) =>
      clock.keep(() => {
        const { x, sizes } = incumbent.checked as Polished;
        const summary = {
          bound: -Infinity,
          ending: "clock",
          nodes: 0,
          iterations: 0,
          solver: "search",
          incumbent,
          clock,
          warnings: [],
        } as const;
        return searchResult(written, valuesAt(shown(x), x, undefined, sizes), summary);
      }),
  });
  const { incumbent, ray } = outcome;
  const summary = { ...outcome, solver: "search", clock, warnings: [] } as const;
  if (ray) {
    const { variables, labels } = valuesAt(written, scaled(ray, 1 / largestSize(ray.subarray(0, written.size))));
    const result = searchResult(written, undefined, { ...summary, bound: -Infinity });
    return {
      ...result,
      status: "unbounded",
      ...(labels && { labels }),
      ray: variables,
      diagnostics: [...written.warnings],
    };
  }

  const deadline = performance.now() + 1000 * GRACE;
  const isOver = (): boolean => clock.isOver() && performance.now() > deadline;
  const { checked } = incumbent;
  const fixed = checked && shown(checked.x);
  const best = fixed && (expansion ? polishAt(fixed, checked, isOver) : outcome.polish(isOver));
  const result = searchResult(written, best && answerAt(fixed, best), summary);
  if (result.residuals) result.residuals.gap = result.gap ?? Number.MAX_VALUE;
  if (result.status === "optimal" && outcome.runaway.length > 0) result.diagnostics.push(warnRunaway(model, outcome));
  if (result.status !== "optimal" && result.status !== "infeasible" && outcome.unbounded.length > 0) {
    const others = result.diagnostics.filter(({ code }) => code !== "inaccurate");
    return { ...result, diagnostics: [...others, warnUnbounded(model, outcome)] };
  }
  if (result.status !== "infeasible" || !conflict) return result;
  return withConflict(
    result,
    written,
    await findConflictBy(isInfeasible, written, clock, conflict === true ? CONFLICT_SECONDS : conflict),
  );
}
