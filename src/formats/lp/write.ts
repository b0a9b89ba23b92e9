import type { Model } from "../../ir/model.js";
import { Triplets } from "../reading/triplets.js";
import type { Polynomial } from "../writing/expand.js";
import { Output } from "../writing/output.js";
import {
  ScalarModel,
  type Dialect,
  type ScalarColumn,
  type ScalarCone,
  type ScalarRow,
} from "../writing/scalar-model.js";
import { isKeyword } from "./keywords.js";

const LP: Dialect = {
  format: "LP",
  // Some readers take the start of `inflow`, `nano` or `e1` for a number.
  isReserved: (name) => isKeyword(name) || /^(?:inf|nan|e\d|(?:free|subject|such|to|that|lazy|user)$)/i.test(name),
  // Not every reader takes a row with two sides.
  holdsRange: () => false,
};

const LINE_WIDTH = 100;

function signed(weight: number, factors: string): string {
  const size = Math.abs(weight);
  return `${weight < 0 ? "-" : "+"} ${size === 1 ? "" : `${size} `}${factors}`;
}

/** The objective's products stand doubled, in `[ ] / 2`. SCIP takes no space inside `^2`. */
function termsOf({ linear, products }: Polynomial, columns: readonly ScalarColumn[], isObjective: boolean): string[] {
  const terms = linear.columns.map((column, k) => signed(linear.weights[k], columns[column].name));
  if (!products) return terms;
  const { i, j, v } = products;
  const inside = v.map((value, k) => {
    const factors = `${columns[i[k]].name} ${i[k] === j[k] ? "^2" : `* ${columns[j[k]].name}`}`;
    return signed(isObjective ? 2 * value : value, factors);
  });
  return terms.concat(`+ [ ${inside[0].replace(/^\+ /, "")}`, inside.slice(1), isObjective ? "] / 2" : "]");
}

function writeWrapped(out: Output, name: string, pieces: readonly string[]): void {
  let line = ` ${name}:`;
  pieces.forEach((piece, k) => {
    if (k > 0 && line.length + piece.length >= LINE_WIDTH) {
      out.line(line);
      line = "  ";
    }
    line += ` ${k === 0 ? piece.replace(/^\+ /, "") : piece}`;
  });
  out.line(line);
}

function writeRow(out: Output, row: ScalarRow, columns: readonly ScalarColumn[]): void {
  const { name, lower, upper, indicator } = row;
  const terms = termsOf(row, columns, false);
  if (terms.length === 0 && columns.length > 0) terms.push(`0 ${columns[0].name}`);
  terms.push(lower === upper ? `= ${lower}` : upper === Infinity ? `>= ${lower}` : `<= ${upper}`);
  if (indicator) terms[0] = `${columns[indicator.column].name} = ${indicator.value} -> ${terms[0].replace(/^\+ /, "")}`;
  writeWrapped(out, name, terms);
}

/** ‖rest‖² − x₁² ≤ 0 or ‖rest‖² − 2x₁x₂ ≤ 0 is the cone only together with the signs of its legs, which this sets. */
function writeCone(out: Output, { name, cone, columns: members }: ScalarCone, columns: readonly ScalarColumn[]): void {
  const legs = members.slice(0, cone.legs.length);
  for (const leg of legs) columns[leg].lower = Math.max(columns[leg].lower, 0);
  if (members.length === legs.length) return;
  const products = new Triplets();
  for (const member of members.slice(legs.length)) products.add(member, member, 1);
  products.add(legs[0], legs[legs.length - 1], -legs.length);
  writeRow(
    out,
    { name, linear: { columns: [], weights: [], constant: 0 }, products, lower: -Infinity, upper: 0 },
    columns,
  );
}

function boundOf({ name, lower, upper }: ScalarColumn): string {
  if (lower === upper) return ` ${name} = ${lower}`;
  if (upper === Infinity) return lower === -Infinity ? ` ${name} free` : ` ${name} >= ${lower}`;
  return ` ${lower === -Infinity ? "-inf" : lower} <= ${name} <= ${upper}`;
}

/** The LP format of CPLEX, for a model whose only terms are products and quadratic forms of affine expressions. */
export function writeLp(model: Model): string {
  const { objective, rows, cones, columns, sets } = new ScalarModel(model, LP);
  const out = new Output();
  const terms = termsOf(objective, columns, true);
  const { constant } = objective.linear;
  if (constant !== 0) terms.push(`${constant < 0 ? "-" : "+"} ${Math.abs(constant)}`);
  out.line(objective.isMaximized ? "Maximize" : "Minimize");
  writeWrapped(out, objective.name, terms);
  out.line("Subject To");
  for (const row of rows) writeRow(out, row, columns);
  for (const cone of cones) writeCone(out, cone, columns);
  out.section("Bounds", () => columns.forEach((column) => out.line(boundOf(column))));
  const isBinary = ({ isInteger, lower, upper }: ScalarColumn): boolean =>
    isInteger === true && lower === 0 && upper === 1;
  const list = (heading: string, belongs: (column: ScalarColumn) => boolean | undefined): void =>
    out.section(heading, () => columns.filter(belongs).forEach(({ name }) => out.line(` ${name}`)));
  list("Binaries", isBinary);
  list("Generals", (column) => column.isInteger && !isBinary(column));
  list("Semi-continuous", ({ isSemicontinuous }) => isSemicontinuous);
  out.section("SOS", () => {
    for (const { name, order, columns: members, weights } of sets)
      writeWrapped(out, name, [`S${order}::`, ...members.map((column, k) => `${columns[column].name}:${weights[k]}`)]);
  });
  out.line("End");
  return out.text();
}
