import { describe, expect, test } from "vitest";
import { check, compile, solve } from "../../src/index.js";
import { expectClose, solved } from "../helpers.js";
import { marketSplit } from "./models.js";

const KNAPSACK = "param room = 9\nvar z[4] binary\nmaximize [10, 13, 7, 8]'z st room: [4, 6, 3, 5]'z <= room";
const NEAREST = "var k[2] integer, x\nminimize ||k - [0.4, 2.7]||^2 + x^2 st floor: x >= k[2] - 2.9";

describe("optima", () => {
  test.each([
    ["a knapsack", KNAPSACK, 20, { z: [0, 1, 1, 0] }],
    ["whole numbers without bounds", NEAREST, 0.26, { k: [0, 3], x: 0.1 }],
    ["a set of values", "var d in {2, 5, 10}\nminimize (d - 7)^2", 4, { d: 5 }],
    ["a range of values", "var d\nmaximize d st d in {0, 3..6}, d <= 2.5", 0, { d: 0 }],
    ["signs whose sum is 0", "var s[5] in {-1, 1}\nminimize ([8, 7, 6, 5, 4]'s)^2", 0, {}],
    ["a gap in a line without bounds", "var x\nminimize (x - 2)^2 st x <= 0 or x >= 3", 1, { x: 3 }],
    [
      "alternatives that bound what the rest does not",
      "var x, y\nmaximize x + y st x + y <= 5 or x + y <= 7 - abs(x)",
      7,
      { x: 0, y: 7 },
    ],
    [
      "a union of discs",
      "var p[2]\nminimize ||p|| st ||p - [3, 4]|| <= 1 or ||p - [-6, 8]|| <= 2",
      4,
      { p: [2.4, 3.2] },
    ],
    [
      "two jobs on one machine",
      "var s[2] >= 0\nminimize s[1] + 3s[2] st s[1] + 2 <= s[2] or s[2] + 5 <= s[1]",
      5,
      { s: [5, 0] },
    ],
    ["a count as a cost", "var x[3]\nminimize ||x - [3, 0.5, -2]||^2 + nnz(x)", 2.25, { x: [3, 0, -2] }],
    ["a count of changes", "var x[3]\nminimize ||x|| st nnz(x - [1, 5, 2]) <= 1", Math.sqrt(5), { x: [1, 0, 2] }],
    [
      "exponential cones",
      "var k[2] >= 0 integer\nmaximize log(1 + k[1]) + 3log(1 + k[2]) st k[1] + 2k[2] <= 6",
      4 * Math.log(3),
      { k: [2, 2] },
    ],
    ["a semidefinite cone", "var k integer\nminimize k st [k, 2.5; 2.5, k] >> 0", 3, { k: 3 }],
    [
      "a switch with a huge constant",
      "var x >= 0, z binary\nminimize 100z + x st x >= 1, x <= 1e9 z",
      101,
      { z: 1, x: 1 },
    ],
    [
      "a switch that could leak enough",
      "var x >= 0, y >= 0, z binary\nminimize 100z + 1e6 y st x + y >= 0.001, x <= 1e6 z",
      100,
      { z: 1 },
    ],
    [
      "a constant that cancels the objective",
      "var k integer, x\nminimize k + x^2 - 1e9 st k + x >= 1e9 + 0.7",
      0.49,
      { x: 0.7 },
    ],
    [
      "an exact fit",
      "param A = [1 2 3 1; 2 -1 0 4; 0 1 5 2; 3 3 -2 1; 1 0 1 -1]\nvar x[4]\nminimize ||A (x - [0.3, 0, 0, 1.1])||^2 st nnz(x) <= 2",
      0,
      { x: [0.3, 0, 0, 1.1] },
    ],
    [
      "a norm of a few entries",
      "var x[3]\nminimize 1 + 2||[1 0.5 0; 0 1 0; 0 0 1] x - [3, 0, 0.5]|| st nnz(x) <= 1",
      2,
      { x: [3, 0, 0] },
    ],
    [
      "tiny costs",
      "var k[2] >= 0 integer\nminimize 1e-9 k[1] + 1.7e-9 k[2] st k[1] + k[2] >= 1.5",
      2e-9,
      { k: [2, 0] },
    ],
  ])("%s", async (_, source, objective, variables) => {
    const result = await solved(source);
    expectClose(result.objective, objective);
    expect(result.gap).toBeLessThanOrEqual(1e-4);
    for (const [name, value] of Object.entries(variables)) expectClose(result.variables[name], value);
  });

  test("linear models go to HiGHS unless another solver is named, and only they can", async () => {
    expect((await solved(KNAPSACK)).solver.name).toBe("highs");
    expect(await solved(KNAPSACK, {}, { solver: "ipm" })).toMatchObject({ objective: 20, solver: { name: "search" } });
    await expect(solve(NEAREST, {}, { solver: "highs" })).rejects.toThrow("linear models only");
  });

  test("HiGHS also solves a linear model without whole numbers, and its answer is checked like any other", async () => {
    const source = "var x[2] >= 0\nmaximize [3, 2]'x st a: x[1] + x[2] <= 4, b: x[1] + 3x[2] >= 6";
    const result = await solved(source, {}, { solver: "highs" });
    expect(result).toMatchObject({
      objective: 11,
      solver: { name: "highs" },
      constraints: { a: { dual: 3.5 }, b: { dual: -0.5 } },
    });
    expect((await solve(`${source}, c: x[2] >= 5`, {}, { solver: "highs" })).status).toBe("infeasible");
    await expect(solve("minimize x^2", {}, { solver: "highs" })).rejects.toThrow("linear models only");
  });

  test("whole numbers are exact, duals hold them fixed, and nothing that the search added is listed", async () => {
    const { variables, constraints } = await solved(`${NEAREST}\npick: x <= -1 or x >= 0.05`);
    expect(variables).toEqual({ k: [0, 3], x: expect.closeTo(0.1) });
    expect(constraints).toEqual({
      floor: { dual: expect.closeTo(0.2), slack: 0 },
      pick: { dual: 0, slack: expect.closeTo(0.05) },
    });
  });

  test("a standard deviation may stand in an alternative", async () => {
    expectClose(
      (await solved("var w[2]\nmaximize sum(w) st sqrt(w'[4 0; 0 4] w) <= 2 or sum(w) <= 1")).objective,
      Math.SQRT2,
    );
  });

  test("the same input gives the same search", async () => {
    const [first, second] = [await solved(marketSplit(2, 12)), await solved(marketSplit(2, 12))];
    expect(first.solver.nodes).toBeGreaterThan(20);
    expect({ ...second, solver: { ...second.solver, seconds: 0 } }).toEqual({
      ...first,
      solver: { ...first.solver, seconds: 0 },
    });
  });
});

describe("no optimum", () => {
  test.each([
    ["var x integer, y >= 0\nminimize x^2 + y st narrow: 0.2 <= x <= 0.8, idle: y <= 3", ["x.integer", "narrow"]],
    ["var x integer, y integer\nminimize x^2 + y^2 st odd: 2x - 4y == 1", ["x.integer", "y.integer", "odd"]],
    ["var x integer\nminimize x st low: x >= 3, high: x <= 2", ["low", "high"]],
    ["var x\nminimize x st pick: x <= -1 or x >= 1, near: x^2 <= 0.5", ["pick", "near"]],
    ["var w[2]\nst budget: sum(w) == 1, cap: w <= 0.6, few: nnz(w) <= 1", ["budget", "cap[1]", "cap[2]", "few"]],
  ])("%s has a conflict", async (source, conflict) => {
    expect(await solve(source)).toMatchObject({ status: "infeasible", conflict, conflictDetails: { isMinimal: true } });
  });

  test("an objective that only grows ever more slowly has no optimum", async () => {
    const controller = new AbortController();
    const onProgress = ({ nodes }) => nodes > 5 && controller.abort();
    const { status, bound } = await solve(
      "var k >= 0 integer\nmaximize log(k + 1)",
      {},
      { signal: controller.signal, onProgress },
    );
    expect(["stopped", "inaccurate"]).toContain(status);
    expect(bound).toBeUndefined();
  });

  test("a cost too small for HiGHS to see still has no bound", async () => {
    expect((await solve("var z binary, x >= 0\nmaximize z + 1e-11 x")).status).toBe("unbounded");
  });

  test("a ray has whole steps", async () => {
    const { status, ray } = await solve("var x integer, y integer\nmaximize x st 3x == 7y + 1");
    expect([status, ray]).toEqual(["unbounded", { x: 1, y: expect.closeTo(3 / 7) }]);
  });

  test("one alternative without a bound is enough, if it has a point", async () => {
    expect((await solve("var x, y\nmaximize x st x <= 5 or y >= 2")).status).toBe("unbounded");
    expect(await solve("var y integer, x\nmaximize x st x <= 5 or 0.2 <= y <= 0.8")).toMatchObject({
      status: "optimal",
      objective: 5,
    });
  });
});

describe("options", () => {
  test.each([true, false])("an abort keeps the point and the bound (squares: %s)", async (isSquared) => {
    const [controller, reports] = [new AbortController(), []];
    const onProgress = (progress) =>
      reports.push(progress) && progress.objective !== undefined && progress.bound !== undefined && controller.abort();
    const { status, objective, bound, gap, variables } = await solve(
      marketSplit(5, 45, isSquared),
      {},
      { signal: controller.signal, onProgress },
    );
    expect(status).toBe("stopped");
    expect(variables.z.every((entry) => entry === 0 || entry === 1)).toBe(true);
    expect(objective).toBeLessThanOrEqual(reports.at(-1).objective * (1 + 1e-6));
    expect(gap).toBeCloseTo((objective - bound) / objective);
    expect(reports.at(-1).nodes).toBeGreaterThanOrEqual(0);
  });

  test("a start is the first point, and may be a result or only some variables", async () => {
    const source = marketSplit(5, 45);
    const z = Array.from({ length: 45 }, (_, j) => j % 2);
    const { objective } = compile(source).inspect().evaluate({ z });
    const briefly = (start) => {
      const controller = new AbortController();
      return solve(source, {}, { start, signal: controller.signal, onProgress: () => controller.abort() });
    };
    const first = await briefly({ z });
    expect(first.objective).toBeLessThanOrEqual(objective);
    expect((await briefly(first)).objective).toBeLessThanOrEqual(first.objective);
    const { diagnostics } = await solved(KNAPSACK, {}, { start: { z: [1, 1, 1, 1] } });
    expect(diagnostics.map(({ code }) => code)).toEqual(["start-ignored"]);
    await expect(solve(KNAPSACK, {}, { start: { z: [1] } })).rejects.toThrow("4 finite numbers for z");
    await expect(solve(KNAPSACK, {}, { start: { y: 1 } })).rejects.toThrow("y, which is not a variable");
  });

  test("relax solves and exports the relaxation, with rows from the bounds that the model implies", async () => {
    expectClose((await solved(KNAPSACK, {}, { relax: true })).bound, 17 + 13 / 3);
    const count = "var w[2] >= 0\nminimize nnz(w) st sum(w) == 4";
    const { objective, variables } = await solved(count, {}, { relax: true });
    expect([objective, Object.keys(variables)]).toEqual([expect.closeTo(1), ["w"]]);
    expect(() => compile(count).toScs()).toThrow("cannot hold whole numbers");
    expect(compile(count).toScs({}, { relax: true }).data.n).toBeGreaterThan(0);
  });

  test("a sweep searches at each point", async () => {
    const points = await compile(KNAPSACK).sweep({}, { name: "room", from: 2, to: 10, steps: 3 });
    expect(points.map(({ result }) => result.objective)).toEqual([0, 13, 23]);
  });

  test("explain says what the choices became", () => {
    const { text } = compile("var k integer, x\nminimize x^2 + k^2 st far: x + k <= -1 or x - k >= 3").explain();
    expect(text.replace(/\s+/g, " ")).toMatch(
      /k\.integer 1 whole number far 1 choice among 2 alternatives.*For far .* none is guessed/,
    );
  });
});

test.each([
  ["var w[3]\nminimize w'w st nnz(w) == 2", "not-convex", "pushed up"],
  ["var w[3]\nmaximize nnz(w) st w <= 1", "not-convex", "pushed up"],
  ["var x[2], y[2]\nst x <= 0 or y <= 0", "ambiguous-choice", "once for all"],
  ["var w[2]\nst w == 0 or w >= 1", "ambiguous-choice", "in each entry"],
  ["var x, y\nst log(x) >= 1 or y >= 2", "needs-sign", "whichever alternative"],
  ["var X[2, 2] symmetric\nvar y\nst log_det(X) >= 1 or y >= 2", "needs-sign", "definite in the others"],
  ["var x, y\nst x in {1, y}", "bad-argument", "finite numbers"],
  ["var x\nst x in {1..1e9}", "too-large", "values in a set"],
  ["var x, y\nst x^2 >= 1 or y >= 2", "not-convex", "not convex"],
])("%s earns %s", (source, code, words) => {
  expect(check(source)).toEqual([expect.objectContaining({ code, message: expect.stringContaining(words) })]);
});

test("an optimum of 0 from terms that cancel is optimal", async () => {
  const { objective } = await solved("var 998 <= x <= 1002, y binary; minimize ||[3y, 0.5(x - 1000) + 1]||_1");
  expectClose(objective, 0);
});

test("a small cost on a variable without a bound is a ray", async () => {
  expect((await solve("var k integer, y >= 0; minimize (k - 0.4)^2 - 1e-10 y")).status).toBe("unbounded");
});
