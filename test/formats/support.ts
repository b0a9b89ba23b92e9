import { readFileSync } from "node:fs";
import { ModelError } from "../../src/diagnostics/diagnostic.js";
import { toDense } from "../../src/linalg/sparse.js";

export const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url), "utf8");
export const sampleBytes = (name) => new Uint8Array(readFileSync(new URL(`samples/${name}`, import.meta.url)));

/** The first diagnostic that `action` throws. */
export function faultOf(action) {
  try {
    action();
  } catch (fault) {
    if (fault instanceof ModelError) return fault.diagnostics[0];
    throw fault;
  }
  throw new Error("expected a ModelError");
}

export function rowsOf(matrix) {
  const { rows, cols, values } = toDense(matrix);
  return Array.from({ length: rows }, (_, i) => [...values.subarray(i * cols, (i + 1) * cols)]);
}

/** A table on one line, as in "a, b; x: 1 2; y: 3 4", with the messages of its warnings. */
export function summaryOf({ matrix, rowLabels, columnLabels, warnings = [] }) {
  const rows = rowsOf(matrix).map((row, i) => `${rowLabels ? `${rowLabels[i]}: ` : ""}${row.join(" ")}`);
  const text = [...(columnLabels ? [columnLabels.join(", ")] : []), ...rows].join("; ");
  return { text, warnings: warnings.map(({ message }) => message) };
}

/** The model as lines of text, for a model whose terms are forms over plain variables. */
export function describeModel(model) {
  const names = model.variables.flatMap(({ name, layout: { lengths } }) =>
    lengths.length === 0 ? [name] : Array.from({ length: lengths[0] }, (_, k) => `${name}${k}`),
  );
  const term = ({ vector, matrix }) =>
    `form(${vector.map(affine)}; ${rowsOf(matrix)
      .map((row) => row.join(" "))
      .join("; ")})`;
  const affine = ({ columns, weights, constant }) =>
    [
      ...columns.map(
        (j, k) => `${weights[k] === 1 ? "" : `${weights[k]} `}${j < 0 ? term(model.terms[~j]) : names[j]}`,
      ),
      ...(constant !== 0 || columns.length === 0 ? [constant] : []),
    ].join(" + ");
  const row = ({ body, lower, upper }) =>
    `${lower > -Infinity ? `${lower} <= ` : ""}${affine(body)}${upper < Infinity ? ` <= ${upper}` : ""}`;
  const constraint = ({ name, rows, cone, members }) =>
    `${name}: ${rows ? rows.map(row).join(", ") : `${cone.family.name}${cone.weights ? ` ${cone.weights}` : ""}(${members.map(affine).join(", ")})`}`;
  return [
    ...(model.objective ? [`${model.objective.sense} ${affine(model.objective.value)}`] : []),
    ...model.constraints.map(constraint),
  ];
}

/** The plan of `plan.mps` and `plan.lp`, apart from the cone that only the first has. */
export const PLAN = [
  "maximize form(x,y; -1 0.25; 0.25 -0.5) + 3 x + 2.5 y + -1 t + 7",
  "labour: x + 2 y <= 10",
  "demand: 1 <= y",
  "blend: 0 <= x + -1 y <= 4",
  "risk: form(x,y; 2 1; 1 3) <= 50",
  "x.bounds: 0 <= x <= 8",
  "t.bounds: 0 <= t",
];
