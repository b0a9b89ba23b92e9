import { expect, test } from "vitest";
import { iterateInterior } from "../../../src/backend/ipm/iterate.js";
import { pose } from "../../../src/backend/ipm/recast/form.js";
import { forEachInTriangle } from "../../../src/linalg/triangle.js";
import { best, expectOptimal, problemOf } from "./problems.js";

/** The equalities, and then one semidefinite cone. An entry is a constant and the weights of the variables. */
function modelOf(c, equalities, order, entryAt) {
  const rows = equalities.map(([constant, weights]) => [constant, weights, 1]);
  forEachInTriangle(order, (i, j, _, weight) => rows.push([...entryAt(i, j), weight]));
  return {
    c,
    A: rows.map(([, weights, factor]) => c.map((_, j) => -factor * (weights[j] ?? 0))),
    b: rows.map(([constant, , factor]) => factor * constant),
    cones: { zero: equalities.length, semidefinite: [order] },
  };
}

const costs = (count) => Array.from({ length: count }, (_, k) => Math.sin(3 * k + 1));

test("a matrix variable with one equality becomes an inequality in one variable", () => {
  const place = (i, j) => (j * (j + 1)) / 2 + i;
  const trace = Object.fromEntries([0, 1, 2, 3].map((i) => [place(i, i), 1]));
  const model = modelOf(costs(10), [[-1, trace]], 4, (i, j) => [0, { [place(i, j)]: 1 }]);
  expect(pose(problemOf(model), "dual").problem.c).toHaveLength(1);
  expectOptimal(model, best(model, undefined, { form: "dual" }), 1e-9);
});

test("the form is the one with the smaller Schur complement", () => {
  const model = modelOf(costs(231), [], 21, (i, j) => [0, { [(j * (j + 1)) / 2 + i]: 1 }]);
  const once = pose(problemOf(model)).problem;
  expect([once.c.length, pose(problemOf(model), "other").problem.c.length]).toEqual([0, 231]);
});

test("a Hermitian variable does too, though its entries stand in two rows each", () => {
  const entryAt = (i, j) => {
    const [a, b] = [i % 3, j % 3];
    if (i < 3 === j < 3) return [0, { [3 * a + b]: 1 }];
    return [0, a === b ? {} : { [3 * Math.max(a, b) + Math.min(a, b)]: a < b ? -1 : 1 }];
  };
  const model = modelOf(costs(9), [[-1, { 0: 1, 4: 1, 8: 1 }]], 6, entryAt);
  expect(pose(problemOf(model), "dual").problem.c).toHaveLength(1);
  expectOptimal(model, best(model, undefined, { form: "dual" }), 1e-9);
});

test("a matrix that is block diagonal in some order is split", () => {
  const entryAt = (i, j) => (i === j ? [0, i < 5 ? { 0: 1 } : {}] : [j === i + 2 && j < 4 ? j : 0, {}]);
  const model = modelOf([1], [], 6, entryAt);
  expect(pose(problemOf(model)).problem.cones).toMatchObject({ nonnegative: 1, semidefinite: [2, 2] });
  const answer = best(model);
  expect(answer.x[0]).toBeCloseTo(3, 9);
  expectOptimal(model, answer, 1e-9);
});

test("a large block can be stopped within its eigendecomposition, and gives no broken point", () => {
  const model = problemOf(modelOf([1], [], 256, (i, j) => (i === j ? [0, { 0: 1 }] : [Math.sin(i * j + i + j), {}])));
  for (const allowed of [10, 600, 1200, 1800]) {
    let asked = 0;
    const iterates = iterateInterior(model, { shouldStop: () => ++asked > allowed });
    const objectives = Array.from(iterates, ({ objective }) => objective);
    expect(objectives.length).toBeLessThan(3);
    expect(objectives.every(Number.isFinite)).toBe(true);
  }
});

// The cut of an even cycle takes every edge. From the order 64 on, steps are measured by Lanczos's method.
test("solves a large sparse block", () => {
  const order = 70;
  const entryAt = (i, j) => (i === j ? [0, { [i]: 1 }] : [j === i + 1 || j - i === order - 1 ? 1 : 0, {}]);
  expect(best(modelOf(new Array(order).fill(1), [], order, entryAt)).objective).toBeCloseTo(2 * order, 7);
});
