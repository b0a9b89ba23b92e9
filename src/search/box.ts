import type { Affine } from "../ir/model.js";

/** Bounds on each column, which may be infinite. A search narrows them in place. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** lower ≤ Σ weights[k]·x[columns[k]] ≤ upper. No column stands twice. */
export interface LinearRow {
  readonly columns: ArrayLike<number>;
  readonly weights: ArrayLike<number>;
  readonly lower: number;
  readonly upper: number;
}

/** lower ≤ form ≤ upper, for a form without terms. */
export function rowOf({ columns, weights, constant }: Affine, lower: number, upper: number): LinearRow {
  return { columns, weights, lower: lower - constant, upper: upper - constant };
}

export function freeBox(size: number): Box {
  return { lower: new Float64Array(size).fill(-Infinity), upper: new Float64Array(size).fill(Infinity) };
}

export function copyBox({ lower, upper }: Box): Box {
  return { lower: lower.slice(), upper: upper.slice() };
}

export function activityOf({ columns, weights }: Pick<LinearRow, "columns" | "weights">, x: ArrayLike<number>): number {
  let total = 0;
  for (let k = 0; k < columns.length; k++) total += weights[k] * x[columns[k]];
  return total;
}
