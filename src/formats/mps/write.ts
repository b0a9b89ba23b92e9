import type { Model } from "../../ir/model.js";
import { INFINITE_BOUND } from "../reading/number.js";
import { Triplets } from "../reading/triplets.js";
import { Output } from "../writing/output.js";
import { ScalarModel, type Dialect, type ScalarColumn, type ScalarRow } from "../writing/scalar-model.js";
import { isSectionName } from "./read.js";

const MPS: Dialect = {
  format: "MPS",
  isReserved: (name) => isSectionName(name) || /^(?:marker|min|max|minimize|maximize|rhs1|rng1|bnd1)$/i.test(name),
  // A reader adds the range to one bound to get the other, which may round.
  holdsRange: (lower, upper) => {
    const range = upper - lower;
    return range > 0 && range < INFINITE_BOUND && (lower + range === upper || upper - range === lower);
  },
};

/** Fields stand in the columns of the fixed format as long as the names are short enough. */
function entry(type: string, first: string, second: string = "", value?: number): string {
  return ` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${value ?? ""}`.trimEnd();
}

function typeOf({ lower, upper }: ScalarRow): "E" | "G" | "L" {
  if (lower === upper) return "E";
  return upper === Infinity || lower + (upper - lower) === upper ? "G" : "L";
}

function writeColumns(out: Output, { objective, rows, columns }: ScalarModel): void {
  const allRows = [objective, ...rows];
  const transposed = new Triplets();
  allRows.forEach(({ linear }, i) => linear.columns.forEach((j, k) => transposed.add(j, i, linear.weights[k])));
  const { start, index, values } = transposed.byRows(columns.length, allRows.length);
  out.line("COLUMNS");
  const marker = (word: string): void => out.line(`${entry("", "MARKER", "'MARKER'").padEnd(39)}'${word}'`);
  columns.forEach(({ name, isInteger }, j) => {
    if (isInteger && !columns[j - 1]?.isInteger) marker("INTORG");
    if (start[j] === start[j + 1]) out.line(entry("", name, objective.name, 0));
    for (let p = start[j]; p < start[j + 1]; p++) out.line(entry("", name, allRows[index[p]].name, values[p]));
    if (isInteger && !columns[j + 1]?.isInteger) marker("INTEND");
  });
}

function writeSides(out: Output, { objective, rows }: ScalarModel): void {
  out.line("RHS");
  if (objective.linear.constant !== 0) out.line(entry("", "RHS1", objective.name, -objective.linear.constant));
  for (const row of rows) {
    const side = typeOf(row) === "L" ? row.upper : row.lower;
    if (side !== 0) out.line(entry("", "RHS1", row.name, side));
  }
  out.section("RANGES", () =>
    rows.forEach(({ name, lower, upper }) => {
      if (lower < upper && upper - lower < Infinity) out.line(entry("", "RNG1", name, upper - lower));
    }),
  );
}

function writeBounds(out: Output, { name, lower, upper, isInteger, isSemicontinuous }: ScalarColumn): void {
  const bound = (type: string, value?: number): void => out.line(entry(type, "BND1", name, value));
  if (isSemicontinuous) {
    bound("LO", lower);
    return bound(isInteger ? "SI" : "SC", Math.min(upper, 1e30));
  }
  if (lower === upper) return bound("FX", lower);
  if (lower === -Infinity) bound(upper === Infinity ? "FR" : "MI");
  else if (lower !== 0 || upper < 0) bound("LO", lower);
  if (upper < Infinity) bound("UP", upper);
  // Without an upper bound, some readers would give an integer the bound 1.
  else if (isInteger && lower > -Infinity) bound("PL");
}

function writeSets(out: Output, { sets, columns }: ScalarModel): void {
  for (const { name, order, columns: members, weights } of sets) {
    out.line(entry(`S${order}`, name));
    members.forEach((column, k) => out.line(entry("", columns[column].name, `${weights[k]}`)));
  }
}

function writeIndicators(out: Output, { rows, columns }: ScalarModel): void {
  for (const { name, indicator } of rows)
    if (indicator) out.line(entry("IF", name, columns[indicator.column].name, indicator.value));
}

function writeNonlinear(out: Output, { objective, rows, columns, cones }: ScalarModel): void {
  const product = (i: number, j: number, value: number): void =>
    out.line(entry("", columns[i].name, columns[j].name, value));
  if (objective.products) {
    const { i, j, v } = objective.products;
    out.line("QUADOBJ");
    v.forEach((value, k) => product(i[k], j[k], i[k] === j[k] ? 2 * value : value));
  }
  for (const { name, products } of rows) {
    if (!products) continue;
    const { i, j, v } = products;
    out.line(`QCMATRIX      ${name}`);
    v.forEach((value, k) => {
      product(i[k], j[k], i[k] === j[k] ? value : value / 2);
      if (i[k] !== j[k]) product(j[k], i[k], value / 2);
    });
  }
  for (const { name, cone, columns: members } of cones) {
    out.line(`CSECTION      ${name.padEnd(8)}  0.0            ${cone.family.mps?.[0]}`);
    for (const column of members) out.line(entry("", columns[column].name));
  }
}

/** Free MPS, for a model whose only terms are products and quadratic forms of affine expressions. */
export function writeMps(model: Model): string {
  const scalar = new ScalarModel(model, MPS);
  const out = new Output();
  out.line("NAME          qcqp");
  if (scalar.objective.isMaximized) out.line("OBJSENSE\n    MAX");
  out.line("ROWS");
  out.line(entry("N", scalar.objective.name));
  for (const row of scalar.rows) out.line(entry(typeOf(row), row.name));
  writeColumns(out, scalar);
  writeSides(out, scalar);
  out.section("BOUNDS", () => scalar.columns.forEach((column) => writeBounds(out, column)));
  out.section("SOS", () => writeSets(out, scalar));
  writeNonlinear(out, scalar);
  out.section("INDICATORS", () => writeIndicators(out, scalar));
  out.line("ENDATA");
  return out.text();
}
