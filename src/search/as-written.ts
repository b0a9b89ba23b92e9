import { Evaluation } from "../ir/evaluate.js";
import { formsOfTerm } from "../ir/forms.js";
import type { Affine, Model } from "../ir/model.js";
import { largestSize } from "../linalg/vector.js";
import { beyondRounding, scaleOfViolation } from "../verify/residuals.js";

/** As in the check of a convex solve. */
const HOLDING = 1e-7;

/** The largest `measure` of an excess, its terms' size and its functions' values. It is NaN outside a domain. */
function worstAsWritten(
  { constraints }: Model,
  evaluation: Evaluation,
  measure: (excess: number, size: number, own: number) => number,
): number {
  let worst = 0;
  const note = (excess: number, size: number, own: number): void =>
    void (excess <= 0 || (worst = Math.max(worst, measure(excess, size, own))));
  for (const constraint of constraints) {
    if (constraint.kind === "membership") {
      const { cone, members } = constraint;
      const values = evaluation.valuesOf(members);
      note(-cone.slack(values), evaluation.largestSizeOf(members), largestSize(values));
      continue;
    }
    for (const { body, lower, upper } of constraint.rows) {
      const value = evaluation.value(body);
      const excess = Number.isFinite(value) ? Math.max(lower - value, value - upper) : NaN;
      note(excess, evaluation.size(body), evaluation.sizeOfTerms(body));
    }
  }
  return worst;
}

/** How far a point breaks the model as written, relative to the terms of each constraint. */
export function violationAsWritten(model: Model, evaluation: Evaluation): number {
  return worstAsWritten(model, evaluation, (excess, size) => excess / size);
}

/** The same on the scale of a convex solve, which no shift of a variable widens. */
export function violationWherever(model: Model, evaluation: Evaluation): number {
  return worstAsWritten(
    model,
    evaluation,
    (excess, size, own) => beyondRounding(excess, size) / scaleOfViolation(size, own),
  );
}

/** Whether a point meets every constraint of a model that has nothing discrete. */
export function holdsAt(model: Model, x: Float64Array): boolean {
  const measure = (excess: number, size: number, own: number): number =>
    beyondRounding(excess, 8 * size) / scaleOfViolation(size, own);
  return worstAsWritten(model, new Evaluation(model, x), measure) <= HOLDING;
}

/** The model with only the rows that have whole numbers alone. */
export function wholeRowsOf(model: Model, isInteger: Uint8Array): Model {
  const verdicts = new Map<number, boolean>();
  const isWholeTerm = (place: number): boolean => {
    if (!verdicts.has(place)) verdicts.set(place, formsOfTerm(model.terms[place]).every(isWhole));
    return verdicts.get(place) as boolean;
  };
  const isWhole = ({ columns }: Affine): boolean =>
    columns.every((j) => (j < 0 ? isWholeTerm(~j) : isInteger[j] === 1));
  const comparisons = isInteger.includes(1) ? model.constraints.filter((item) => item.kind === "comparison") : [];
  return {
    ...model,
    constraints: comparisons.map((item) => ({ ...item, rows: item.rows.filter(({ body }) => isWhole(body)) })),
  };
}

/** Whole numbers are exact, so no tolerance excuses a row of them: x y = 10002200057 is not met by 10002200058. */
export function holdsExactly(model: Model, evaluation: Evaluation): boolean {
  return worstAsWritten(model, evaluation, (excess, size) => beyondRounding(excess, 8 * size)) === 0;
}
