import { isError, ModelError } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Atom } from "../../ir/atom.js";
import { formsOf } from "../../ir/forms.js";
import { COUNT } from "../../ir/functions/nnz.js";
import type { AtomTerm, Model, Term } from "../../ir/model.js";
import { withRemainders } from "../../ir/rounding.js";
import { expandShared, isShared } from "../../ir/shared.js";
import type { LoweringOptions } from "../convexity.js";
import { lower } from "../lower.js";
import { dinkelbachStep } from "./dinkelbach.js";
import { asGeometric, listZeros, type Geometric } from "./geometric.js";
import { homogenize, type Homogenized } from "./homogenize.js";
import { onEqualities } from "./on-equalities.js";
import { failWithoutGain, type RatioProblem } from "./ratio.js";
import type { Rewrite } from "./rewrite.js";
import { rewriteParts, type Parts } from "./same-variables.js";

/** How a model that is convex in another spelling is solved. */
export interface Rewriting {
  readonly text: Model;
  /** From the text to a convex model or, with `ratio`, to that problem. */
  readonly steps: readonly Rewrite[];
  readonly ratio?: RatioProblem & { readonly homogenized?: Homogenized };
  /** The one step of a geometric program. */
  readonly geometric?: Geometric;
}

const CURABLE: ReadonlySet<string> = new Set(["not-convex", "needs-sign", "nonlinear-equality"]);

/** Whether the lowering has refused a model for its curvature alone. */
export function isCurable(fault: unknown): fault is ModelError {
  return (
    fault instanceof ModelError &&
    fault.diagnostics.every(({ code, severity }) => severity !== "error" || CURABLE.has(code))
  );
}

/** A search gives a count its switches, whose sum can be anything from the count up, as for a convex function. */
const SOME_COUNT: Atom = { ...COUNT, refusal: undefined, lower: (_, builder) => builder.variable() };

function isCount(term: Term): term is AtomTerm {
  return term.kind === "atom" && term.atom === COUNT;
}

function hasCounts(model: Model): boolean {
  return [...formsOf(model)].some(({ columns }) =>
    columns.some((column) => column < 0 && isCount(model.terms[~column])),
  );
}

function faultOf(model: Model, options: LoweringOptions): ModelError | undefined {
  try {
    return void lower(
      { ...model, terms: model.terms.map((term) => (isCount(term) ? { ...term, atom: SOME_COUNT } : term)) },
      options,
    );
  } catch (fault) {
    if (fault instanceof ModelError) return fault;
    throw fault;
  }
}

/** One solve is enough for one ratio, unless the model has whole numbers or a set whose perspective is not seen to be convex. */
function withMethod(problem: RatioProblem, options: LoweringOptions): Rewriting["ratio"] {
  const { model, ratios } = problem;
  if (
    ratios.length > 1 ||
    model.discrete ||
    hasCounts(model) ||
    model.constraints.some((item) => item.kind !== "comparison" || isShared(item))
  )
    return problem;
  const homogenized = homogenize(problem);
  return faultOf(homogenized.model, options) ? problem : { ...problem, homogenized };
}

/** The model with its parts rewritten and, if that is not enough, put on its equalities; or what is then still wrong with it. */
function completed(text: Model, parts: Parts, options: LoweringOptions, known?: ModelError): Rewriting | ModelError {
  let fault = known ?? faultOf(parts.model, options);
  const reduced = fault && onEqualities(parts.model, options);
  if (reduced) fault = faultOf(reduced.model, options);
  if (fault) return fault;
  const ratio = parts.ratios && withMethod({ model: (reduced ?? parts).model, ratios: parts.ratios }, options);
  return { text, steps: reduced ? [parts, reduced] : [parts], ratio };
}

function search(text: Model, options: LoweringOptions, refusal: ModelError): Rewriting {
  const parts = rewriteParts(text, options);
  const fault = completed(text, parts, options, parts.isUnchanged ? refusal : undefined);
  if (!(fault instanceof ModelError)) return fault;
  // A floor on |h'w|²/noise is a cone only on the equality imag(h'w) = 0.
  const multiplied = parts.hasQuotients ? completed(text, rewriteParts(text, options, true), options) : fault;
  if (!(multiplied instanceof ModelError)) return multiplied;
  const geometric = asGeometric(text, options);
  if (geometric && !faultOf(geometric.model, options)) {
    if (!geometric.isDegenerate) return { text, steps: [geometric], geometric };
    const advice = `as a geometric program, its optimum lies at 0 in ${listZeros(text, geometric)}, unless bounds keep that positive`;
    throw new ModelError(
      fault.diagnostics.map((item) =>
        isError(item) ? { ...item, hint: item.hint ? `${item.hint}; ${advice}` : advice } : item,
      ),
    );
  }
  if (parts.withoutGain && !faultOf({ ...parts.model, objective: undefined }, options))
    failWithoutGain(text, parts.withoutGain);
  throw isCurable(fault) ? fault : refusal;
}

/**
 * Seeks a convex spelling of a model that the lowering has refused with `refusal`. If there is none, it throws the
 * faults of the parts that no rewrite mends.
 */
export function rewrite(text: Model, options: LoweringOptions, refusal: ModelError): Rewriting {
  try {
    return withRemainders(text.remainders, false, () =>
      search(expandShared(text, LIMITS.writtenOut), options, refusal),
    );
  } catch (fault) {
    throw fault instanceof ModelError && !isCurable(fault) ? refusal : fault;
  }
}

/** The steps to the model that is solved, or to one of them where a ratio takes several. */
export function stepsShown({ steps, ratio }: Rewriting): readonly Rewrite[] {
  if (!ratio) return steps;
  const level = ratio.ratios.some(({ curvature }) => curvature === "concave") ? -1 : 1;
  return [
    ...steps,
    ratio.homogenized ??
      dinkelbachStep(
        ratio,
        level,
        ratio.ratios.map(() => 1),
      ),
  ];
}
