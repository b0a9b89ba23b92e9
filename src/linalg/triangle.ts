import { denseMatrix, type DenseMatrix } from "./matrix.js";

// A symmetric matrix as a vector, the way SCS has it: the lower triangle column by column, which is the upper triangle
// row by row, with the entries off the diagonal times √2. The dot product of two vectors is then tr(AB).

export function triangleSize(order: number): number {
  return (order * (order + 1)) / 2;
}

/** The inverse of `triangleSize`, which is whole only for the size of a triangle. */
export function triangleOrder(size: number): number {
  return (Math.sqrt(8 * size + 1) - 1) / 2;
}

/** For i ≤ j. */
export function trianglePlace(order: number, i: number, j: number): number {
  return i * order - (i * (i - 1)) / 2 + j - i;
}

/** Visits each entry with i ≤ j. `weight` turns the entry into its place's value. */
export function forEachInTriangle(
  order: number,
  visit: (i: number, j: number, place: number, weight: number) => void,
): void {
  for (let i = 0, place = 0; i < order; i++) {
    for (let j = i; j < order; j++) visit(i, j, place++, i === j ? 1 : Math.SQRT2);
  }
}

export function fromTriangle(order: number, vector: ArrayLike<number>, at: number = 0): DenseMatrix {
  const values = new Float64Array(order * order);
  forEachInTriangle(order, (i, j, place, weight) => {
    values[i * order + j] = values[j * order + i] = vector[at + place] / weight;
  });
  return denseMatrix(order, order, values);
}

/** Reads the upper triangle. */
export function toTriangle({ rows: order, values }: DenseMatrix): Float64Array {
  const vector = new Float64Array(triangleSize(order));
  forEachInTriangle(order, (i, j, place, weight) => (vector[place] = weight * values[i * order + j]));
  return vector;
}
