import { forEachCone } from "../cones/product.js";
import { lengthOf } from "../linalg/vector.js";
import type { ConeProgram, Point } from "../canon/program.js";
import { curvatureOf, isSlack, shareWithinCones, type Scaling } from "./scaling.js";

const PASSES = 4;
/** A slack row is scaled down until its constant is at most this, so that a huge bound that never binds does no harm. */
const LARGEST_SLACK = 1e3;

/** The largest scaled entry of each row of G, and of each column of G. */
function largestEntries(
  { rows: { start, index, values }, c, h }: ConeProgram,
  { columns, rows }: Scaling,
): [rows: Float64Array, columns: Float64Array] {
  const [ofRows, ofColumns] = [new Float64Array(h.length), new Float64Array(c.length)];
  for (let i = 0; i < h.length; i++) {
    let largest = 0;
    for (let p = start[i], end = start[i + 1], factor = rows[i]; p < end; p++) {
      const j = index[p];
      const size = Math.abs(values[p]) * factor * columns[j];
      if (size > largest) largest = size;
      if (size > ofColumns[j]) ofColumns[j] = size;
    }
    ofRows[i] = largest;
  }
  return [ofRows, ofColumns];
}

function divideByRoots(factors: Float64Array, sizes: Float64Array): void {
  for (let k = 0; k < factors.length; k++) if (sizes[k] > 0) factors[k] /= Math.sqrt(sizes[k]);
}

/** The size of x that the constants call for: the mean of those that x = 0 does not satisfy, or else the median of the rest. */
function typicalConstant(program: ConeProgram, { rows }: Scaling): number {
  const { h } = program;
  const slacks: number[] = [];
  let [sum, count] = [0, 0];
  for (let i = 0; i < h.length; i++) {
    if (isSlack(program, i)) slacks.push(h[i] * rows[i]);
    else if (h[i] !== 0) {
      sum += Math.abs(h[i] * rows[i]);
      count += 1;
    }
  }
  return count > 0 ? sum / count : (Float64Array.from(slacks).sort()[slacks.length >> 1] ?? 1);
}

function objectiveFactor(program: ConeProgram, columns: Float64Array): number {
  let [sum, count] = [0, 0];
  for (let j = 0; j < columns.length; j++) {
    const size = Math.max(Math.abs(program.c[j]) * columns[j], curvatureOf(program, j) * columns[j] ** 2);
    sum += size;
    if (size > 0) count += 1;
  }
  return count > 0 ? count / sum : 1;
}

function tameSlackRows({ h, cones }: ConeProgram, rows: Float64Array): void {
  for (let i = cones.zero; i < cones.zero + cones.nonnegative; i++)
    if (h[i] * rows[i] > LARGEST_SLACK) rows[i] = LARGEST_SLACK / h[i];
}

/** From a first scaling, brings the largest entry of each row and column near 1 (Ruiz), and then h and the objective. */
export function equilibrate(program: ConeProgram, first: Scaling): Scaling {
  const scaling = { columns: first.columns.slice(), rows: first.rows.slice(), objective: first.objective };
  const { columns, rows } = scaling;
  for (let pass = 0; pass < PASSES; pass++) {
    const [ofRows, ofColumns] = largestEntries(program, scaling);
    shareWithinCones(ofRows, program);
    for (let j = 0; j < columns.length; j++)
      ofColumns[j] = Math.max(ofColumns[j], scaling.objective * curvatureOf(program, j) * columns[j] ** 2);
    divideByRoots(rows, ofRows);
    divideByRoots(columns, ofColumns);
  }
  const typical = typicalConstant(program, scaling);
  for (let j = 0; j < columns.length; j++) columns[j] *= typical;
  for (let i = 0; i < rows.length; i++) rows[i] /= typical;
  tameSlackRows(program, rows);
  return { columns, rows, objective: objectiveFactor(program, columns) };
}

/** One round moves a factor by at most this, since the point that guides it is not accurate. */
const LARGEST_MOVE = 1e5;

function clamp(ratio: number): number {
  return Number.isNaN(ratio) ? 1 : Math.min(LARGEST_MOVE, Math.max(1 / LARGEST_MOVE, ratio));
}

function rootMeanSquare(values: Float64Array): number {
  return lengthOf(values) / Math.sqrt(values.length || 1);
}

/** A scaling under which an approximate solution has balanced cones, and variables and duals of about size 1. */
export function rebalance(program: ConeProgram, last: Scaling, point: Point): Scaling {
  const scaling = { columns: last.columns.slice(), rows: last.rows.slice(), objective: last.objective };
  const { columns, rows } = scaling;
  forEachCone(program.cones, (cone, start) => cone.balance?.(rows, start, point, clamp));
  const sizes = point.x.map((value, j) => Math.abs(value) / columns[j]);
  const typical = clamp(Math.min(1, rootMeanSquare(sizes)) || 1);
  for (let j = 0; j < columns.length; j++) columns[j] *= clamp(Math.max(typical, sizes[j]));
  const [ofRows] = largestEntries(program, scaling);
  for (let i = program.cones.zero + program.cones.nonnegative; i < rows.length; i++)
    ofRows[i] = Math.max(ofRows[i], Math.abs(program.h[i]) * rows[i]);
  shareWithinCones(ofRows, program);
  for (let i = 0; i < rows.length; i++) if (ofRows[i] > 0) rows[i] /= ofRows[i];
  tameSlackRows(program, rows);
  const byCosts = objectiveFactor(program, columns);
  const dualSize = byCosts * rootMeanSquare(point.y.map((value, i) => value / rows[i]));
  return { columns, rows, objective: byCosts / clamp(Math.sqrt(dualSize) || 1) };
}
