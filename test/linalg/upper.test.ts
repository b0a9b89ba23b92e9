import { expect, test } from "vitest";
import { isAllFinite, symmetricPart } from "../../src/linalg/algebra.js";
import { withScratch } from "../../src/linalg/heap.js";
import { denseMatrix } from "../../src/linalg/matrix.js";
import { rowBasis } from "../../src/linalg/row-basis.js";
import { columnLengths, divideByTriangle, scaledCholesky, solveTriangle, upperRow } from "../../src/linalg/upper.js";
import { dot } from "../../src/linalg/vector.js";
import { distance, fromRows, plainProduct, plainSquare, randomDense } from "./support.js";

test.each([1, 2, 7, 96, 131])("a packed Cholesky factor of order %i multiplies, divides and solves", (n) => {
  const S = plainSquare(randomDense(2 * n + 3, n, n));
  const units = Float64Array.from({ length: n }, (_, k) => Math.sqrt(S.values[k * n + k]));
  // Whatever the memory held before must not matter.
  withScratch((region) => region.copyReals(new Float64Array(2 * n * n).fill(NaN)));
  const packed = scaledCholesky(S, units, 1e-7);
  const R = denseMatrix(n, n);
  for (let k = 0; k < n; k++) R.values.set(upperRow(packed, k), k * n + k);
  expect(distance(plainSquare(R).values, S.values)).toBeLessThan(1e-11);
  expect(distance(columnLengths(packed), units)).toBeLessThan(1e-12);

  const B = randomDense(5, n, 1);
  divideByTriangle(B, packed);
  expect(distance(plainProduct(B, R).values, randomDense(5, n, 1).values)).toBeLessThan(1e-12);
  const b = randomDense(n, 1, 2).values;
  expect(distance(plainProduct(R, denseMatrix(n, 1, solveTriangle(packed, b))).values, b)).toBeLessThan(1e-12);
});

test("the least pivot is a share of the diagonal", () => {
  const S = (coupling) =>
    fromRows([
      [1e-20, coupling],
      [coupling, 1e20],
    ]);
  const units = Float64Array.of(1e-10, 1e10);
  expect(scaledCholesky(S(0.5), units, 1e-7)).toBeDefined();
  expect(scaledCholesky(S(1 - 1e-9), units, 1e-7)).toBeUndefined();
});

test.each([2, 3, 6, 7])("any one entry that breaks the symmetry of order %i is seen", (n) => {
  for (let p = 0; p < n * n; p++) {
    const M = denseMatrix(n, n);
    M.values[p] = 2;
    expect(symmetricPart(M).values[p]).toBe(p % (n + 1) === 0 ? 2 : 1);
  }
});

test.each([NaN, Infinity, -Infinity])("%d is found wherever it stands among the largest numbers", (entry) => {
  const largest = new Float64Array(7).fill(-Number.MAX_VALUE);
  expect(isAllFinite(largest)).toBe(true);
  for (let k = 0; k < 7; k++) expect(isAllFinite(largest.with(k, entry))).toBe(false);
});

test("coordinates in the span of dependent rows keep lengths and products", () => {
  const B = plainProduct(randomDense(9, 4, 1), randomDense(4, 30, 2));
  const { rows, expand } = rowBasis(B);
  const xi = Float64Array.of(1, -2, 3, 4);
  const x = expand(xi);
  expect(rows.cols).toBe(4);
  expect(dot(x, x)).toBeCloseTo(30, 10);
  const products = plainProduct(rows, denseMatrix(4, 1, xi)).values;
  expect(distance(plainProduct(B, denseMatrix(30, 1, x)).values, products)).toBeLessThan(1e-12);
});
