import { column, combine, scale } from "../../ir/affine.js";
import { DenseRow } from "../../ir/dense-row.js";
import type { Affine } from "../../ir/model.js";
import { sumOf } from "../../ir/rounding.js";
import type { Matrix } from "../../linalg/matrix.js";
import type { Expansion } from "./expand.js";
import type { MatrixFactor, Triangle } from "../reduction/1-factor.js";

/** A convex piece of a quadratic, in the structure that the user gave it. */
export interface ConvexPart {
  readonly triangle: () => Triangle;
  /** If it is weight·v'Sv + constant. */
  readonly form?: {
    readonly vector: readonly Affine[];
    readonly weight: number;
    readonly symmetric: Matrix;
    readonly factorSize: number;
    readonly constant: number;
  };
  /** The part as written is Σ rows² − Σ excess². */
  readonly excess: readonly Affine[];
}

/** Whether each entry is a multiple of one variable, plus a constant, and the variables rise. */
export function isPlain(vector: readonly Affine[]): boolean {
  return vector.every(({ columns }, k) => columns.length === 1 && (k === 0 || columns[0] > vector[k - 1].columns[0]));
}

/** factor·rows, where the rows' columns are places in `vector`. */
export function substitute({ rows, pivots }: Triangle, vector: readonly Affine[], factor: number = 1): Triangle {
  const keepsPivots = isPlain(vector);
  const isBare = keepsPivots && vector.every(({ weights, constant }) => weights[0] === 1 && constant === 0);
  const isIdentity = isBare && vector.at(-1)?.columns[0] === vector.length - 1;
  const first = keepsPivots ? vector[0]?.columns[0] : NaN;
  const hasDense = rows.some((row) => row instanceof DenseRow);
  const isRun = hasDense && vector.every(({ columns, weights }, k) => columns[0] === first + k && weights[0] === 1);
  const constants = isRun && !isBare ? Float64Array.from(vector, ({ constant }) => constant) : undefined;
  const moved = rows.map((row) => {
    if (isIdentity) return row;
    if (isRun && row instanceof DenseRow)
      return new DenseRow(
        first + row.first,
        row.values,
        constants ? sumOf(row.values, constants.subarray(row.first)) : 0,
      );
    if (isBare) return { ...row, columns: row.columns.map((place) => vector[place].columns[0]) };
    return combine(
      row.columns.map((place) => vector[place]),
      row.weights,
    );
  });
  return {
    rows: moved.map((row) => scale(row, factor)),
    pivots: keepsPivots ? pivots.map((place) => (place < 0 ? -1 : vector[place].columns[0])) : rows.map(() => -1),
  };
}

export function substituteRows(
  rows: readonly Affine[],
  vector: readonly Affine[],
  factor: number = 1,
): readonly Affine[] {
  return rows.length === 0 ? rows : substitute({ rows, pivots: [] }, vector, factor).rows;
}

/** weight·Σ entries², for a positive weight. */
export function squaresPart(entries: readonly Affine[], weight: number): ConvexPart {
  const root = Math.sqrt(weight);
  const triangle = (): Triangle => ({
    rows: entries.map((entry) => scale(entry, root)),
    pivots: entries.map(({ columns }) => (columns.length === 1 ? columns[0] : -1)),
  });
  return { triangle, excess: [] };
}

/** weight·v'Sv, for a positive weight and the factor of S. */
export function formPart(vector: readonly Affine[], factor: MatrixFactor, weight: number): ConvexPart {
  return {
    triangle: () => substitute(factor.triangle(), vector, Math.sqrt(weight)),
    form: { vector, weight, symmetric: factor.symmetric, factorSize: factor.nonzeros, constant: 0 },
    excess: substituteRows(factor.excess, vector, Math.sqrt(weight)),
  };
}

export function vectorOf({ columns }: Expansion): Affine[] {
  return columns.map(column);
}
