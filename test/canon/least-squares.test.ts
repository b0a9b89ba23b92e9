import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { expectClose, randomMatrix, seeded, solved } from "../helpers.js";

const [m, n] = [500, 50];
const random = seeded(7);
const dot = (a, b) => a.reduce((total, entry, k) => total + entry * b[k], 0);
const [best, c] = randomMatrix(2, n, random);

/** Each row stands twice, with opposite errors, so the errors are orthogonal to the columns and `best` is the fit. */
function regression(noise, change = (row) => row) {
  const half = randomMatrix(m / 2, n, random).map(change);
  const A = [...half, ...half];
  return { A, b: A.map((row, i) => dot(row, best) + (i < m / 2 ? noise : -noise)) };
}

const rowsOf = (source, data) => compile(source).toScs(data).data.m;

test.each([
  ["minimize ||A x - b||^2", m],
  ["minimize 3 sum_squares(b - A x) + 1", 3 * m + 1],
  ["minimize ||A x - b||", Math.sqrt(m)],
  ["var t, x[50]\nminimize t st ||A x - b|| <= 2t", Math.sqrt(m) / 2],
  ["var t, x[50]\nminimize t st ||A x - b||^2 <= t", m],
  ["var t, x[50]\nminimize t st ||A x - b||^2 <= t^2, t >= 0", Math.sqrt(m)],
  ["maximize -sqrt(||A x - b||^2 + 29)", -23],
])("%s loses its rows and keeps its answer", async (source, optimum) => {
  const data = regression(1);
  const { objective, variables } = await solved(source, data);
  expectClose(objective, optimum);
  expectClose(variables.x, best, 1e-4);
  expect(rowsOf(source, data)).toBeLessThan(2 * n);
});

test("at the optimum under a cap, the dual balances the gradient of the residual as written", async () => {
  const { A, b } = regression(1);
  const { variables, constraints } = await solved("maximize c'x st cap: ||A x - b||^2 <= 600", { A, b, c });
  const residual = A.map((row, i) => dot(row, variables.x) - b[i]);
  const gradient = c.map((_, j) => A.reduce((total, row, i) => total + 2 * row[j] * residual[i], 0));
  expectClose(dot(residual, residual), 600);
  expectClose(
    gradient.map((entry) => entry * constraints.cap.dual),
    c,
  );
});

test("zeros in A, and columns of very different units, change nothing", async () => {
  const data = regression(1, (row) => row.map((entry, j) => (random() < 0.3 ? 0 : entry * 10 ** (j / 8 - 5))));
  const { objective, variables } = await solved("minimize ||A x - b||^2", data);
  expectClose(objective, m, 1e-9);
  expectClose(variables.x, best, 1e-6);
  expect(rowsOf("minimize ||A x - b||^2", data)).toBeLessThan(2 * n);
});

test.each([
  ["nearly dependent columns", 1, (row) => [row[1] + 1e-5 * row[0], ...row.slice(1)]],
  ["a repeated column", 1, (row) => [row[1], ...row.slice(1)]],
  ["a nearly exact fit", 1e-5, undefined],
])("with %s, the rows stay", async (_, noise, change) => {
  const data = regression(noise, change);
  expect(rowsOf("minimize ||A x - b||^2", data)).toBeGreaterThanOrEqual(m);
  expectClose((await solved("minimize ||A x - b||^2", data)).objective, m * noise ** 2, 1e-5);
});
