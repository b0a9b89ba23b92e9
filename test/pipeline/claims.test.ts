import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";

const FIT = "param A = [1 2; 3 4; 5 6], b = A * [1, 1]\n";

describe.each(["auto", "ipm"])("with the solver %s", (solver) => {
  test.each([
    ["a bound that is huge and binds", "maximize x st x <= 1e15", 1e15],
    ["a tiny cost on a huge range", "maximize 1e-12 x + y st x <= 1e12, y <= 1", 2],
    ["huge bounds that never bind", "var -1e30 <= x[2] <= 1e30\nmaximize [3 4]x st x'x <= 25", 25],
    ["a huge ball that never binds", "var x[2]\nminimize x'x st x'x <= 1e20, sum(x) >= 2", 2],
    [
      "a chain that doubles 59 times",
      "var x[60]\nminimize x[60] st x[1] == 1, x[i+1] >= 2x[i] for i in 1..59",
      2 ** 59,
    ],
    ["a chain of squares", "var x[6]\nminimize x[6] st x[1] >= 2, x[i+1] >= x[i]^2 for i in 1..5", 2 ** 32],
    ["nearly parallel rows", "var x, y\nminimize y st x + y >= 1, x + (1 - 2^-23)y <= 0", 2 ** 23],
    ["a flat paraboloid", "var x, y\nmaximize x - 1e-8 y st x^2 <= y", 2.5e7],
    ["a steep paraboloid", "var x, y\nmaximize x - 1e8 y st x^2 <= y", 2.5e-9],
    ["a ball whose centre is far away", "var x[2]\nmaximize x[1] st 1e-10 x'x + sum(x) <= 0, x >= -1", 1],
    ["a small objective far from the origin", "minimize (x - 1e8)^2 + (x - 1e8 - 1)^2", 0.5],
    ["a ball that is one point", "minimize x + y st (x - 1)^2 + (y - 2)^2 <= 0", 3],
    [
      "rounding noise in the data",
      "var x[3] >= 0\nminimize [1 2 1e-17]x st x[1] + x[2] == 1, x[1] - x[2] + 1e-17x[3] <= 1e-17, x[3] <= 1",
      1.5,
    ],
    ["bounds that cross by rounding alone", "var x, y\nminimize x + y st x >= 0.1 + 0.2 - 0.3, x <= 0, x + y >= 2", 2],
    ["logarithms of large sums", "maximize log(x) + log(y) st x + y <= 2e9", 2 * Math.log(1e9)],
    ["logarithms of small sums", "maximize log(x) + log(y) st x + y <= 2e-9", 2 * Math.log(1e-9)],
    ["a large exponential", "minimize exp(x) + exp(y) st x + y >= 100", 2 * Math.exp(50)],
    ["a small exponential", "minimize exp(x) st x >= -30", Math.exp(-30)],
    [
      "entropy at the edge of its domain",
      "var p[3]\nmaximize sum(entropy(p)) st sum(p) == 1, p[2] + p[3] >= 1",
      Math.log(2),
    ],
    ["a geometric mean of mixed units", "var x[3]\nmaximize geo_mean(x) st [1e-6 1 1e6]x <= 3", 1],
  ])("%s", async (_, source, optimum) => {
    const { status, objective } = await solve(source, {}, { solver });
    expect(status).toBe("optimal");
    expect(Math.abs(objective / optimum - 1)).toBeLessThan(1e-6);
  });

  test.each([
    "minimize x st x >= 0",
    "minimize x^2",
    "minimize (x - 1)^4",
    "var x, y\nx + y == 1",
    `${FIT}minimize ||Ax - b||`,
    `${FIT}minimize ||Ax - b||^2`,
    `${FIT}var x, t\nminimize t st -t <= Ax - b <= t`,
  ])("an optimum of zero: %s", async (source) => {
    const { status, objective } = await solve(source, {}, { solver });
    expect(status).toBe("optimal");
    expect(Math.abs(objective)).toBeLessThan(1e-10);
  });
});

describe.each(["auto", "scs", "ipm"])("certificates with the solver %s", (solver) => {
  test.each([
    "var x\nminimize x st 1 <= 0",
    "minimize x st x == 1, x == 2",
    "var x, y\nminimize x st y >= 1, y <= 0",
    "minimize x st x^2 <= -1e-9",
    "maximize log(x) st x <= -1",
    "var x, y, z, t\nmaximize y st z == 0, abs(z) + max(y + 3, 3x + y) <= 0, y >= 0, 2 <= x <= 4, exp(3y - 3x - 3z) + 2t <= 9",
    "var x, y, z\nminimize y st x == 2, y == 3, (x + 3y)^2 - z <= 3, norm([x + y, 3x]) + y <= 7",
    "maximize x st exp(x) <= -1",
  ])("infeasible: %s", async (source) => {
    expect(await solve(source, {}, { solver })).toMatchObject({ status: "infeasible", variables: {} });
  });

  test.each([
    ["minimize x", { x: -1 }],
    ["maximize 1e-9 x + y st y <= 1, x >= 0", { x: 1 }],
    ["maximize x + y st (x - 2y)^2 <= 1", { x: 1, y: 0.5 }],
    ["minimize (x + y)^2 - x", { x: 1, y: -1 }],
  ])("unbounded: %s", async (source, ray) => {
    const result = await solve(source, {}, { solver });
    expect(result.status).toBe("unbounded");
    for (const [name, entry] of Object.entries(ray)) expect(result.ray[name]).toBeCloseTo(entry, 6);
  });
});

test.each([
  "minimize x st x >= 1 + 1e-7, x <= 1",
  "minimize x + y st x + y >= 1 + 1e-7, x <= 0.5, y <= 0.5",
  "minimize x st x^2 <= 1, x >= 1.000001",
  "minimize x st x >= 1e-12, x <= 0",
])("a model that misses by less than the tolerance is still infeasible: %s", async (source) => {
  expect((await solve(source)).status).toBe("infeasible");
});

test.each([
  ["maximize log(x) st x >= 1", /improves for ever as x runs away/],
  ["maximize sqrt(x)", /improves for ever as x runs away/],
  ["var x, y\nmaximize x st x^2 <= y", /improves for ever as y runs away/],
  ["maximize log(x) st x <= 0", /of its size/],
])("no claim is made where there is neither an optimum nor a certificate: %s", async (source, words) => {
  const { status, diagnostics } = await solve(source);
  expect(status).toBe("inaccurate");
  expect(diagnostics).toMatchObject([{ code: "inaccurate", message: expect.stringMatching(words) }]);
});

test("polishing gives the whole numbers of a small model, and exact zeros", async () => {
  for (const solver of ["scs", "ipm"]) {
    const result = await solve("maximize 3x + 4y st ball: x^2 + y^2 <= 25, loose: x <= 10", {}, { solver });
    expect(result.solver.name).toBe(solver);
    expect(result).toMatchObject({ objective: 25, variables: { x: 3, y: 4 } });
    expect(result.constraints.ball).toEqual({ dual: expect.closeTo(0.5, 13), slack: 0 });
    expect(result.constraints.loose.dual).toBe(0);
  }
});
