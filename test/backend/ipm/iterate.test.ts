import { describe, expect, it } from "vitest";
import { iterateInterior } from "../../../src/backend/ipm/iterate.js";
import { withScratch } from "../../../src/linalg/heap.js";
import {
  best,
  dot,
  expectInCones,
  expectNear,
  expectOptimal,
  optimality,
  problemOf,
  times,
  transposeTimes,
} from "./problems.js";

const identity = (n, factor = 1) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => (i === j ? factor : 0)));
const filled = (n, value) => Array(n).fill(value);
const ball = (c, radius) => ({
  c,
  A: [filled(c.length, 0), ...identity(c.length, -1)],
  b: [radius, ...filled(c.length, 0)],
  cones: { secondOrder: [c.length + 1] },
});
const LINEAR = {
  c: [-1, -1],
  A: [
    [1, 2],
    [3, 1],
    [-1, 0],
    [0, -1],
  ],
  b: [4, 7, 0, 0],
  cones: { nonnegative: 4 },
};

describe("optima", () => {
  it.each([
    ["a linear program", LINEAR, [2, 1]],
    [
      "a quadratic with no rows",
      {
        P: [
          [2, 1],
          [1, 2],
        ],
        c: [-4, -5],
      },
      [1, 2],
    ],
    ["no variables", { c: [], A: [[], []], b: [0, 2], cones: { zero: 1, nonnegative: 1 } }, []],
    ["nothing at all", { c: [] }, []],
    ["an active bound", { P: [[2]], c: [-6], A: [[1]], b: [1], cones: { nonnegative: 1 } }, [1]],
    [
      "repeated equalities",
      {
        P: identity(2),
        c: [0, 0],
        A: [
          [1, 1],
          [1, 1],
          [2, 2],
        ],
        b: [2, 2, 4],
        cones: { zero: 3 },
      },
      [1, 1],
    ],
    [
      "free variables fixed by equalities",
      {
        c: [1, 1],
        A: [
          [1, 1],
          [1, -1],
        ],
        b: [3, 1],
        cones: { zero: 2 },
      },
      [2, 1],
    ],
    ["inequalities with no interior", { c: [1], A: [[1], [-1]], b: [2, -2], cones: { nonnegative: 2 } }, [2]],
    ["a cone of length 1", { c: [1], A: [[-1]], b: [-3], cones: { secondOrder: [1] } }, [3]],
    ["a cone of length 2, |x − 1| ≤ 2", { c: [1], A: [[0], [-1]], b: [2, -1], cones: { secondOrder: [2] } }, [-1]],
    ["a disc", ball([-3, -4], 5), [3, 4]],
    ["a wide ball", ball(filled(16, -1), 8), filled(16, 2)],
    [
      "the apex of a cone",
      { c: [1, 0.5, 0], A: identity(3, -1), b: [0, 0, 0], cones: { secondOrder: [3] } },
      [0, 0, 0],
    ],
    ["exp(1) ≤ x", { c: [1], A: [[0], [0], [-1]], b: [1, 1, 0], cones: { exponential: 1 } }, [Math.E]],
    ["x ≤ log 2", { c: [-1], A: [[-1], [0], [0]], b: [0, 1, 2], cones: { exponential: 1 } }, [Math.LN2]],
    ["x ≤ 16^¼ · 1^¾", { c: [-1], A: [[0], [0], [-1]], b: [16, 1, 0], cones: { power: [0.25] } }, [2]],
  ])("solves %s", (_, model, x) => {
    const answer = best(model);
    expectOptimal(model, answer, 1e-10);
    expectNear(answer.x, x, 1e-7);
  });

  it("gives the duals and the objective", () => {
    const answer = best(LINEAR);
    expectNear(answer.y, [0.4, 0.2, 0, 0], 1e-10);
    expect(answer.objective).toBeCloseTo(-3, 10);
  });

  it("solves a linear program with a variable that appears nowhere", () => {
    expect(best({ c: [1, 0], A: [[-1, 0]], b: [-1], cones: { nonnegative: 1 } }).objective).toBeCloseTo(1, 10);
  });

  it("approaches an optimum that has no dual: the least y in the unit disc with x ≥ 1", () => {
    const cones = { nonnegative: 1, secondOrder: [3] };
    expectNear(
      best({
        c: [0, 1],
        A: [
          [-1, 0],
          [0, 0],
          [-1, 0],
          [0, -1],
        ],
        b: [-1, 1, 0, 0],
        cones,
      }).x,
      [1, 0],
      1e-6,
    );
  });

  it("fits a convex sequence to a concave one, where the rows are nearly dependent", () => {
    // The best convex fit to a symmetric concave sequence is its mean.
    const n = 400;
    const data = Array.from({ length: n }, (_, i) => Math.sin((Math.PI * i) / (n - 1)));
    const A = data.slice(2).map((_, i) => data.map((_, j) => [-1, 2, -1][j - i] ?? 0));
    const answer = best({
      P: identity(n),
      c: data.map((v) => -v),
      A,
      b: filled(n - 2, 0),
      cones: { nonnegative: n - 2 },
    });
    expectNear(answer.x, filled(n, dot(data, filled(n, 1 / n))), 1e-7);
  });
});

describe("certificates", () => {
  it.each([
    ["crossed bounds", { c: [1], A: [[1], [-1]], b: [1, -2], cones: { nonnegative: 2 } }],
    [
      "equalities that disagree",
      {
        c: [1, 1],
        A: [
          [1, 1],
          [1, 1],
        ],
        b: [1, 2],
        cones: { zero: 2 },
      },
    ],
    ["a negative constant", { c: [], A: [[]], b: [-1], cones: { nonnegative: 1 } }],
    [
      "x ≥ 2 in the unit disc",
      {
        c: [0, 1],
        A: [
          [-1, 0],
          [0, 0],
          [-1, 0],
          [0, -1],
        ],
        b: [-2, 1, 0, 0],
        cones: { nonnegative: 1, secondOrder: [3] },
      },
    ],
    [
      "x ≥ 1 and exp(x) ≤ 2",
      { c: [0], A: [[-1], [-1], [0], [0]], b: [-1, 0, 1, 2], cones: { nonnegative: 1, exponential: 1 } },
    ],
    [
      "x ≥ 3 and x ≤ √4",
      { c: [0], A: [[-1], [0], [0], [-1]], b: [-3, 4, 1, 0], cones: { nonnegative: 1, power: [0.5] } },
    ],
  ])("proves infeasible: %s", (_, model) => {
    const { y } = best(model, (iterate) => iterate.infeasibility);
    const excess = -dot(model.b, y);
    expect(excess).toBeGreaterThan(0);
    expectNear(transposeTimes(model.A, y, model.c.length), filled(model.c.length, 0), 1e-10 * excess);
    expectInCones(y, model.cones, true);
  });

  it.each([
    ["no rows", { c: [1], A: [], cones: {} }],
    ["a half-line", { c: [-1], A: [[-1]], b: [0], cones: { nonnegative: 1 } }],
    [
      "a flat direction of P",
      {
        P: [
          [1, 0],
          [0, 0],
        ],
        c: [1, -1],
        A: [[1, -1]],
        b: [1],
        cones: { nonnegative: 1 },
      },
    ],
    ["a cone", { c: [1, 2, 0], A: identity(3, -1), b: [0, 0, 0], cones: { secondOrder: [3] } }],
    ["the least x with exp(x) ≤ 1", { c: [1], A: [[-1], [0], [0]], b: [0, 1, 1], cones: { exponential: 1 } }],
  ])("proves unbounded: %s", (_, model) => {
    const { x, s } = best(model, (iterate) => iterate.unboundedness);
    const gain = -dot(model.c, x);
    expect(gain).toBeGreaterThan(0);
    expectNear(
      times(model.A, x),
      [...s].map((entry) => -entry),
      1e-10 * gain,
    );
    for (const entry of times(model.P ?? [], x)) expect(Math.abs(entry)).toBeLessThan(1e-10 * gain);
    expectInCones(s, model.cones, false);
  });
});

describe("the iteration", () => {
  it("counts from 0 and ends by itself", () => {
    const counts = [...iterateInterior(problemOf(LINEAR))].map(({ iteration }) => iteration);
    expect(counts).toEqual([...counts.keys()]);
    expect(counts.length).toBeLessThan(20);
  });

  it("stops when told to", () => {
    let seen = 0;
    for (const { iteration } of iterateInterior(problemOf(LINEAR), { shouldStop: () => seen >= 2 })) seen = iteration;
    expect(seen).toBe(2);
  });

  it("leaves the problem as it was", () => {
    const problem = problemOf(ball([-3, -4], 5));
    expect([...iterateInterior(problem)].length).toBeGreaterThan(1);
    expect(problem).toEqual(problemOf(ball([-3, -4], 5)));
  });

  it("frees its memory when left early, and then refuses to read it", () => {
    const firstGap = () => withScratch((region) => region.take(2 ** 20));
    const before = firstGap();
    const [first] = iterateInterior(problemOf(LINEAR));
    expect(firstGap()).toBe(before);
    expect(() => first.point()).toThrow(/ended/);
  });

  it("refuses cones that do not cover the rows", () => {
    expect(() => iterateInterior(problemOf({ ...LINEAR, cones: { nonnegative: 5 } })).next()).toThrow(/differ in size/);
  });

  it("keeps interleaved runs apart, across growth and above 2 GB", () => {
    const problem = problemOf({
      c: [-1],
      A: [[1], [0], [-1], [-1], [0], [0]],
      b: [3, 2, 0, 0, 1, 2],
      cones: { nonnegative: 1, secondOrder: [2], exponential: 1 },
    });
    const alone = Array.from(iterateInterior(problem), (iterate) => iterate.point());
    const low = iterateInterior(problem);
    expect(low.next().value.point()).toEqual(alone[0]);
    withScratch((region) => {
      region.take(2 ** 31);
      for (const { iteration, point } of iterateInterior(problem)) {
        if (iteration > 0) expect([point(), low.next().value.point()]).toEqual([alone[iteration], alone[iteration]]);
      }
    });
    low.return();
  });

  it("reuses the analysis for the same pattern only", () => {
    const cache = {};
    best(LINEAR, optimality, { cache });
    const first = cache.analysed;
    expectNear(best({ ...LINEAR, b: [8, 14, 0, 0] }, optimality, { cache }).x, [4, 2], 1e-9);
    expect(cache.analysed).toBe(first);
    expectNear(best(ball([-3, -4], 5), optimality, { cache }).x, [3, 4], 1e-7);
    expect(cache.analysed).not.toBe(first);
  });
});
