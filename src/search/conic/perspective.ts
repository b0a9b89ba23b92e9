import { formOf } from "../../canon/builder.js";
import { add, column, combine, constant, isConstant, ONE, scale, shift, subtract, valueAt } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { cholesky, gram } from "../../linalg/dense.js";
import { denseMatrix } from "../../linalg/matrix.js";
import type { Box, LinearRow } from "../box.js";
import { lessDiagonal, spareDiagonal } from "./diagonal.js";
import { capOf, type SumOfSquares } from "./norms.js";
import type { MixedProblem } from "./problem.js";

/** The most columns of a dense quadratic whose diagonal is sought. */
const LARGEST_ORDER = 500;

/** For each column that a switch turns off: the form, z or 1 − z, that is 1 wherever the column is not 0. */
export function findSwitches(
  { isInteger, implications }: MixedProblem,
  rows: readonly LinearRow[],
  box: Box,
): Map<number, Affine> {
  const isBinary = (j: number): boolean => isInteger[j] === 1 && box.lower[j] === 0 && box.upper[j] === 1;
  const switches = new Map<number, Affine>();
  const note = (j: number, z: number, off: number): unknown =>
    switches.set(j, off === 0 ? column(z) : subtract(ONE, column(z)));
  const narrowed = new Map<string, [number, number]>();
  for (const { columns, weights, lower, upper } of rows) {
    for (let k = 0; k < 2 && columns.length === 2; k++) {
      const [j, z, weight] = [columns[k], columns[1 - k], weights[k]];
      for (const off of isBinary(z) ? [0, 1] : []) {
        const ends = [lower, upper].map((end) => (end - off * weights[1 - k]) / weight);
        const [low, high] = narrowed.get(`${j} ${z} ${off}`) ?? [box.lower[j], box.upper[j]];
        const range: [number, number] = [Math.max(low, Math.min(...ends)), Math.min(high, Math.max(...ends))];
        narrowed.set(`${j} ${z} ${off}`, range);
        if (range[0] === 0 && range[1] === 0) note(j, z, off);
      }
    }
  }
  for (const { column: j, switch: z, when, lower, upper } of implications)
    if (Math.max(lower, box.lower[j]) === 0 && Math.min(upper, box.upper[j]) === 0) note(j, z, when);
  return switches;
}

/**
 * The same set, with a diagonal part of the dense squares as squares of their own: ‖Bδ + β‖² = δ'(B'B − D)δ + δ'Dδ +
 * 2β'Bδ + β'β, for δ = x − centre. A switch or a whole number can strengthen only the square of a single column.
 */
export function withDiagonal(
  squares: SumOfSquares,
  weightOf: (column: number) => number,
  centreOf: (column: number) => number,
): SumOfSquares {
  if (!isConstant(squares.second) || !(squares.second.constant > 0)) return squares;
  const columns = [...new Set(squares.body.flatMap((entry) => (entry.columns.length > 1 ? entry.columns : [])))].sort(
    (a, b) => a - b,
  );
  const places = new Map(columns.map((j, place) => [j, place]));
  const isDense = (entry: Affine): boolean => places.has(entry.columns[0]);
  const [dense, n] = [squares.body.filter(isDense), columns.length];
  const entries = dense.reduce((count, entry) => count + entry.columns.length, 0);
  const weights = Float64Array.from(columns, weightOf);
  // The factor of a sparse quadratic would be dense.
  if (
    n === 0 ||
    n > LARGEST_ORDER ||
    dense.length < n ||
    (n > 60 && entries < (n * n) / 8) ||
    weights.every((weight) => weight === 0)
  )
    return squares;
  const transposed = denseMatrix(n, dense.length);
  dense.forEach((entry, i) =>
    entry.columns.forEach(
      (j, k) => (transposed.values[(places.get(j) as number) * dense.length + i] = entry.weights[k]),
    ),
  );
  const Q = gram(transposed);
  const d = spareDiagonal(Q, weights);
  const R = d && cholesky(lessDiagonal(Q, d));
  if (!d || !R) return squares;

  const centre: number[] = [];
  for (const j of columns) centre[j] = centreOf(j);
  const centred = (form: Affine): Affine => shift(form, -valueAt(form, centre));
  const offsets = dense.map((entry) => valueAt(entry, centre));
  const tangent = shift(
    centred(
      combine(
        dense,
        offsets.map((offset) => 2 * offset),
      ),
    ),
    offsets.reduce((sum, offset) => sum + offset ** 2, 0),
  );
  const rows = columns.map((_, i) => {
    const row = formOf(R.values.subarray(i * n, (i + 1) * n), 0);
    return centred({ ...row, columns: row.columns.map((place) => columns[place]) });
  });
  const singles = columns.flatMap((j, place) => (d[place] > 0 ? [centred(scale(column(j), Math.sqrt(d[place])))] : []));
  return {
    first: add(capOf(squares), tangent, -1),
    second: constant(0.5),
    body: [...squares.body.filter((entry) => !isDense(entry)), ...rows, ...singles],
  };
}
