import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { transpose } from "../../src/linalg/algebra.js";
import { symmetricEigen } from "../../src/linalg/eigen.js";
import type { Matrix, SparseMatrix } from "../../src/linalg/matrix.js";
import { semidefiniteFactor } from "../../src/linalg/semidefinite.js";
import { addProduct, toDense, toSparse } from "../../src/linalg/sparse.js";
import {
  distance,
  fromEntries,
  fromRows,
  generator,
  gridEdges,
  plainSquare,
  randomVector,
  type Entry,
} from "./support.js";

const TOLERANCE = 1e-10;
type Row = [column: number, value: number][];

/** B'B for these rows of B, scaled to a unit diagonal. */
function squareOf(n: number, rows: Row[]) {
  const entries = rows.flatMap((row) => row.flatMap(([i, a]) => row.map(([j, b]): Entry => [i, j, a * b])));
  const diagonal = new Float64Array(n);
  for (const [i, j, value] of entries) if (i === j) diagonal[i] += value;
  return fromEntries(
    n,
    n,
    entries.map(([i, j, value]) => [i, j, value / Math.sqrt(diagonal[i] * diagonal[j])]),
  );
}

const stencilRows = (n: number, stencil: number[]) =>
  Array.from({ length: n - stencil.length + 1 }, (_, i): Row => stencil.map((value, k) => [i + k, value]));

function randomRows(n: number, count: number, width: number, seed: number) {
  const random = generator(seed);
  return Array.from({ length: count }, (): Row =>
    Array.from({ length: width }, () => [Math.floor(n * random()), 2 * random() - 1]),
  );
}

/** Checks the triangular shape, and that the residual is the true one. */
function checkedFactor(Q: Matrix) {
  const result = semidefiniteFactor(Q, TOLERANCE);
  const { rows, cols, values } = toDense(result.factor);
  expect([result.factor.kind, rows, cols, result.pivots.length]).toEqual([Q.kind, result.rank, Q.cols, result.rank]);
  const isTriangular = result.pivots.every(
    (pivot, k) =>
      values[k * cols + pivot] > 0 && result.pivots.subarray(0, k).every((earlier) => values[k * cols + earlier] === 0),
  );
  expect(isTriangular).toBe(true);
  const error = distance(plainSquare(result.factor).values, toDense(Q).values);
  expect(Math.abs(error - result.residual)).toBeLessThan(1e-13 * (1 + error));
  return result;
}

describe.each([
  ["dense", toDense],
  ["sparse", toSparse],
])("%s", (_kind, stored) => {
  test("a matrix of ones has one row of ones", () => {
    expect([
      ...checkedFactor(
        stored(
          fromRows([
            [1, 1, 1],
            [1, 1, 1],
            [1, 1, 1],
          ]),
        ),
      ).factor.values,
    ]).toEqual([1, 1, 1]);
  });

  test.each([
    ["a definite matrix", 101, squareOf(101, randomRows(101, 600, 4, 1))],
    [
      "a grid Laplacian",
      224,
      squareOf(
        225,
        gridEdges(15).map(([i, j]) => [
          [i, 1],
          [j, -1],
        ]),
      ),
    ],
    ["second differences", 148, squareOf(150, stencilRows(150, [1, -2, 1]))],
    [
      "nearly equal columns",
      2,
      squareOf(3, [
        [
          [0, 1],
          [1, 1],
          [2, 1],
        ],
        [
          [1, 1e-4],
          [2, 1],
        ],
      ]),
    ],
    ["zero", 0, squareOf(3, [])],
    ["an empty matrix", 0, squareOf(0, [])],
  ])("finds the rank of %s", (_name, rank, Q) => {
    const result = checkedFactor(stored(Q));
    expect(result.rank).toBe(rank);
    expect(result.residual).toBeLessThan(TOLERANCE);
  });

  test("factors B'B for a wide sparse B, with the rank that its eigenvalues show", () => {
    const sizes = [
      fc.integer({ min: 2, max: 150 }),
      fc.integer({ min: 3, max: 10 }),
      fc.integer({ min: 2, max: 5 }),
    ] as const;
    fc.assert(
      fc.property(...sizes, fc.nat(), (n, tenths, width, seed) => {
        const Q = squareOf(n, randomRows(n, Math.ceil((n * tenths) / 10), width, seed));
        const { rank, residual } = checkedFactor(stored(Q));
        const { values } = symmetricEigen(toDense(Q));
        expect(residual).toBeLessThanOrEqual(TOLERANCE);
        expect(rank).toBeGreaterThanOrEqual(values.filter((value) => value > 1e-7).length);
        expect(rank).toBeLessThanOrEqual(values.filter((value) => value > 1e-13).length);
      }),
      { seed: 3, numRuns: 150 },
    );
  });

  test.each([
    [
      [
        [1, 2],
        [2, 1],
      ],
      3,
    ],
    [
      [
        [0, 1],
        [1, 0],
      ],
      1,
    ],
    [
      [
        [1, 0],
        [0, -1],
      ],
      1,
    ],
    [
      [
        [1, 1 + 1e-6],
        [1 + 1e-6, 1],
      ],
      2e-6,
    ],
  ])("the indefinite %j leaves %d", (rows, residual) => {
    expect(checkedFactor(stored(fromRows(rows))).residual).toBeCloseTo(residual, 10);
  });

  test.each([
    [1e200, 1e200],
    [NaN, Infinity],
  ])("an entry of %d gives an empty factor", (entry, residual) => {
    expect(
      semidefiniteFactor(
        stored(
          fromRows([
            [1, entry],
            [entry, 1],
          ]),
        ),
        TOLERANCE,
      ),
    ).toMatchObject({ rank: 0, residual });
  });
});

test("a tolerance below the rounding of a sparse elimination does not inflate the rank", () => {
  const rows = randomRows(1000, 500, 3, 7).map((row, i): Row => [...row, [i, 1]]);
  expect(semidefiniteFactor(squareOf(1000, rows), 1e-15).rank).toBe(500);
});

test.each([
  ["differences that amplify rounding", squareOf(3000, stencilRows(3000, [1, -2.5, 0.3, 1]))],
  ["third differences", squareOf(5000, stencilRows(5000, [1, -3, 3, -1]))],
  ["a wide random matrix", squareOf(4000, randomRows(4000, 3000, 3, 5))],
  [
    "more doubtful pivots than a dense block can take",
    squareOf(
      9000,
      Array.from({ length: 3000 }, (_, k): Row[] => [
        [
          [3 * k, 1],
          [3 * k + 1, 1],
          [3 * k + 2, 1],
        ],
        [[3 * k + (k % 3), 1e-4]],
      ]).flat(),
    ),
  ],
])("a large singular matrix stays sparse and accurate: %s", (_name, Q) => {
  const { factor, rank, residual } = semidefiniteFactor(Q, TOLERANCE);
  const x = randomVector(Q.cols, 1);
  const [image, difference] = [new Float64Array(rank), new Float64Array(Q.cols)];
  addProduct(factor as SparseMatrix, x, image);
  addProduct(transpose(factor as SparseMatrix), image, difference);
  addProduct(Q, x, difference, -1);
  expect(residual).toBeLessThanOrEqual(TOLERANCE);
  expect(Math.max(...difference.map(Math.abs))).toBeLessThan(10 * TOLERANCE);
  expect(factor.values.length).toBeLessThan(Q.cols ** 2 / 20);
});
