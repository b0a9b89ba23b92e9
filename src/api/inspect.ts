import { fail, placeOf } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { column, constant } from "../ir/affine.js";
import { asDeclared, skewMatrix } from "../ir/complex/parts.js";
import type { Condition, Discrete } from "../ir/discrete.js";
import { Evaluation } from "../ir/evaluate.js";
import { columnOfEntry, countEntriesOf } from "../ir/layout.js";
import type { Constraint, Model, Variable } from "../ir/model.js";
import { findAsymmetry } from "../ir/values/symmetric.js";
import { lengthsOf } from "../ir/values/family.js";
import { largestSize } from "../linalg/vector.js";
import { coneSlack, labelsOf } from "../pipeline/result.js";
import { groupBy } from "../report/group.js";
import type { Complex, Evaluated, Inspection, Shaped } from "../types.js";
import type { Built } from "./front.js";

type Values = Readonly<Record<string, Shaped | Complex>>;

/** The numbers for one real variable of the IR. A real value stands for a complex one with no imaginary part. */
function numbersFor({ name, part }: Variable, values: Values): unknown[] {
  const key = part?.of ?? name;
  const value = Object.hasOwn(values, key) ? values[key] : [];
  const isSplit = typeof value === "object" && value !== null && "re" in value;
  if (!part || part.kind === "real") return [part && isSplit ? value.re : value].flat(2);
  const entries = isSplit ? [value.im].flat(2) : [value].flat(2).map(() => 0);
  if (part.kind === "imaginary") return entries;
  const order = Math.sqrt(entries.length);
  const above = entries.filter((_, k) => k % order > k / order);
  const isSkew =
    Number.isInteger(order) &&
    skewMatrix(order, above, 0, (entry) => -entry).every(
      (entry, k) => Math.abs(entry - entries[k]) <= 1e-9 * largestSize(entries),
    );
  return isSkew ? above : fail("bad-option", NOWHERE, `the point needs a Hermitian matrix for ${key}`);
}

/** The columns of a model from values that are keyed like the `variables` of a result. */
export function pointFrom({ size, variables }: Model, values: Values): Float64Array {
  const x = new Float64Array(size);
  for (const variable of variables) {
    const { name, layout } = variable;
    const entries = numbersFor(variable, values) as number[];
    if (entries.length !== countEntriesOf(layout) || entries.some((entry) => typeof entry !== "number")) {
      fail("bad-option", NOWHERE, `the point needs ${countEntriesOf(layout)} numbers for ${name}`);
    }
    entries.forEach((entry, k) => (x[columnOfEntry(variable, k)] = entry));
    if (variable.isSymmetric && findAsymmetry(entries.map(constant), layout.lengths[0]))
      fail("bad-option", NOWHERE, `the point needs a symmetric matrix for ${name}`);
  }
  return x;
}

/** A choice has the slack of its best alternative, and a whole number minus its distance from one. */
function leastSlack(constraint: Constraint | Discrete, evaluation: Evaluation): number {
  const valueOf = (j: number): number => evaluation.value(column(j));
  const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (constraint.kind === "integer")
    return least(constraint.columns.map(valueOf).map((value) => 0 - Math.abs(value - Math.round(value))));
  if (constraint.kind === "choice")
    return least(constraint.entries.map((entry) => most(entry.map((rows) => slackOfRows(rows, evaluation)))));
  if (constraint.kind === "ordered-set") {
    const sizes = constraint.columns.map((j) => Math.abs(valueOf(j)));
    const kept = sizes.map((size, k) => size + (constraint.order === 2 ? (sizes[k + 1] ?? 0) : 0));
    const first = kept.indexOf(most(kept));
    return 0 - most([0, ...sizes.toSpliced(first, constraint.order)]);
  }
  if (constraint.kind === "membership") return coneSlack(constraint, evaluation);
  return slackOfRows(constraint.rows, evaluation);
}

function slackOfRows(rows: readonly Condition[], evaluation: Evaluation): number {
  return rows.reduce((least, { body, lower, upper }) => {
    const value = evaluation.value(body);
    return Number.isNaN(value)
      ? -Infinity
      : Math.min(least, lower === -Infinity ? least : value - lower, upper === Infinity ? least : upper - value);
  }, Infinity);
}

export function inspect({ model, parameters, program }: Built): Inspection {
  const { variables, objective } = model;
  const constraints = [...model.constraints.filter(({ role }) => !role), ...(model.discrete ?? [])];
  const named = groupBy(constraints, ({ name }) => name);
  const evaluate = (values: Values): Evaluated => {
    const evaluation = new Evaluation(model, pointFrom(model, values));
    const least = (parts: readonly (Constraint | Discrete)[]): number =>
      parts.reduce((slack, part) => Math.min(slack, leastSlack(part, evaluation)), Infinity);
    const slacks = Object.fromEntries([...named].map(([name, parts]) => [name, least(parts)]));
    return { objective: objective ? evaluation.value(objective.value) : 0, slacks };
  };
  return {
    parameters: [...parameters].map(([name, value]) => ({
      name,
      shape: [...lengthsOf(value)],
      ...(typeof value === "number" && { value }),
      isDimension: program?.dimensions.has(name) ?? false,
    })),
    variables: asDeclared(variables).map(({ name, layout, part }) => ({
      name,
      shape: [...layout.lengths],
      ...(labelsOf(layout) && { labels: labelsOf(layout) }),
      ...(part && { isComplex: true }),
      ...(named.get(`${name}.integer`)?.[0].kind === "integer" && { isInteger: true }),
    })),
    ...(objective && { objective: { sense: objective.sense, ...placeOf(objective.span) } }),
    constraints: [...named.values()]
      .filter(([item]) => item.kind !== "integer")
      .map(([item]) => ({
        name: item.name,
        hasEquality: item.kind === "comparison" && item.rows.some(({ lower, upper }) => lower === upper),
        ...placeOf(item.span),
      })),
    evaluate,
  };
}
