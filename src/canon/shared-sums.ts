import { ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { isLinear } from "../ir/affine.js";
import { formsOf, formsOfTerm, mapForms } from "../ir/forms.js";
import type { Affine, Model, Row } from "../ir/model.js";
import { expandedSize, SharedSums } from "../ir/shared.js";
import type { Lowered } from "./lower.js";

/** The model with some of its shared sums written out. `originals` gains the row that each new row stands for. */
function writtenOut(model: Model, change: (form: Affine) => Affine, originals: Map<Row, Row>): Model {
  const changed = mapForms(model, change);
  changed.constraints.forEach((constraint, id) => {
    const original = model.constraints[id];
    if (constraint.kind === "comparison" && original.kind === "comparison" && constraint.rows !== original.rows)
      constraint.rows.forEach((row, k) => originals.set(row, original.rows[k]));
  });
  return changed;
}

function withOriginalRows(lowered: Lowered, originals: ReadonlyMap<Row, Row>): Lowered {
  const originalOf = (row: Row): Row => originals.get(row) ?? row;
  return {
    ...lowered,
    sides: lowered.sides.map(({ constraint, row, direction, reduction, reliesOn }) => ({
      constraint,
      row: originalOf(row),
      direction,
      reduction,
      reliesOn: reliesOn?.map(originalOf),
    })),
    objectiveReliesOn: lowered.objectiveReliesOn.map(originalOf),
  };
}

function curvedForms(model: Model): Set<Affine> {
  return new Set([...formsOf(model)].filter((form) => !isLinear(form)).concat(model.terms.flatMap(formsOfTerm)));
}

function sizeOfCurved(model: Model, sums: SharedSums): number {
  return [...curvedForms(model)].reduce((size, form) => size + sums.expandedLength(form), 0);
}

function withDoubt(diagnostic: Diagnostic): Diagnostic {
  const doubt = "each long sum was judged as a variable of its own, since there are too many to write out";
  const hint = `${doubt}; a sum of squares, as in sum_squares(x - mean(x)), needs no such judgement`;
  return diagnostic.message.includes("quadratic") ? { ...diagnostic, hint } : diagnostic;
}

/** Ways to write out more and more of a model: first what is nonlinear, and then the linear rows, which give it signs. */
function* expansions(whole: Model, sums: SharedSums): Generator<(form: Affine) => Affine> {
  if (sizeOfCurved(whole, sums) > LIMITS.writtenOut) return;
  const curved = curvedForms(whole);
  yield (form) => (curved.has(form) ? sums.expand(form) : form);
  if (expandedSize(whole, sums) <= LIMITS.writtenOut) yield (form) => sums.expand(form);
}

/**
 * A model that is convex in its shared sums is convex, but not the other way round: with s = sum(x), n·x'x − s² is convex
 * only in x. So a refusal stands only once the sums have been written out, and then speaks of the user's own variables.
 */
export function lowerThroughSharedSums(
  model: Model,
  whole: Model | undefined,
  lower: (model: Model, whole: Model | undefined) => Lowered,
): Lowered {
  const isRefusal = (fault: unknown): boolean =>
    fault instanceof ModelError && !fault.diagnostics.some(({ code }) => code === "too-large");
  let refusal: unknown;
  try {
    return lower(model, whole);
  } catch (fault) {
    refusal = fault;
  }
  const sums = isRefusal(refusal) ? SharedSums.of(whole ?? model) : undefined;
  for (const change of sums ? expansions(whole ?? model, sums) : []) {
    const originals = new Map<Row, Row>();
    try {
      const lowered = lower(writtenOut(model, change, originals), whole && writtenOut(whole, change, originals));
      return withOriginalRows(lowered, originals);
    } catch (fault) {
      if (!(fault instanceof ModelError)) throw fault;
      if (isRefusal(fault)) refusal = fault;
    }
  }
  const isUnsure = sums && sizeOfCurved(whole ?? model, sums) > LIMITS.writtenOut;
  throw isUnsure ? new ModelError((refusal as ModelError).diagnostics.map(withDoubt)) : refusal;
}
