import { describe, expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { denseForm } from "./dense-form.js";

const close = (values, digits) =>
  Array.isArray(values) ? values.map((value) => expect.closeTo(value, digits)) : expect.closeTo(values, digits);

describe("the note's dense form", () => {
  const { source, data, x, duals } = denseForm(60, 4, 10);

  test.each([
    ["auto", "auto", "scs"],
    ["ipm", "auto", "ipm"],
    ["scs", "textbook", "scs"],
    ["ipm", "textbook", "ipm"],
  ])("with the solver %s and the %s reduction is answered by %s", async (solver, reduction, name) => {
    const result = await solve(source, data, { solver, reduction });
    expect(result).toMatchObject({ status: "optimal", solver: { name }, variables: { x: close(x, 8) } });
    for (const [constraint, dual] of Object.entries(duals))
      expect(result.constraints[constraint].dual).toEqual(close(dual, 8));
  });

  test("shrinks to one variable for each linear row and one for the objective", () => {
    expect(compile(source).toScs(data).data.n).toBe(15);
  });

  test("is still right when its rows repeat each other", async () => {
    const result = await solve(`${source}, A2x >= b2 - 100, 2A1x == 2b1`, data);
    expect(result.variables.x).toEqual(close(x, 7));
  });

  test("is infeasible through the change of variables too", async () => {
    expect(await solve(`${source}, far: x[1] >= 1000`, data)).toMatchObject({
      status: "infeasible",
      conflict: ["cap", "far"],
    });
  });
});

test("sparse and degenerate problems go to the interior-point method", async () => {
  const result = await solve("var x[30] >= 0\nminimize sum(x) st x[i] + x[i + 1] >= 1 for i in 1..29");
  expect(result).toMatchObject({ objective: expect.closeTo(15, 9), solver: { name: "ipm" } });
});

describe("solving again", () => {
  const source = "var x[3] >= 0\nmaximize c'x st x'Qx <= r^2";
  const data = () => ({
    c: [3, 4, -1],
    Q: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    r: 1,
  });

  test("starts from the last solution, also when the active set changes", async () => {
    const model = compile(source);
    await model.solve(data());
    expect(await model.solve({ ...data(), r: 2 })).toMatchObject({
      objective: expect.closeTo(10, 12),
      solver: { warmStart: true },
    });
    expect((await model.solve({ ...data(), c: [2, -1, 2] })).objective).toBeCloseTo(Math.sqrt(8), 12);
  });

  test("sees arrays that were changed in place", async () => {
    const { source: dense, data: given, objective } = denseForm(20, 1, 2);
    const model = compile(dense);
    expect((await model.solve(given)).objective).toBeCloseTo(objective, 8);
    given.Q[3][3] *= 2;
    given.c[0] += 1;
    const [again, afresh] = [await model.solve(given), await solve(dense, given)];
    expect(again.objective).toBeCloseTo(afresh.objective, 8);
    expect(Math.abs(again.objective - objective)).toBeGreaterThan(1e-3);
  });

  test("copes with other sizes, other statuses and calls at the same time", async () => {
    const model = compile("maximize c'x st x'x <= b");
    const results = await Promise.all(
      [
        [[3, 4], 1],
        [[1, 2, 2], 4],
        [[3, 4], -1],
        [[3, 4], 9],
      ].map(([c, b]) => model.solve({ c, b })),
    );
    expect(results.map(({ status, objective }) => objective ?? status)).toEqual([
      close(5, 9),
      close(6, 9),
      "infeasible",
      close(15, 9),
    ]);
  });
});

describe.each(["scs", "ipm"])("stopping %s", (solver) => {
  const source =
    "var x[400] >= 0\nminimize sum_squares(diff(x)) + sum(x[i] for i in 1..400 if i > 7) st sum(x) == 1, norm(x) <= 0.1";

  test("at the time limit", async () => {
    expect(await solve(source, {}, { solver, timeLimit: 0 })).toMatchObject({
      status: "stopped",
      diagnostics: [{ code: "stopped" }],
    });
  });

  test("by a signal, with the best point so far", async () => {
    const controller = new AbortController();
    const reports = [];
    const onProgress = (progress) => {
      reports.push(progress);
      controller.abort();
    };
    const result = await solve(source, {}, { solver, signal: controller.signal, onProgress, tolerance: 1e-15 });
    expect(result.status).toBe("stopped");
    expect(result.variables.x).toHaveLength(400);
    expect(reports).toMatchObject([{ stage: "solve", solver }]);
  });
});
