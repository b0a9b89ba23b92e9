import { ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { countTerms, isLinear } from "../../ir/affine.js";
import type { Affine, Model } from "../../ir/model.js";
import { isLinearRow } from "../../ir/rows.js";
import { RATIO } from "../../ir/values/division.js";
import { diagonalOf, entryAt } from "../../linalg/algebra.js";
import { eigenvalues } from "../../linalg/eigen.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import { largestSize } from "../../linalg/vector.js";
import type { Clock } from "../../pipeline/clock.js";
import type { Solver } from "../../pipeline/solver.js";
import type { ReductionOptions, Result, SolveOptions } from "../../types.js";
import { isBareColumn } from "../choices/switches.js";
import { withoutChoices } from "./lift/choices.js";
import { lift } from "./lift/lift.js";
import { relaxNonconvex } from "./relaxed-model.js";

const REFUSALS: ReadonlySet<Diagnostic["code"]> = new Set(["not-convex", "needs-sign", "nonlinear-equality"]);
const OFFER =
  "if it is meant not to be convex, add the statement nonconvex, or --nonconvex (the option nonconvex), to seek its global optimum";

/** Throws a `ModelError` if no quadratics describe the model. */
export function liftWhole(model: Model): void {
  lift(withoutChoices(model).model);
}

function canBeSearched(model: Model): boolean {
  try {
    liftWhole(model);
    return true;
  } catch (fault) {
    if (fault instanceof ModelError) return false;
    throw fault;
  }
}

/**
 * Returns if a model was refused only because it is not convex, and it is allowed not to be. Otherwise it throws the
 * fault, with a hint at that permission where it would help.
 */
export function passRefusal(fault: unknown, model: Model, { nonconvex, reduction }: ReductionOptions): void {
  const isError = ({ severity }: Diagnostic): boolean => severity === "error";
  if (!(fault instanceof ModelError) || reduction === "textbook") throw fault;
  if (!fault.diagnostics.filter(isError).every(({ code }) => REFUSALS.has(code))) throw fault;
  if (model.isNonconvex || nonconvex) return;
  if (!canBeSearched(model)) throw fault;
  throw new ModelError(
    fault.diagnostics.map((item) =>
      isError(item) ? { ...item, hint: item.hint ? `${item.hint}; ${OFFER}` : OFFER } : item,
    ),
  );
}

/** Below this order, trying a quadratic as a convex one costs nothing worth saving. */
const LARGE_FORM = 100;

/** An eigenvalue below this share of the largest is no rounding. */
const CLEARLY_NEGATIVE = 1e-3;

/**
 * Whether weight·x'Ax curves the wrong way in more than `count` directions, as seen in a corner of A. By interlacing,
 * so many linear equalities cannot make it convex. Without a negative entry, it could be a geometric program's sum.
 */
function curvesDown(matrix: Matrix, weight: number, count: number): boolean {
  if (count === 0 && diagonalOf(matrix).some((entry) => weight * entry < 0)) return true;
  const order = Math.min(matrix.rows, LARGE_FORM + 3 * Math.min(count, LARGE_FORM));
  const corner = denseMatrix(order, order);
  for (let i = 0; i < order; i++)
    for (let j = 0; j < order; j++)
      corner.values[i * order + j] = weight * (entryAt(matrix, i, j) + entryAt(matrix, j, i));
  if (!corner.values.some((entry) => entry < 0)) return false;
  const values = eigenvalues(corner);
  return values.filter((value) => value < -CLEARLY_NEGATIVE * largestSize(values)).length > count;
}

/**
 * Whether a model that may be nonconvex plainly is: its objective is one large x'Ax, or a ratio with one above the line,
 * that curves the wrong way in more directions than the linear equalities could take away.
 */
function isPlainlyNonconvex(model: Model, { nonconvex, reduction }: ReductionOptions): boolean {
  const { objective, terms, constraints } = model;
  if (!(model.isNonconvex || nonconvex) || reduction === "textbook" || !objective) return false;
  const countEqualities = (): number =>
    constraints
      .flatMap((item) => (item.kind === "comparison" ? item.rows : []))
      .filter((row) => row.lower === row.upper && isLinearRow(row)).length;
  const curvesWrongly = (form: Affine, sign: number): boolean => {
    const [term, weight] = [terms[~form.columns[0]], sign * form.weights[0]];
    if (countTerms(form) !== 1 || term.kind === "product") return false;
    if (term.kind === "atom")
      return term.atom === RATIO && curvesWrongly(term.args[1], weight) && !isLinear(term.args[0]);
    return (
      term.vector.length >= LARGE_FORM &&
      term.vector.every(isBareColumn) &&
      curvesDown(term.matrix, weight, countEqualities())
    );
  };
  return curvesWrongly(objective.value, objective.sense === "maximize" ? -1 : 1);
}

/** Where a model may be nonconvex, a small negative eigenvalue is meant, and the optimum without it is no bound. */
function isOnlyNearlyConvex({ diagnostics }: Result, model: Model, { nonconvex }: SolveOptions): boolean {
  return (
    Boolean(model.isNonconvex || nonconvex) &&
    diagnostics.some(({ code }) => code === "nearly-convex") &&
    canBeSearched(model)
  );
}

/** A model that may be nonconvex has a bound and a gap, even if it has turned out to be convex. */
function withBound(result: Result, model: Model, { nonconvex }: SolveOptions): Result {
  const isDue = (model.isNonconvex || nonconvex) && result.status === "optimal" && result.bound === undefined;
  return isDue ? { ...result, bound: result.objective, gap: 0 } : result;
}

/** The global search is loaded by the first model that needs it. */
async function solveGlobally(model: Model, options: SolveOptions, clock: Clock, solver: Solver): Promise<Result> {
  if (!options.relax) return (await import("./solve.js")).solveNonconvex(model, options, clock);
  const result = await solver.solve({ ...relaxNonconvex(model).model, variables: model.variables }, options, clock);
  return result.status === "optimal" ? { ...result, bound: result.objective } : result;
}

/** Solves a model by `asConvex`, and if that refuses it and it may be nonconvex, by the global search. */
export async function solveInAnyShape(
  model: Model,
  options: SolveOptions,
  clock: Clock,
  solver: Solver,
  asConvex: () => Promise<Result>,
): Promise<Result> {
  try {
    const result = isPlainlyNonconvex(model, options) ? undefined : await asConvex();
    if (result && !isOnlyNearlyConvex(result, model, options)) return withBound(result, model, options);
  } catch (fault) {
    passRefusal(fault, model, options);
  }
  return solveGlobally(model, options, clock, solver);
}
