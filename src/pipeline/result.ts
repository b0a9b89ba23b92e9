import { multiplierOf } from "../canon/duals.js";
import { NO_ROW, type Lowered } from "../canon/lower.js";
import type { Point } from "../canon/program.js";
import { warning } from "../diagnostics/diagnostic.js";
import { asDeclared } from "../ir/complex/parts.js";
import { Evaluation } from "../ir/evaluate.js";
import { arrange, columnOfEntry, countEntriesOf } from "../ir/layout.js";
import type { Comparison, Layout, Membership, Model, Row } from "../ir/model.js";
import { StoredRow } from "../ir/rows.js";
import { countWrittenColumns, SharedSums } from "../ir/shared.js";
import { largestSize } from "../linalg/vector.js";
import { groupBy } from "../report/group.js";
import type { AnyConstraintResult, AnyResult, Complex, Labels, Result, Shaped } from "../types.js";
import { valuesByName } from "./complex-result.js";
import { describeFailure, spanOfModel } from "./failure.js";
import { matrixResult, type SolvedMatrix } from "./matrix-result.js";
import type { Candidate } from "./judge.js";
import { describeObstacle } from "./obstacles.js";
import type { Outcome } from "./strategy.js";

/** A slack below this share of the size of its row is reported as 0, and so is a violation below that. */
const BINDING = 1e-8;
const HOLDING = 1e-7;
/** Where the check found no larger violation, the slack of a linear equality is 0 without another look. */
const MET = HOLDING / 100;

/** A plain object of the values that are defined. It is filled without a prototype, which is faster and lets `__proto__` be a name. */
export function byName<Item extends { readonly name: string }, Value>(
  items: readonly Item[],
  valueOf: (item: Item, place: number) => Value | undefined,
): Record<string, Value> {
  const record: Record<string, Value> = Object.create(null);
  for (let k = 0; k < items.length; k++) {
    const value = valueOf(items[k], k);
    if (value !== undefined) record[items[k].name] = value;
  }
  return Object.setPrototypeOf(record, Object.prototype);
}

/** A number within a few roundings of a short decimal is given as that decimal: 4, not 3.999999999999999. */
function tidy(value: number): number {
  const short = Math.round(value * 1e6) / 1e6;
  return (Math.abs(short - value) <= Math.min(1e-9, 4 * Number.EPSILON * Math.abs(value)) ? short : value) + 0;
}

function tidied(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = tidy(values[k]);
  return result;
}

/** JSON has neither infinity nor −0, and a result is the same with or without it. */
export function finite(value: number): number | null {
  return Number.isFinite(value) ? tidy(value) : null;
}

export function variablesAt({ variables }: Model, x: Float64Array): Record<string, Shaped | Complex> {
  return valuesByName(variables, (variable) =>
    variable.layout.lengths.length === 0
      ? x[variable.offset] + 0
      : arrange(variable.layout, (k) => x[columnOfEntry(variable, k)] + 0),
  );
}

export function rayOf(model: Model, certificate: Float64Array): Record<string, Shaped | Complex> {
  const direction = certificate.subarray(0, countWrittenColumns(model));
  const largest = largestSize(direction);
  return variablesAt(
    model,
    direction.map((entry) => tidy(entry / largest)),
  );
}

export function labelsOf({ labels }: Layout): Labels | undefined {
  const [rows, columns] = labels ?? [];
  return rows || columns ? { ...(rows && { rows: [...rows] }), ...(columns && { columns: [...columns] }) } : undefined;
}

export function allLabels({ variables, expressions, constraints }: Model): Pick<Result, "labels"> {
  const isLabelled = ({ layout }: { name: string; layout?: Layout }): boolean => layout?.labels?.some(Boolean) ?? false;
  // If a constraint shares its name with a variable, the variable's labels stand.
  const labelled: { name: string; layout?: Layout }[] = [
    ...constraints.filter(isLabelled),
    ...asDeclared(expressions.filter(isLabelled)),
    ...asDeclared(variables.filter(isLabelled)),
  ];
  return labelled.length > 0 ? { labels: byName(labelled, ({ layout }) => labelsOf(layout as Layout) as Labels) } : {};
}

function slackOf(row: Row, evaluation: Evaluation, meetsEqualities: boolean): number {
  if (meetsEqualities && row.lower === row.upper && row instanceof StoredRow) return 0;
  const value = evaluation.valueOfRow(row);
  const slack = Math.min(value - row.lower, row.upper - value);
  if (slack === 0 || slack === Infinity) return slack;
  const size = evaluation.sizeOfRow(row);
  return slack <= BINDING * size && slack >= -HOLDING * size ? 0 : slack;
}

/** The real `parts` of the duals, and the imaginary if the model has any complex equality, have its entries from `first` on. */
export function comparisonResult(
  { layout, rows, indices }: Comparison,
  parts: readonly Float64Array[],
  first: number,
  evaluation: Evaluation,
  meetsEqualities: boolean = false,
): AnyConstraintResult {
  if (layout.lengths.length === 0 && rows.length === 1)
    return { dual: finite(parts[0][first]), slack: finite(slackOf(rows[0], evaluation, meetsEqualities)) };
  const [duals, imaginaryDuals] = parts;
  const slacks = new Float64Array(countEntriesOf(layout)).fill(Infinity);
  for (const row of rows) slacks[row.entry] = Math.min(slacks[row.entry], slackOf(row, evaluation, meetsEqualities));
  const dualOf = (list: Float64Array): Shaped<number | null> => arrange(layout, (k) => finite(list[first + k]));
  const isComplex = imaginaryDuals && rows.some(({ isImaginary }) => isImaginary);
  const result: AnyConstraintResult = {
    dual: isComplex ? { re: dualOf(duals), im: dualOf(imaginaryDuals) } : dualOf(duals),
    slack: arrange(layout, (k) => finite(slacks[k])),
  };
  if (indices) result.indices = indices.map((step) => [...step]);
  return result;
}

/** How far inside its cone the members of a cone constraint are. */
export function coneSlack({ cone, members }: Membership, evaluation: Evaluation): number {
  return cone.slack(evaluation.valuesOf(members));
}

/** The dual of a cone from a file is the rate at which the optimum changes as each of its members rises. */
function membershipResult(
  constraint: Membership,
  first: number | undefined,
  { sign }: Lowered,
  { y }: Point,
  evaluation: Evaluation,
): AnyConstraintResult {
  const slack = coneSlack(constraint, evaluation);
  const size = evaluation.largestSizeOf(constraint.members);
  const dual = new Array<number | null>(constraint.members.length);
  for (let k = 0; k < dual.length; k++) dual[k] = first === undefined ? null : finite(-sign * y[first + k]);
  return { dual, slack: Math.abs(slack) <= BINDING * size ? 0 : finite(slack) };
}

/** Multipliers that come from no cone program, for an objective that is minimized. */
export interface Rates {
  /** The rate at which it changes as the bounds of a row rise. */
  readonly rows: ReadonlyMap<Row, number>;
  /** A vector of the dual cone. */
  readonly cones: ReadonlyMap<Membership, Float64Array>;
}

/** The model at a point that no engine has given duals for. Without `rates`, they are null. */
export function valuesAt(
  model: Model,
  x: Float64Array,
  rates?: Rates,
  sizes?: Float64Array,
): Pick<Result, "objective" | "variables" | "constraints" | "expressions" | "labels"> {
  const evaluation = new Evaluation(model, x, sizes);
  const sign = model.objective?.sense === "maximize" ? -1 : 1;
  const matrices = groupBy(
    [...(rates?.cones ?? [])].flatMap(([constraint, dual]) => (constraint.cone.order ? [{ constraint, dual }] : [])),
    ({ constraint }) => constraint.name,
  );
  const written = model.constraints.filter(({ role }) => !role);
  const constraints = byName(written, (item) => {
    if (item.kind === "membership") {
      const [links, dual] = [matrices.get(item.name), rates?.cones.get(item)];
      if (links) return matrixResult(links, sign, evaluation, finite);
      return {
        dual: dual ? Array.from(dual, (y) => finite(-sign * y)) : null,
        slack: finite(coneSlack(item, evaluation)),
      };
    }
    const duals = [0, 1].map(() => new Float64Array(countEntriesOf(item.layout)).fill(rates ? 0 : NaN));
    for (const row of item.rows)
      if (!row.inner) duals[row.isImaginary ? 1 : 0][row.entry] += sign * (rates?.rows.get(row) ?? 0);
    return comparisonResult(item, duals, 0, evaluation);
  });
  const expressions = valuesByName(model.expressions, ({ layout, entries }) =>
    arrange(layout, (k) => finite(evaluation.value(entries[k]))),
  );
  const objective = model.objective ? (finite(evaluation.value(model.objective.value)) ?? undefined) : 0;
  return { objective, variables: variablesAt(model, x), constraints, expressions, ...allLabels(model) } as Result;
}

/** The cones of each matrix inequality, by its name. */
function solvedMatrices(
  { constraints }: Model,
  { memberships, rowOf }: Lowered,
  { y }: Point,
): Map<string, SolvedMatrix[]> {
  const matrices: SolvedMatrix[] = [];
  constraints.forEach((constraint, id) => {
    if (constraint.kind !== "membership" || !constraint.cone.order || memberships[id] === NO_ROW) return;
    const first = rowOf(memberships[id]);
    matrices.push({ constraint, dual: y.subarray(first, first + constraint.cone.size) });
  });
  return groupBy(matrices, ({ constraint }) => constraint.name);
}

/** The real parts, and the imaginary ones if there are any. The entries of each constraint begin at its start. */
function dualsOfEntries(lowered: Lowered, point: Point, starts: Int32Array): Float64Array[] {
  const { sides, sign } = lowered;
  const duals = [new Float64Array(starts[starts.length - 1])];
  for (let k = 0; k < sides.length; k++) {
    const side = sides[k];
    const { row } = side;
    const list = row.isImaginary ? (duals[1] ??= new Float64Array(duals[0].length)) : duals[0];
    if (!row.inner)
      list[starts[side.constraint] + row.entry] += sign * side.direction * multiplierOf(side, lowered, point);
  }
  return duals;
}

function constraintsAt(
  model: Model,
  lowered: Lowered,
  point: Point,
  evaluation: Evaluation,
  meetsEqualities: boolean,
): Record<string, AnyConstraintResult> {
  const matrices = new Map<string, AnyConstraintResult>();
  for (const [name, cones] of solvedMatrices(model, lowered, point))
    matrices.set(name, matrixResult(cones, lowered.sign, evaluation, finite));
  const { constraints } = model;
  const starts = new Int32Array(constraints.length + 1);
  for (let id = 0; id < constraints.length; id++) {
    const constraint = constraints[id];
    starts[id + 1] = starts[id] + (constraint.kind === "comparison" ? countEntriesOf(constraint.layout) : 0);
  }
  const duals = dualsOfEntries(lowered, point, starts);
  return byName(constraints, (constraint, id) => {
    if (constraint.role) return undefined;
    if (constraint.kind === "comparison")
      return comparisonResult(constraint, duals, starts[id], evaluation, meetsEqualities);
    if (constraint.cone.order) return matrices.get(constraint.name);
    const handle = lowered.memberships[id];
    const first = handle === NO_ROW ? undefined : lowered.rowOf(handle);
    return membershipResult(constraint, first, lowered, point, evaluation);
  });
}

function pointOf(model: Model, lowered: Lowered, { verdict, frame }: Candidate): Partial<AnyResult> {
  const { point, sizes, primal, dual, gap, evaluated } = verdict;
  if (!Number.isFinite(largestSize(point.x))) return {};
  const evaluation = evaluated?.model === model ? evaluated.evaluation : new Evaluation(model, point.x, sizes);
  const expressions = valuesByName(model.expressions, (item) =>
    arrange(item.layout, (k) => finite(evaluation.value(item.entries[k]))),
  );
  const meetsEqualities = primal <= MET && frame.separations.length === 0 && !SharedSums.of(model);
  const objective = finite(lowered.sign * verdict.objective);
  const [primalShare, dualShare, gapShare] = [primal, dual, gap].map((share) => Math.min(share, Number.MAX_VALUE));
  return {
    ...(objective !== null && { objective }),
    // Where columns nearly cancel, every digit counts.
    variables: variablesAt(model, frame.separations.length > 0 ? point.x : tidied(point.x)),
    constraints: constraintsAt(model, lowered, point, evaluation, meetsEqualities),
    expressions,
    residuals: { primal: primalShare, dual: dualShare, gap: gapShare },
  };
}

export function buildResult(
  model: Model,
  lowered: Lowered,
  outcome: Outcome,
  run: { tolerance: number; seconds: number; isCancelled: boolean },
): Result {
  const { status } = outcome;
  const best = "best" in outcome ? outcome.best : undefined;
  const diagnostics = [...model.warnings, ...lowered.warnings];
  const obstacle = status === "stopped" ? undefined : describeObstacle(model, outcome);
  if (obstacle) diagnostics.push(obstacle);
  else if (status === "inaccurate") diagnostics.push(describeFailure(model, lowered, best?.verdict, run.tolerance));
  if (status === "stopped") {
    diagnostics.push(
      warning(
        "stopped",
        spanOfModel(model),
        run.isCancelled ? "the solve was cancelled" : "the time limit passed before an answer was found",
      ),
    );
  }
  const {
    objective,
    variables = {},
    constraints = {},
    expressions = {},
    residuals,
  } = best ? pointOf(model, lowered, best) : {};
  const result: AnyResult = {
    status,
    ...(objective !== undefined && { objective }),
    variables,
    constraints,
    expressions,
    ...allLabels(model),
    ...(residuals && { residuals }),
    ...(outcome.status === "unbounded" && { ray: rayOf(model, outcome.certificate) }),
    solver: {
      name: outcome.engine,
      iterations: outcome.iterations,
      seconds: run.seconds,
      ...(outcome.isWarm && { warmStart: true }),
    },
    diagnostics,
  };
  // The caller knows whether the model is complex, and widens the type if so.
  return result as Result;
}
