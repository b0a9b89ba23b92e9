import type { ConeProgram, Point } from "../canon/program.js";
import { widenWithinCones } from "../cones/product.js";
import { forEachEntry } from "../linalg/algebra.js";
import { isExact } from "../linalg/assembly/rounding.js";
import type { Frame } from "../presolve/frame/frame.js";
import type { Separation } from "../presolve/frame/separation.js";
import { columnSums, rowSums, sizesOf, weighed } from "./residuals.js";
import { dot } from "../linalg/vector.js";

/** The usual error of a number that was rounded, as a share of it. */
const DATA_ERROR = Number.EPSILON / 4;
/** Forces this far above the rounding of a lost relation hold it in place. */
const HELD = 1e-10;

/** How far the objective could fall along each relation that rounding has wiped out. Only curvature or another row limits that. */
function lostGain({ source, dependences }: Separation, y: Float64Array): number {
  const forces = sizesOf(y);
  widenWithinCones(forces, source.cones);
  let gain = 0;
  for (const { columns, relations } of dependences) {
    for (const { weights } of relations.filter(({ isLost }) => isLost)) {
      const v = new Float64Array(source.c.length);
      columns.forEach((j, k) => (v[j] = weights[k]));
      const image = rowSums(source, v, sizesOf(v), 0);
      const cancelled = weighed(forces, image.sizes);
      if (weighed(forces, image.values) >= HELD * cancelled) continue;
      const curvature = columnSums(source, { x: v }, 0);
      const bend = dot(v, curvature.values);
      gain += bend > HELD * weighed(v, curvature.sizes) ? (DATA_ERROR * cancelled) ** 2 / bend : Infinity;
    }
  }
  return gain;
}

/**
 * How far the optimum moves with the last digits of the data, in the two places where that can be magnified without
 * limit: the entries of P, and columns that nearly cancel. The errors are taken to be independent.
 */
export function dataUncertainty({ P, c, rows }: ConeProgram, { separations }: Frame, { x, y }: Point): number {
  let squares = 0;
  const count = (entry: number, weight: number): void => {
    if (!isExact(entry)) squares += (entry * weight) ** 2;
  };
  for (let j = 0; j < P.cols; j++)
    for (let p = P.start[j]; p < P.start[j + 1]; p++) count(P.values[p], x[j] * x[P.index[p]]);
  if (separations.length === 0) return DATA_ERROR * Math.sqrt(squares);

  const cancels = new Uint8Array(c.length);
  for (const { columns, relations } of separations.flatMap(({ dependences }) => dependences))
    for (const k of relations.flatMap(({ parts }) => parts)) cancels[columns[k]] = 1;
  forEachEntry(rows, (j, i, entry) => cancels[j] && count(entry, y[i] * x[j]));
  c.forEach((entry, j) => cancels[j] && count(entry, x[j]));
  return separations.reduce((sum, separation) => sum + lostGain(separation, y), DATA_ERROR * Math.sqrt(squares));
}
