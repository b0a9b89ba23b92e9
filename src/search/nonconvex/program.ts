import type { Cone } from "../../cones/cone.js";
import { scale, valueAt } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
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

/** Adds up products, in any order and with repeats. */
export class QuadraticSum {
  private readonly first: number[] = [];
  private readonly second: number[] = [];
  private readonly weights: number[] = [];
  private size: number = 0;

  add(i: number, j: number, weight: number): void {
    this.first.push(Math.min(i, j));
    this.second.push(Math.max(i, j));
    this.weights.push(weight);
    this.size = Math.max(this.size, i + 1, j + 1);
  }

  addBody({ first, second, weights }: Quadratic, factor: number): void {
    for (let k = 0; k < weights.length; k++) this.add(first[k], second[k], factor * weights[k]);
  }

  /** The products come by rising `second`, and then by rising `first`. */
  with(linear: Affine): Quadratic {
    const { first, second, weights, size } = this;
    const keys = first.map((i, k) => second[k] * size + i);
    const order = [...keys.keys()].sort((p, q) => keys[p] - keys[q]);
    for (let k = 1; k < order.length; k++) {
      if (keys[order[k]] !== keys[order[k - 1]]) continue;
      weights[order[k]] += weights[order[k - 1]];
      weights[order[k - 1]] = 0;
    }
    const kept = Int32Array.from(order.filter((k) => weights[k] !== 0));
    return {
      first: kept.map((k) => first[k]),
      second: kept.map((k) => second[k]),
      weights: new Float64Array(kept.length).map((_, k) => weights[kept[k]]),
      linear,
    };
  }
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
