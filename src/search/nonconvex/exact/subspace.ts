import type { Affine } from "../../../ir/model.js";
import { denseMatrix, type DenseMatrix } from "../../../linalg/matrix.js";
import { largestSize } from "../../../linalg/vector.js";

/** The solutions of some linear equalities, origin + basis·z. */
export interface Subspace {
  readonly origin: Float64Array;
  readonly basis: DenseMatrix;
  /** The weights of the equalities that cancel a gradient which is normal to the subspace. */
  multipliers(gradient: Float64Array): Float64Array;
}

/** What is left of a row below this share of its size depends on the rows before it, and is left out. */
const DEPENDENT = 1e-9;

/** By Gauss–Jordan elimination of forms that must be 0. Each line holds its coefficients, its constant and its making. */
export function subspaceOf(equalities: readonly Affine[], size: number): Subspace {
  const pivots: { readonly column: number; readonly line: Float64Array }[] = [];
  const clear = (line: Float64Array, pivot: (typeof pivots)[number]): void => {
    const factor = line[pivot.column];
    if (factor !== 0) for (let k = 0; k < line.length; k++) line[k] -= factor * pivot.line[k];
  };
  equalities.forEach(({ columns, weights, constant }, r) => {
    const line = new Float64Array(size + 1 + equalities.length);
    columns.forEach((j, k) => (line[j] = weights[k]));
    [line[size], line[size + 1 + r]] = [constant, 1];
    for (const pivot of pivots) clear(line, pivot);
    const largest = largestSize(line.subarray(0, size));
    if (largest <= DEPENDENT * largestSize(weights)) return;
    const column = line.findIndex((entry) => Math.abs(entry) === largest);
    const pivot = { column, line: line.map((entry) => entry / line[column]) };
    for (const earlier of pivots) clear(earlier.line, pivot);
    pivots.push(pivot);
  });
  const taken = new Set(pivots.map(({ column }) => column));
  const free = [...Array(size).keys()].filter((j) => !taken.has(j));
  const [origin, basis] = [new Float64Array(size), denseMatrix(size, free.length)];
  free.forEach((j, k) => (basis.values[j * free.length + k] = 1));
  for (const { column, line } of pivots) {
    origin[column] = -line[size];
    free.forEach((j, k) => (basis.values[column * free.length + k] = -line[j]));
  }
  const multipliers = (gradient: Float64Array): Float64Array =>
    Float64Array.from(equalities, (_, r) =>
      pivots.reduce((sum, { column, line }) => sum - gradient[column] * line[size + 1 + r], 0),
    );
  return { origin, basis, multipliers };
}
