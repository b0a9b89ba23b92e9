import { constant, countEntries, isLinear } from "../../ir/affine.js";
import { DenseRow } from "../../ir/dense-row.js";
import type { Affine } from "../../ir/model.js";
import { diagonalOf } from "../../linalg/algebra.js";
import { gramOfRows } from "../../linalg/dense.js";
import type { DenseMatrix } from "../../linalg/matrix.js";
import { scaledCholesky, solveTriangle, solveTriangleTransposed, type UpperTriangle } from "../../linalg/upper.js";
import { addScaled, dot, lengthOf } from "../../linalg/vector.js";
import { definiteFactor } from "../reduction/1-factor.js";
import { formPart, type ConvexPart } from "./parts.js";

/** Fewer coefficients than this cost little as they are. */
const MANY = 10_000;
/**
 * Rounding in A'A is felt in proportion to the inverse of its least eigenvalue on a unit diagonal, and rounding in the
 * residual in proportion to the inverse of its share of b. Each must be at least this, so that 12 digits remain.
 */
const LEAST_SHARE = 1e-4;
/** Columns with lengths beyond this or its inverse may lose digits when they are squared. */
const EXTREME = 1e100;

/** The variables of some rows, and the place of variable j among them at `places[j - lowest]`. */
interface Support {
  readonly columns: readonly number[];
  readonly lowest: number;
  readonly places: Int32Array;
}

function mark(places: Int32Array, columns: readonly number[], lowest: number): void {
  for (let p = 0; p < columns.length; p++) places[columns[p] - lowest] = 1;
}

/** Only if the rows are more than their variables, and at least half full. */
function tallSupport(rows: readonly Affine[]): Support | undefined {
  const entries = countEntries(rows);
  if (entries < Math.max(MANY, 2 * rows.length) || !rows.every(isLinear)) return undefined;
  let [lowest, highest] = [Infinity, 0];
  for (const { columns } of rows) {
    lowest = Math.min(lowest, columns[0] ?? Infinity);
    highest = Math.max(highest, columns[columns.length - 1] ?? 0);
  }
  if (highest - lowest > entries) return undefined;
  const places = new Int32Array(highest - lowest + 1);
  rows.forEach(({ columns }, i) => columns !== rows[i - 1]?.columns && mark(places, columns, lowest));
  const columns: number[] = [];
  places.forEach((isUsed, k) => isUsed && (places[k] = columns.push(lowest + k) - 1));
  return rows.length > columns.length && 2 * entries >= rows.length * columns.length
    ? { columns, lowest, places }
    : undefined;
}

/** A row's weights on all the variables of the support. They last until the next call. */
type Reader = (row: Affine) => Float64Array;

function readerOf({ columns: { length }, lowest, places }: Support): Reader {
  const spare = new Float64Array(length);
  return (row) => {
    if (row instanceof DenseRow && row.values.length === length) return row.values;
    const { columns, weights } = row;
    spare.fill(0);
    for (let p = 0; p < columns.length; p++) spare[places[columns[p] - lowest]] = weights[p];
    return spare;
  };
}

/** Two Newton steps from 0: the second removes the error of the normal equations, and moves the residual to second order. */
function minimize(rows: readonly Affine[], read: Reader, omega: UpperTriangle): { x: Float64Array; least: number } {
  const [x, residual] = [new Float64Array(omega.order), new Float64Array(rows.length)];
  for (let step = 0; step < 2; step++) {
    const slope = new Float64Array(omega.order);
    rows.forEach((row, i) => {
      const weights = read(row);
      addScaled(slope, weights, (residual[i] = dot(weights, x) + row.constant));
    });
    addScaled(x, solveTriangle(omega, solveTriangleTransposed(omega, slope)), -1);
  }
  return { x, least: lengthOf(residual) };
}

/** The Cholesky factor, if no eigenvalue is too small. A factorization with the diagonal lowered proves that. */
function wellConditionedFactor(G: DenseMatrix): UpperTriangle | undefined {
  const units = diagonalOf(G).map(Math.sqrt);
  const isSafe = units.every((unit) => unit > 1 / EXTREME && unit < EXTREME);
  return isSafe && scaledCholesky(G, units, Number.MIN_VALUE, LEAST_SHARE)
    ? scaledCholesky(G, units, Number.MIN_VALUE)
    : undefined;
}

/**
 * weight·‖Ax − b‖², for a dense A with more rows than columns, as weight·((x − x̂)'A'A(x − x̂) + ρ²). Here x̂ is the
 * least-squares solution and ρ the length of its residual, so nothing cancels, and the size no longer depends on the
 * number of rows. Undefined where this gains little or would lose digits.
 */
export function leastSquaresPart(rows: readonly Affine[], weight: number): ConvexPart | undefined {
  const support = tallSupport(rows);
  if (!support) return undefined;
  const { columns } = support;
  const read = readerOf(support);
  const G = gramOfRows(rows.length, columns.length, (i) => read(rows[i]));
  const omega = wellConditionedFactor(G);
  if (!omega) return undefined;
  const { x, least } = minimize(rows, read, omega);
  const offsets = rows.map((row) => row.constant);
  const size = lengthOf(offsets);
  const isSafe = offsets.every((offset) => offset === 0) || (size > 1 / EXTREME && size < EXTREME);
  if (!isSafe || !(least >= LEAST_SHARE * size)) return undefined;
  const vector = columns.map((column, k) => ({ columns: [column], weights: [1], constant: 0 - x[k] }));
  const part = formPart(vector, definiteFactor(G, omega), weight);
  if (least === 0) return part;
  const last = constant(Math.sqrt(weight) * least);
  const triangle: ConvexPart["triangle"] = () => {
    const { rows: body, pivots } = part.triangle();
    return { rows: [...body, last], pivots: [...pivots, -1] };
  };
  return { ...part, triangle, form: part.form && { ...part.form, constant: weight * least ** 2 } };
}

/** Rows with the same Euclidean norm: fewer, if they are those of such a least-squares problem. */
export function fewestRows(rows: readonly Affine[]): readonly Affine[] {
  return leastSquaresPart(rows, 1)?.triangle().rows ?? rows;
}
