import { formOf } from "../../canon/builder.js";
import type { ConeProgram } from "../../canon/program.js";
import type { Cone } from "../../cones/cone.js";
import { forEachCone } from "../../cones/product.js";
import { combine, constant, storedColumn } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { freeBox, rowOf, type Box, type LinearRow } from "../box.js";
import type { Lattice } from "../incumbent.js";
import type { Implication } from "../propagation.js";

export interface ConeRow {
  readonly cone: Cone;
  readonly members: readonly Affine[];
}

/** Minimize a linear cost over a box, rows and cones, with whole numbers and the bounds that some of them switch on. */
export interface MixedProblem {
  readonly cost: Affine;
  readonly box: Box;
  readonly rows: readonly LinearRow[];
  readonly cones: readonly ConeRow[];
  readonly isInteger: Uint8Array;
  readonly implications: readonly Implication[];
}

/** By how much a sum with terms of this size may miss its bound and still hold: a hundredth of what the check allows. */
export function slackFor(size: number): number {
  return 1e-9 * Math.min(size, 1) + 8 * Number.EPSILON * size;
}

export function bodyOf({ columns, weights }: LinearRow): Affine {
  return { columns: Array.from(columns), weights: Array.from(weights), constant: 0 };
}

/** Adds a row to a list or, if it has one column, to the box. */
export function addRow(row: LinearRow, rows: LinearRow[], { lower, upper }: Box): void {
  if (row.columns.length !== 1) return void rows.push(row);
  const [j, weight] = [row.columns[0], row.weights[0]];
  lower[j] = Math.max(lower[j], (weight > 0 ? row.lower : row.upper) / weight + 0);
  upper[j] = Math.min(upper[j], (weight > 0 ? row.upper : row.lower) / weight + 0);
}

/** A form with each column replaced by what `images` has for it. */
export function substitute(form: Affine, images: (column: number) => Affine): Affine {
  return combine([constant(form.constant), ...form.columns.map(images)], [1, ...form.weights]);
}

/** The program must have a linear objective. */
export function mixedProblem(
  { c, offset, rows: matrix, h, cones: product }: ConeProgram,
  integers: Iterable<number>,
  implications: readonly Implication[] = [],
): MixedProblem {
  const [box, isInteger] = [freeBox(c.length), new Uint8Array(c.length)];
  const [rows, cones]: [LinearRow[], ConeRow[]] = [[], []];
  for (const j of integers) isInteger[j] = 1;
  for (let i = 0; i < product.zero + product.nonnegative; i++)
    addRow(rowOf(storedColumn(matrix, i, h[i]), 0, i < product.zero ? 0 : Infinity), rows, box);
  forEachCone(product, (cone, start) => {
    cones.push({
      cone,
      members: Array.from({ length: cone.size }, (_, k) => storedColumn(matrix, start + k, h[start + k])),
    });
  });
  return { cost: formOf(c, offset), box, rows, cones, isInteger, implications };
}

/** The values that a sum of whole numbers can take, if its weights are multiples of one short decimal. */
export function latticeOf({ columns, weights, constant: offset }: Affine, isInteger: Uint8Array): Lattice | undefined {
  if (columns.length === 0 || columns.some((j) => !isInteger[j])) return undefined;
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  for (let unit = 1; unit <= 1e4; unit *= 10) {
    const steps = weights.map((weight) => Math.abs(weight) * unit);
    if (steps.every((step) => step < 1e12 && Math.abs(step - Math.round(step)) <= 4 * Number.EPSILON * step))
      return { step: steps.map(Math.round).reduce(divisor) / unit, offset };
  }
  return undefined;
}
