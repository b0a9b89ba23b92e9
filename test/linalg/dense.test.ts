import { expect, test } from "vitest";
import {
  cholesky,
  divideByUpper,
  gram,
  multiplyDense,
  solveUpper,
  solveUpperTransposed,
  transposeDense,
} from "../../src/linalg/dense.js";
import { denseMatrix } from "../../src/linalg/matrix.js";
import { distance, fromRows, plainProduct, plainSquare, plainTranspose, randomDense } from "./support.js";

function randomUpper(n: number) {
  const { values } = randomDense(n, n, n);
  return denseMatrix(
    n,
    n,
    values.map((value, p) => (p % (n + 1) === 0 ? 2 + value : p % n > p / n ? value / n : 0)),
  );
}

test.each([
  [0, 3, 2],
  [3, 0, 2],
  [1, 1, 1],
  [3, 5, 7],
  [61, 67, 1],
  [1, 67, 61],
  [13, 17, 19],
  [3, 301, 5],
  [131, 97, 259],
  [8, 192, 12],
])("products of %i × %i × %i agree with plain loops", (rows, depth, cols) => {
  const [A, B] = [randomDense(rows, depth, 1), randomDense(depth, cols, 2)];
  expect(distance(multiplyDense(A, B).values, plainProduct(A, B).values)).toBeLessThan(1e-12);
  expect(transposeDense(A)).toEqual(plainTranspose(A));
  expect(distance(gram(A).values, plainSquare(plainTranspose(A)).values)).toBeLessThan(1e-12);
  expect(gram(A)).toEqual(plainTranspose(gram(A)));
  expect(A).toEqual(randomDense(rows, depth, 1));
});

test("a factor and its solves, worked by hand", () => {
  const R = cholesky(
    fromRows([
      [4, 2],
      [2, 10],
    ]),
  )!;
  expect([...R.values]).toEqual([2, 1, 0, 3]);
  expect([...solveUpper(R, Float64Array.of(4, 6))]).toEqual([1, 2]);
  expect([...solveUpperTransposed(R, Float64Array.of(2, 7))]).toEqual([1, 2]);
});

test.each([0, 1, 3, 5, 33, 96, 97, 231])("Cholesky and division undo products at size %i", (n) => {
  const R = randomUpper(n);
  expect(distance(cholesky(plainSquare(R))!.values, R.values)).toBeLessThan(1e-13);
  for (const rows of [1, 3, 37]) {
    const X = randomDense(rows, n, rows);
    expect(distance(divideByUpper(plainProduct(X, R), R).values, X.values)).toBeLessThan(1e-13);
  }
});

test.each([1, 2, NaN, Infinity])("[1 %d; · 1] has no Cholesky factor", (entry) => {
  expect(
    cholesky(
      fromRows([
        [1, entry],
        [entry, 1],
      ]),
    ),
  ).toBeUndefined();
});

test("shapes that do not fit are refused", () => {
  expect(() => multiplyDense(denseMatrix(2, 3), denseMatrix(2, 3))).toThrow(/dimension/);
});
