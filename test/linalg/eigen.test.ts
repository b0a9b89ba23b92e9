import { expect, test } from "vitest";
import { extremeEigenpairs, symmetricEigen } from "../../src/linalg/eigen.js";
import { denseMatrix, type DenseMatrix } from "../../src/linalg/matrix.js";
import { distance, fromRows, plainProduct, plainSquare, plainTranspose, randomDense } from "./support.js";

function randomSymmetric(n: number) {
  const A = randomDense(n, n, n);
  return denseMatrix(
    n,
    n,
    plainTranspose(A).values.map((value, p) => value + A.values[p]),
  );
}

const operatorOf = (A: DenseMatrix) => (x: Float64Array, out: Float64Array) =>
  out.set(plainProduct(A, denseMatrix(x.length, 1, x)).values);

const matrices: [string, DenseMatrix][] = [
  ...[1, 2, 3, 7, 30, 101].map((n): [string, DenseMatrix] => [`random of size ${n}`, randomSymmetric(n)]),
  ["zero", denseMatrix(4, 4)],
  ["all ones", denseMatrix(41, 41, new Float64Array(41 * 41).fill(1))],
  ["rank 3", plainSquare(randomDense(3, 25, 1))],
  [
    "diagonal",
    fromRows([
      [3, 0, 0],
      [0, -1, 0],
      [0, 0, 3],
    ]),
  ],
];

test.each([1, 1e-200, 1e200])("[2 1; 1 2] in units of %d has the eigenvalues 1 and 3", (unit) => {
  const A = fromRows([
    [2 * unit, unit],
    [unit, 2 * unit],
  ]);
  const { smallest, largest } = extremeEigenpairs(operatorOf(A), 2);
  const found = Float64Array.of(...symmetricEigen(A).values, smallest.value, largest.value);
  expect(
    distance(
      found.map((value) => value / unit),
      Float64Array.of(1, 3, 1, 3),
    ),
  ).toBeLessThan(1e-14);
});

test.each(matrices)("the eigenvectors are an orthonormal basis: %s", (_name, A) => {
  const n = A.rows;
  const { values, vectors } = symmetricEigen(A);
  const scaled = vectors.values.map((entry, p) => entry * values[Math.floor(p / n)]);
  expect(values).toEqual(values.toSorted());
  expect(distance(plainProduct(vectors, A).values, scaled)).toBeLessThan(1e-12);
  expect(
    distance(
      plainSquare(vectors).values,
      scaled.map((_, p) => Number(p % (n + 1) === 0)),
    ),
  ).toBeLessThan(1e-13);
});

test.each(matrices)("Lanczos finds both ends: %s", (_name, A) => {
  const { values } = symmetricEigen(A);
  const { smallest, largest } = extremeEigenpairs(operatorOf(A), A.rows);
  expect(smallest.value).toBeCloseTo(values[0], 10);
  expect(largest.value).toBeCloseTo(values[A.rows - 1], 10);
});

test("Lanczos finds one slightly negative direction among 20,000", () => {
  const entry = (i: number) => (i === 77 ? -1e-3 : i / 20_000);
  const { smallest, largest } = extremeEigenpairs(
    (x, out) => x.forEach((value, i) => (out[i] = entry(i) * value)),
    20_000,
  );
  expect(smallest.value).toBeCloseTo(-1e-3, 10);
  expect(Math.abs(smallest.vector[77])).toBeCloseTo(1, 8);
  expect(largest.value).toBeCloseTo(1, 3);
});
