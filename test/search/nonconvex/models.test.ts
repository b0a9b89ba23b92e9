import { describe, expect, test } from "vitest";
import { compile, solve } from "../../../src/index.js";
import { expectClose, expectRefusal, faultsOf, randomMatrix, seeded, solved } from "../../helpers.js";

const NONCONVEX = { nonconvex: true };
const BOX = "var 0 <= x <= 4, 0 <= y <= 8\nminimize -x - y st area: x y <= 4";

test.each([
  ["a quartic without bounds", "var x\nminimize 3x^4 - 4x^3 - 12x^2", -32],
  ["the six-hump camel", "var x, y\nminimize 4x^2 - 2.1x^4 + x^6/3 + x y - 4y^2 + 4y^4", -1.0316284535],
  ["Himmelblau's function", "var x, y\nminimize 1 + (x^2 + y - 11)^2 + (x + y^2 - 7)^2", 1],
  ["a product of three", "var -1 <= x[3] <= 2\nminimize x[1] x[2] x[3]", -4],
  [
    "a sum of ratios",
    "var 0 <= x[2] <= 3\nmaximize (x[1] + 2x[2] + 1)/(sum(x) + 2) + (4x[1] - 3x[2] + 4)/(2x[1] + x[2] + 3)",
    4 / 5 + 16 / 9,
  ],
  ["a divisor of either sign", "var -1 <= x <= 2\nminimize 1/x + x^2 st abs(x) >= 0.5", -1.75],
  [
    "concave costs",
    "var 0 <= x[3] <= 6\nminimize 3x[1]^0.6 + 2sqrt(x[2]) + 0.8x[3] st sum(x) == 10",
    2 * Math.sqrt(6) + 3.2,
  ],
  ["a 1-norm that is maximized", "var x[3]\nmaximize ||x||_1 st ||x - [1, 0, -1]|| <= 1", 2 + Math.sqrt(3)],
  ["a least of two that is minimized", "var 0 <= x <= 3\nminimize min(x - 1, 4 - 2x) + pos(x - 2.5)", -1.5],
  [
    "four points in a square",
    "var 0 <= x[4] <= 1, 0 <= y[4] <= 1, d\nmaximize d st (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d for i in 1..4, j in 1..4 if i < j",
    1,
  ],
  ["a cone beside a product", "var 0 <= x <= 3, -1 <= y <= 1\nminimize exp(x) + 2x y", 2 - 2 * Math.log(2)],
  ["factors of a number", "var 2 <= p <= 100 integer, 2 <= q <= 100 integer\nminimize p st p q == 2021", 43],
  ["a choice", "var 0 <= x <= 5, 0 <= y <= 5\nmaximize x y - x st x + y <= 6, y <= 1 or x >= 4", 4],
  [
    "a sparse eigenvector",
    "param Q = [4 1 0 1; 1 3 -1 0; 0 -1 2 2; 1 0 2 5]\nmaximize x'Q x st x'x == 1, ||x||_0 <= 2",
    6,
  ],
  [
    "a far centre",
    "var x, y\nminimize (x - 1e6)(y - 2e6) st (x - 1e6)^2 + (y - 2e6)^2 <= 1, x + y >= 3e6 + 0.5",
    -0.375,
  ],
  ["a divisor that may be 0", "var 0 <= x <= 1, 0 <= y <= 1\nminimize x/y - 2x + y^2 - x y", -1],
  ["circles that touch", "var x, y\nminimize x + 1e-3 y^2 st x^2 + y^2 == 1, (x - 2)^2 + y^2 == 1", 1],
  ["abs without bounds", "var x, y\nminimize x^2 + y^2 + x y - 3abs(x) - 3abs(y)", -9],
  ["complementarity", "var x >= 0, y >= 0\nminimize (x - 1)^2 + (y - 2)^2 st x y == 0", 1],
  ["tiny units", "var 0 <= x <= 4e-6, 0 <= y <= 8e-6\nminimize -x - y st x y <= 4e-12", -8.5e-6],
  ["huge units", "var 0 <= x <= 4e8, 0 <= y <= 8e8\nminimize -x - y st x y <= 4e16", -8.5e8],
])("%s", async (_, source, optimum) => {
  const { objective, bound } = await solved(source, {}, NONCONVEX);
  expectClose(objective, optimum, 1e-8);
  expectClose(bound, optimum, 1e-4);
});

test.each(["s.^2 == 1", "s in {-1, 1}", "-1 <= s <= 1"])(
  "the largest cut with %s is the one that enumeration finds",
  async (signs) => {
    const n = 14;
    const W = randomMatrix(n, n, seeded(3)).map((row, i) => row.map((entry, j) => (i < j ? Math.round(9 * entry) : 0)));
    let best = -Infinity;
    for (let cut = 0; cut < 2 ** (n - 1); cut++) {
      const value = W.reduce(
        (sum, row, i) => row.reduce((part, w, j) => part + (((cut >> i) ^ (cut >> j)) & 1 ? -w : w), sum),
        0,
      );
      best = Math.max(best, value);
    }
    expectClose((await solved(`var s[${n}]\nmaximize s'W s st ${signs}`, { W }, NONCONVEX)).objective, best, 1e-9);
  },
);

test("a point outside the domain of a root is not taken for one on its edge", async () => {
  const { variables } = await solved(
    "var -3 <= x <= 2, -1 <= y <= 1\nmaximize sqrt(x + y - 2) - 5x + 0.1x y",
    {},
    NONCONVEX,
  );
  expect((variables.x as number) + (variables.y as number)).toBeGreaterThan(2 - 1e-8);
});

test("the multipliers are the rates of change at the point", async () => {
  // With y at its bound u and the area at a, the objective is −a/u − u.
  const { variables, constraints } = await solved(BOX, {}, NONCONVEX);
  expectClose([variables.x, variables.y], [0.5, 8], 1e-12);
  expectClose(
    ["area", "y.bounds", "x.bounds"].map((name) => constraints[name].dual),
    [-1 / 8, 4 / 64 - 1, 0],
    1e-9,
  );
  const norm = await solved("var x[2]\nminimize 3||x - [0.3, 0.4]|| st ring: 2||x|| >= 2", {}, NONCONVEX);
  expectClose(norm.constraints.ring.dual, 1.5, 1e-8);
});

describe("models without an optimum", () => {
  test.each([
    ["var x, y\nminimize x y - x^2 st x + y == 0, x >= 0", { x: 1, y: -1 }],
    ["var x\nminimize x^3 - x", { x: -1 }],
    ["var x; var -1 <= y <= 1\nminimize x st ||[x, y]|| >= 1", { x: -1, y: 0 }],
  ])("%s is unbounded", async (source, ray) =>
    expect(await solve(source, {}, NONCONVEX)).toMatchObject({ status: "unbounded", ray }),
  );

  test("a variable without a bound is named, and nothing is claimed", async () => {
    const result = await solve("var x, y\nmaximize y st y == x^2", {}, NONCONVEX);
    expect(result).toMatchObject({
      status: "inaccurate",
      diagnostics: [{ code: "unbounded-factor", message: expect.stringContaining("on x,") }],
    });
    expect(result.bound).toBeUndefined();
    expectClose(result.variables.y, (result.variables.x as number) ** 2, 1e-9);
  });

  test("a conflict has only the constraints that are needed", async () => {
    const source = "var x, y\nminimize x st big: x^2 + y^2 == 9, small: (x - 1)^2 + y^2 == 1, idle: x y <= 20";
    expect(await solve(source, {}, NONCONVEX)).toMatchObject({ status: "infeasible", conflict: ["big", "small"] });
  });
});

test("a search that is stopped keeps a feasible point and a true bound", async () => {
  const source =
    "var 0 <= x[9] <= 1, 0 <= y[9] <= 1, d\nmaximize d st (x[i] - x[j])^2 + (y[i] - y[j])^2 >= d for i in 1..9, j in 1..9 if i < j";
  const controller = new AbortController();
  const onProgress = ({ nodes }) => nodes > 0 && controller.abort();
  const { status, objective, bound, residuals } = await solve(
    source,
    {},
    { ...NONCONVEX, signal: controller.signal, onProgress },
  );
  // Nine points are best on a grid, half a side apart.
  expect(status).toBe("stopped");
  expect(objective).toBeGreaterThan(0.1);
  expect(objective).toBeLessThan(0.25 + 1e-9);
  expect(bound).toBeGreaterThanOrEqual(0.25);
  expect(residuals.primal).toBeLessThan(1e-8);
});

describe("permission", () => {
  test("without it the refusal names the statement and the option", () => {
    expectRefusal("var 0 <= x <= 1, 0 <= y <= 1\nminimize x y - x^2", "not-convex", "x y - x^2", [
      "statement nonconvex",
      "--nonconvex",
    ]);
    expect(faultsOf("nonconvex\nvar 0 <= x <= 1, 0 <= y <= 1\nminimize x y - x^2")).toEqual([]);
  });

  test("a function that no quadratic describes is refused by name", () => {
    const model = "var 0 <= x <= 1, 0 <= y <= 1\nmaximize exp(x) + x y - y^2";
    expectRefusal(`nonconvex\n${model}`, "not-quadratic", "exp(x)", ["describes exp"]);
    expect(faultsOf(model)[0].says).not.toContain("nonconvex");
  });
});

describe("the relaxation", () => {
  const SPREAD =
    "nonconvex\nvar 0 <= x <= 2, 0 <= y <= 2\nmaximize x^2 - x y - x st x + y <= 3, abs(x - 1) >= 0.5, x^2 - y^2 == 1";

  test("gives a bound and the relaxed point", async () => {
    // McCormick's plane w ≥ x + y − 1, with w ≤ 4, leaves x + y ≤ 5.
    const { objective, bound, variables } = await solved(
      "var 1 <= x <= 4, 1 <= y <= 4\nminimize (x - 4)^2 + (y - 4)^2 st x y <= 4",
      {},
      { ...NONCONVEX, relax: true },
    );
    expectClose([objective, bound, variables.x, variables.y], [4.5, 4.5, 2.5, 2.5]);
    expect(Object.keys(variables)).toEqual(["x", "y"]);
  });

  test("is explained term by term", () => {
    const { text } = compile(`nonconvex\n${BOX}, abs(x - 2) >= 1`).explain();
    expect(text).toMatch(/What is not convex[^]*binary variable picks[^]*x y has 1 product/);
  });

  test.each(["mps", "lp"] as const)("is not needed for %s, which holds indefinite quadratics", async (format) => {
    const text = compile(SPREAD).toFormat(format);
    await expect(solve(text, {}, { format })).rejects.toThrow("--nonconvex");
    expectClose((await solved(text, {}, { format, ...NONCONVEX })).objective, (await solved(SPREAD)).objective, 1e-7);
  });

  test("is all that cones can hold", async () => {
    const model = compile(`nonconvex\n${BOX}, x^2 - y^2 <= 3`);
    expect(() => model.toScs()).toThrow("--relax");
    expect(() => model.toFormat("cbf")).toThrow("--relax");
    const relaxed = await solved(model.toFormat("cbf", {}, { relax: true }), {}, { format: "cbf" });
    expectClose(relaxed.objective, (await model.solve({}, { relax: true })).objective);
  });
});

test.each([
  "var s, e, f, x\nminimize f - x^2 st e >= s + 1, f >= e + 1, f <= s + 1.9, s >= 1.7e9, -1 <= x <= 1",
  "var 0 <= x <= 2e9, 0 <= y <= 2e9\nminimize x y st x - y >= 1, x - y <= 0.9, y >= 1e9",
])("large terms excuse no violation: %s", async (source) => {
  expect((await solve(source, {}, { nonconvex: true, conflict: false })).status).toBe("infeasible");
});

describe("a large dense quadratic", () => {
  const n = 330;
  const halves = randomMatrix(n, n, seeded(7));
  const Q = halves.map((row, i) => row.map((entry, j) => entry + halves[j][i]));

  test("has a feasible point and a true bound at its first report", async () => {
    const controller = new AbortController();
    const options = { ...NONCONVEX, signal: controller.signal, onProgress: () => controller.abort() };
    const { status, variables, bound } = await solve("minimize x'Q x st sum(x) == 1, x >= 0", { Q }, options);
    expect(status).toBe("stopped");
    expectClose(
      (variables.x as number[]).reduce((a, b) => a + b),
      1,
    );
    expect(bound).toBeLessThan(Math.min(...Q.map((row, i) => row[i])));
  });

  test("is still solved as a convex one if the equalities make it so", async () => {
    const { objective, solver } = await solved(
      "minimize x'Q x st sum(x) == 0, x[1] == 1",
      { Q: Q.map((row, i) => row.map((_, j) => +(i === j) - 2)) },
      NONCONVEX,
    );
    expectClose(objective, 1 + 1 / (n - 1));
    expect(solver.name).not.toBe("search");
  });
});

describe("a small weight is a reason to move", () => {
  test("as far as a bound", async () => {
    expectClose((await solved("minimize x^2 - 1e-9 x^3 st x <= 1e10", {}, NONCONVEX)).objective, -9e20);
  });

  test.each(["minimize x^2 - 1e-9 x^3", "var x, y, t; minimize t st t >= x^2 - 1e-10 y, y == x^3"])(
    "so %s has no bound",
    async (source) => {
      const { status, bound } = await solve(source, {}, NONCONVEX);
      expect([status === "optimal", bound]).toEqual([false, undefined]);
    },
  );

  test("and a small negative eigenvalue is not rounding", async () => {
    expect((await solve("minimize x^2 + y^2 - 2.0000001 x y", {}, NONCONVEX)).status).toBe("unbounded");
  });
});

test("a row of whole numbers holds exactly", async () => {
  const source = "var 10678 <= x <= 10679 integer, 2 <= y <= 1e6 integer; minimize x st x y == §";
  expectClose((await solved(source.replace("§", "10002200058"), {}, NONCONVEX)).objective, 10678);
  expect(
    (await solve(source.replace("§", "10002200057"), {}, { ...NONCONVEX, conflict: false })).objective,
  ).toBeUndefined();
});
