import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { expectClose, solved } from "../helpers.js";

const READINGS = "param t = 1700000000 + [0, 1, 2], y = [1, 2, 4]\nvar a, b\n";

describe.each(["auto", "scs", "ipm"])("with the solver %s", (solver) => {
  test.each([
    [`${READINGS}minimize ||a + b t - y||^2`, 1 / 6],
    [`${READINGS}minimize ||a + b t - y||_1 st b >= 0`, 0.5],
    [`${READINGS}minimize ||a + b t - y||_inf`, 0.25],
    [`${READINGS}maximize b st ||a + b t - y||^2 <= 1`, 1.5 + Math.sqrt(5 / 12)],
    ["maximize log(x - 1e9) - (x - 1e9)", -1],
    ["minimize x^2 - 2e6 x + 1e12 + 1", 1],
    ["var s, e, f\nminimize f - s st e >= s + 1, f >= e + 1, s >= 1.7e12", 2],
  ])("%s", async (source, optimum) => expectClose((await solved(source, {}, { solver })).objective, optimum));
});

test("a quartic centred at 1e6 has its optimum", async () => {
  expectClose((await solved("minimize (x - 1e6)^4 + (x - 1e6 - 2)^4")).objective, 2);
});

test("the coefficients of a line through Unix times are those of the optimum, to their last digits", async () => {
  const { variables, diagnostics } = await solved(`${READINGS}minimize ||a + b t - y||^2`);
  expect(variables.b).toBeCloseTo(1.5, 9);
  expect(variables.a + variables.b * 1700000000).toBeCloseTo(5 / 6, 5);
  expect(diagnostics).toEqual([]);
});

test("columns that are dependent outright, or but for rounding, are no obstacle", async () => {
  const data = "param u = [0.1, 0.7, 0.3, 0.9], v = [0.2, 0.1, 0.7, 0.4], y = [1, 0, 2, 1]\nvar p[3]\n";
  const { objective } = await solved(`${data}minimize ||p[1] u + p[2] v - y||^2`);
  expectClose((await solved(`${data}minimize ||p[1] u + p[2] v + p[3](u/3 + v/7) - y||^2`)).objective, objective);
});

test("beyond double precision, the columns are named with the fix", async () => {
  const source =
    "param t = 1700000000 + [0, 1, 2, 3], y = [1, 0, 0, 1]\nvar a, b, c\nminimize ||a + b t + c t^2 - y||^2";
  expect(await solve(source)).toMatchObject({
    status: "inaccurate",
    diagnostics: [
      {
        message: expect.stringContaining("the columns of a, b and c are nearly dependent"),
        hint: expect.stringContaining("t - mean(t)"),
      },
    ],
  });
  expect((await solved(source.replaceAll(/(?<=[bc] )t/g, "(t - mean(t))"))).objective).toBeCloseTo(0, 9);
});

test.each([
  "var s >= 0\nvar e >= 0\nvar f >= 0\nminimize f st e >= s + 1, f >= e + 1, f <= s + 1.9, s >= 1.7e9",
  "var s, e\nminimize e st e >= 1.7e9 + 1, s <= 1.7e9 + 0.9, e <= s",
  `${READINGS}st ||a + b t - y||^2 <= 0.16`,
  "var x, s\nmaximize log(s) st quad_over_lin(x, s) <= -1",
])("is infeasible however far from the origin: %s", async (source) => {
  expect(await solve(source)).toMatchObject({ status: "infeasible", conflictDetails: { isMinimal: true } });
});

test.each([
  ["var x\nminimize x st exp(x) <= 0", ["infeasible", "inaccurate"]],
  ["var x, y\nminimize y st ||[x, y]|| <= x", ["optimal", "inaccurate"]],
  [
    "param t = [1700000000 + i for i in 1..200], X = [ones(200) t]\nvar p[2]\nminimize p'(X'X)p - 2(X'(t - 1.7e9))'p",
    ["inaccurate"],
  ],
  ["var x, y\nmaximize x st x - y <= 1, y <= (1 - 2^-33) x + 1", ["optimal"]],
  ["var x, y\nminimize y st x + y >= 1, x + (1 - 2^-36) y <= 0", ["optimal"]],
])("a certificate that is only near proves nothing: %s", async (source, honest) => {
  expect(honest).toContain((await solve(source)).status);
});

test.each([
  ["var x\nmaximize log(x) + 1e6", "x runs"],
  ["var x, z\nmaximize log(x) + z st z <= 1e9", "x runs"],
  ["var x, y\nminimize (x - y)^2 - log(y)", "x and y run"],
  ["param R = [1 -2 3; -1 3 1]/100\nvar w[3]\nminimize 0.5 w'cov(R)w - sum(log(w))", "w[1], w[2] and w[3] run"],
])("has no lower bound: %s", async (source, names) => {
  expect(await solve(source)).toMatchObject({
    status: "inaccurate",
    diagnostics: [{ code: "inaccurate", message: expect.stringContaining(`improves for ever as ${names} away`) }],
  });
});

describe("a logistic fit", () => {
  const source = "var a, b\nmaximize sum(y .* (a + b s) - logistic(a + b s))";

  test("on separated data has its limit, and a warning that no point reaches it", async () => {
    const { objective, diagnostics } = await solved(source, { s: [0, 1, 2, 2, 4], y: [0, 0, 0, 1, 1] });
    expectClose(objective, 2 * Math.log(0.5));
    expect(diagnostics).toMatchObject([{ code: "not-attained", message: expect.stringContaining("a and b run away") }]);
  });

  test("on data that overlaps has no warning, however sure some points are", async () => {
    const { diagnostics } = await solved(source, { s: [-90, 0, 1, 2, 3, 90], y: [0, 0, 1, 0, 1, 1] });
    expect(diagnostics).toEqual([]);
  });
});

test("a budget of 0 under square roots has the optimum 0, and an infinite dual", async () => {
  const result = await solved("var x, y\nmaximize sqrt(x) + sqrt(y) st budget: x + y <= 0");
  expect(result).toMatchObject({ objective: 0, variables: { x: 0, y: 0 }, constraints: { budget: { dual: null } } });
});
