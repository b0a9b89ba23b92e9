import type { Cone } from "../../cones/cone.js";
import { column, combine, scale, shift, valueAt } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { scaled } from "../../linalg/vector.js";
import type { Box } from "../box.js";

/** Σ weights[k]·x[first[k]]·x[second[k]] + linear. Each pair stands once, with first ≤ second. */
export interface Quadratic {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly weights: Float64Array;
  readonly linear: Affine;
}

export interface QuadraticRow {
  readonly body: Quadratic;
  readonly lower: number;
  readonly upper: number;
}

export interface ConeRow {
  readonly cone: Cone;
  readonly members: readonly Affine[];
}

/** Minimize a quadratic under quadratic rows of any curvature, convex cones, bounds and integrality. */
export interface QuadraticProgram {
  readonly objective: Quadratic;
  readonly rows: readonly QuadraticRow[];
  readonly cones: readonly ConeRow[];
  readonly box: Box;
  readonly isInteger: Uint8Array;
  /** How far rounding, in moving to a centre, may have displaced each variable. */
  readonly resolution?: Float64Array;
}

export function clamp(value: number, lower: number, upper: number): number {
  return Math.min(upper, Math.max(lower, value));
}

export function quadraticAt({ first, second, weights, linear }: Quadratic, x: Float64Array): number {
  let total = valueAt(linear, x);
  for (let k = 0; k < weights.length; k++) total += weights[k] * x[first[k]] * x[second[k]];
  return total;
}

/** Adds `factor` times the gradient at x. */
export function addGradient(body: Quadratic, x: Float64Array, factor: number, gradient: Float64Array): void {
  const { first, second, weights, linear } = body;
  for (let k = 0; k < linear.columns.length; k++) gradient[linear.columns[k]] += factor * linear.weights[k];
  for (let k = 0; k < weights.length; k++) {
    gradient[first[k]] += factor * weights[k] * x[second[k]];
    gradient[second[k]] += factor * weights[k] * x[first[k]];
  }
}

/** The variables that it depends on, rising. */
export function supportOf({ first, second, linear }: Quadratic): number[] {
  const columns = new Set(linear.columns);
  for (let k = 0; k < first.length; k++) columns.add(first[k]).add(second[k]);
  return [...columns].sort((a, b) => a - b);
}

/** The total size of its parts at x. */
export function sizeAt({ first, second, weights, linear }: Quadratic, x: Float64Array): number {
  let size = Math.abs(linear.constant);
  for (let k = 0; k < linear.columns.length; k++) size += Math.abs(linear.weights[k] * x[linear.columns[k]]);
  for (let k = 0; k < weights.length; k++) size += Math.abs(weights[k] * x[first[k]] * x[second[k]]);
  return size;
}

export function linearBody(linear: Affine): Quadratic {
  return { first: new Int32Array(0), second: new Int32Array(0), weights: new Float64Array(0), linear };
}

export function scaleBody(body: Quadratic, factor: number): Quadratic {
  return { ...body, weights: scaled(body.weights, factor), linear: scale(body.linear, factor) };
}

/** Adds up products and linear terms, in any order and with repeats. */
export class QuadraticSum {
  private readonly first: number[] = [];
  private readonly second: number[] = [];
  private readonly weights: number[] = [];
  private readonly slopes: Map<number, number> = new Map();
  private constant: number = 0;

  add(i: number, j: number, weight: number): void {
    this.first.push(Math.min(i, j));
    this.second.push(Math.max(i, j));
    this.weights.push(weight);
  }

  /** Adds slope·x[j] + constant. */
  addLinear(j: number, slope: number, constant: number = 0): void {
    if (slope !== 0) this.slopes.set(j, (this.slopes.get(j) ?? 0) + slope);
    this.constant += constant;
  }

  addBody({ first, second, weights }: Quadratic, factor: number): void {
    for (let k = 0; k < weights.length; k++) this.add(first[k], second[k], factor * weights[k]);
  }

  /** The products come by rising `second`, and then by rising `first`. */
  with(own: Affine): Quadratic {
    const { slopes } = this;
    const linear = shift(
      combine([own, ...[...slopes.keys()].map((j) => column(j))], [1, ...slopes.values()]),
      this.constant,
    );
    const { support, i, j } = renumbered(this.first, this.second);
    const { start, index, values } = fromTriplets(support.length, support.length, i, j, this.weights);
    const second = new Int32Array(index.length);
    support.forEach((each, place) => second.fill(each, start[place], start[place + 1]));
    return { first: index.map((place) => support[place]), second, weights: values, linear };
  }
}

/** The variables of some products, rising, and the place among them of each factor. */
export function renumbered(
  first: ArrayLike<number>,
  second: ArrayLike<number>,
): { support: number[]; i: Int32Array; j: Int32Array } {
  const places = new Map<number, number>();
  for (let k = 0; k < first.length; k++) places.set(first[k], 0).set(second[k], 0);
  const support = [...places.keys()].sort((a, b) => a - b);
  support.forEach((each, place) => places.set(each, place));
  const [i, j] = [new Int32Array(first.length), new Int32Array(first.length)];
  for (let k = 0; k < first.length; k++)
    [i[k], j[k]] = [places.get(first[k]) as number, places.get(second[k]) as number];
  return { support, i, j };
}

/** The matrix of the second derivatives of Σ weights[k]·x[i[k]]·x[j[k]], times `factor`. */
export function hessianOf(
  size: number,
  i: Int32Array,
  j: Int32Array,
  weights: Float64Array,
  factor: number,
): SparseMatrix {
  const count = weights.length;
  const [rows, columns, values] = [new Int32Array(2 * count), new Int32Array(2 * count), new Float64Array(2 * count)];
  for (let k = 0; k < count; k++) {
    rows[k] = columns[count + k] = i[k];
    columns[k] = rows[count + k] = j[k];
    values[k] = values[count + k] = factor * weights[k];
  }
  return fromTriplets(size, size, rows, columns, values);
}

/** How far a body may be out through the rounding in its program's centre. */
export function noiseOf({ linear: { columns, weights } }: Quadratic, { resolution }: QuadraticProgram): number {
  return columns.reduce((sum, j, k) => sum + Math.abs(weights[k]) * (resolution?.[j] ?? 0), 0);
}

/** That the legs of the cones are not negative. */
export function legRows({ cones }: QuadraticProgram): QuadraticRow[] {
  return cones.flatMap(({ cone, members }) =>
    cone.legs.map((k) => ({ body: linearBody(members[k]), lower: 0, upper: Infinity })),
  );
}
