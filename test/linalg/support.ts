import { denseMatrix, type DenseMatrix, type Matrix } from "../../src/linalg/matrix.js";
import { fromTriplets, toDense } from "../../src/linalg/sparse.js";

/** Seeded numbers in [0, 1). */
export function generator(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0) / 2 ** 32;
  };
}

export function randomVector(length: number, seed: number) {
  const random = generator(seed);
  return Float64Array.from({ length }, () => 2 * random() - 1);
}

export const randomDense = (rows: number, cols: number, seed: number) =>
  denseMatrix(rows, cols, randomVector(rows * cols, seed));

export const fromRows = (rows: number[][]) => denseMatrix(rows.length, rows[0].length, Float64Array.from(rows.flat()));

export type Entry = [row: number, column: number, value: number];

export const fromEntries = (rows: number, cols: number, entries: Entry[]) =>
  fromTriplets(
    rows,
    cols,
    entries.map((e) => e[0]),
    entries.map((e) => e[1]),
    entries.map((e) => e[2]),
  );

export function plainTranspose({ rows, cols, values }: DenseMatrix) {
  return denseMatrix(
    cols,
    rows,
    values.map((_, p) => values[(p % rows) * cols + Math.floor(p / rows)]),
  );
}

export function plainProduct(A: DenseMatrix, B: DenseMatrix) {
  const result = denseMatrix(A.rows, B.cols);
  for (let i = 0; i < A.rows; i++) {
    for (let k = 0; k < A.cols; k++) {
      const weight = A.values[i * A.cols + k];
      if (weight === 0) continue;
      for (let j = 0; j < B.cols; j++) result.values[i * B.cols + j] += weight * B.values[k * B.cols + j];
    }
  }
  return result;
}

/** B'B */
export const plainSquare = (B: Matrix) => plainProduct(plainTranspose(toDense(B)), toDense(B));

export function distance(a: Float64Array, b: Float64Array) {
  return a.length === b.length
    ? a.reduce((largest, value, i) => Math.max(largest, Math.abs(value - b[i])), 0)
    : Infinity;
}

/** The edges of a square grid, each from its lower node. */
export function gridEdges(side: number) {
  const edges: [number, number][] = [];
  for (let node = 0; node < side * side; node++) {
    if ((node + 1) % side !== 0) edges.push([node, node + 1]);
    if (node + side < side * side) edges.push([node, node + side]);
  }
  return edges;
}
