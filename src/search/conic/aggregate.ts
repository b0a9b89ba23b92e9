import { column, constant, scale, shift, subtract, valueAt } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { freeBox, rowOf, type LinearRow } from "../box.js";
import { addRow, bodyOf, substitute, type MixedProblem } from "./problem.js";

export interface Aggregated {
  readonly problem: MixedProblem;
  /** The column of the problem for each of the original's, or −1. Whole numbers are always kept. */
  readonly places: Int32Array;
  back(x: Float64Array): Float64Array;
}

/** A column is solved for only if its weight is within this factor of its row's largest. */
const LEAST_SHARE = 1e-3;

/**
 * Takes out the continuous columns that only stand for something else: those that are fixed, copies of another, and
 * names for a member of a cone. Files have many, and they hide which variables a cone is about.
 */
export function aggregate(original: MixedProblem): Aggregated {
  const { isInteger, implications, box } = original;
  const size = isInteger.length;
  const isKept = isInteger.slice();
  for (const item of implications) isKept[item.column] = 1;
  const [inRows, inCones] = [new Int32Array(size), new Int32Array(size)];
  for (const { columns } of [original.cost, ...original.rows])
    for (let k = 0; k < columns.length; k++) inRows[columns[k]] += 1;
  for (const { members } of original.cones) for (const { columns } of members) for (const j of columns) inCones[j] += 1;

  const images: (Affine | undefined)[] = Array.from(isKept, (kept, j) =>
    !kept && box.lower[j] === box.upper[j] ? constant(box.lower[j]) : undefined,
  );
  // A column that stands in an image is never replaced itself, so one substitution is enough.
  const isUsed = new Uint8Array(size);
  const imageOf = (j: number): Affine => images[j] ?? column(j);
  const isName = (j: number): boolean =>
    inRows[j] === 1 && inCones[j] === 1 && box.lower[j] === -Infinity && box.upper[j] === Infinity;
  const rest = original.rows.filter((row) => {
    if (row.lower !== row.upper) return true;
    const form = shift(substitute(bodyOf(row), imageOf), -row.lower);
    const least = LEAST_SHARE * form.weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
    const isFit = (j: number, k: number): boolean =>
      !isKept[j] && !isUsed[j] && Math.abs(form.weights[k]) >= least && (form.columns.length <= 2 || isName(j));
    let place = -1;
    form.columns.forEach((j, k) => {
      if (isFit(j, k) && (place < 0 || inRows[j] <= inRows[form.columns[place]])) place = k;
    });
    if (place < 0) return true;
    const [j, weight] = [form.columns[place], form.weights[place]];
    const image = (images[j] = scale(subtract(form, scale(column(j), weight)), -1 / weight));
    for (const other of image.columns) isUsed[other] = 1;
    return false;
  });

  let count = 0;
  const places = Int32Array.from(images, (image) => (image ? -1 : count++));
  const forms = images.map((_, j) => ({ ...imageOf(j), columns: imageOf(j).columns.map((own) => places[own]) }));
  const mapped = (form: Affine): Affine => substitute(form, (j) => forms[j]);
  const [narrow, rows]: [typeof box, LinearRow[]] = [freeBox(count), []];
  forms.forEach((form, j) => {
    if (box.lower[j] > -Infinity || box.upper[j] < Infinity)
      addRow(rowOf(form, box.lower[j], box.upper[j]), rows, narrow);
  });
  for (const row of rest) addRow(rowOf(mapped(bodyOf(row)), row.lower, row.upper), rows, narrow);
  const problem: MixedProblem = {
    cost: mapped(original.cost),
    box: narrow,
    rows: rows.filter(({ columns, lower, upper }) => columns.length > 0 || lower > 0 || upper < 0),
    cones: original.cones.map(({ cone, members }) => ({ cone, members: members.map(mapped) })),
    isInteger: isInteger.filter((_, j) => places[j] >= 0),
    implications: implications.map((item) => ({ ...item, switch: places[item.switch], column: places[item.column] })),
  };
  return { problem, places, back: (x) => Float64Array.from(forms, (form) => valueAt(form, x)) };
}
