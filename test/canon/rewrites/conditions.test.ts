import { describe, expect, test } from "vitest";
import { compile, solve } from "../../../src/index.js";
import { expectClose, expectRefusal, faultsOf, randomMatrix, seeded, solved } from "../../helpers.js";

const ASSETS = "param mu = [0.1, 0.2], S = [0.04 0; 0 0.09]\n";
const sharpe = (declaration: string, rf: number, more = "") =>
  `${ASSETS}var ${declaration}\nmaximize (mu'w - ${rf})/sqrt(w'S w) st budget: sum(w) == 1${more}`;

async function outcomeOf(source: string) {
  const { status, diagnostics } = await solve(source);
  return [status, diagnostics.map(({ code }) => code).join(), diagnostics.map(({ message }) => message).join()];
}

describe("a ratio", () => {
  test("says so when no portfolio beats the risk-free rate", async () => {
    await expect(solve(sharpe("w[2] >= 0", 0.3))).rejects.toThrow(/risk-free/);
    await expect(solve(sharpe("w[2]", 0.3, ", w >= -0.1"))).rejects.toThrow(/risk-free/);
  });

  // Above the return of the least risky portfolio, the best Sharpe ratio is the slope of the asymptote, 0.1/√0.13.
  test("gives the value that it only tends to", async () => {
    expect(await outcomeOf(sharpe("w[2]", 0.15))).toEqual([
      "inaccurate",
      "not-attained",
      expect.stringContaining("0.27735"),
    ]);
  });

  test.each(["", "st sum(w) >= 1", "st sum(w) <= 1"])(
    "that does not change with scale has a point: %s",
    async (rest) => {
      const { objective, variables } = await solved(`${ASSETS}var w[2] >= 0\nmaximize mu'w/sqrt(w'S w) ${rest}`);
      expectClose(objective, Math.sqrt(0.25 + 4 / 9));
      expectClose(variables.w[0] / variables.w[1], 9 / 8, 1e-4);
    },
  );

  test("is unbounded if its divisor can vanish", async () => {
    expect((await solve("var 0 <= x <= 1\nvar 0 <= y <= 1\nmaximize (x + 1)/y")).status).toBe("unbounded");
  });

  test("is not unbounded where a whole divisor can be 0", async () => {
    expect(await outcomeOf("var 0 <= x <= 3 integer, 0 <= y <= 3 integer\nmaximize (x + 1)/y")).toEqual([
      "inaccurate",
      "not-attained",
      expect.stringContaining("undefined"),
    ]);
  });

  test("has the sign of its divisor found by a solve, where the bounds do not show it", async () => {
    const source = (least: number) => `var x[2]\nmaximize x[1]/(x[2] + 1) st norm(x) <= ${least}`;
    expectClose((await solved(source(0.6))).objective, 0.75);
    await expect(solve(source(2))).rejects.toThrow(/can be negative/);
    expectRefusal("var -1 <= x <= 1\nvar -1 <= y <= 1\nmaximize x/y", "not-convex", "x/y");
  });

  test("names the user's constraints in a conflict", async () => {
    const { conflict } = await solve(sharpe("w[2] >= 0", 0, ", cap: w <= 0.4"));
    expect(conflict).toEqual(["budget", "cap[1]", "cap[2]"]);
  });

  test.each(["nnz(w) <= 1", "w[i] == 0 or w[i] >= 0.9 for i in 1..2"])("is searched under %s", async (rule) => {
    const { objective, bound } = await solved(sharpe("0 <= w[2] <= 1", 0, `, ${rule}`));
    expectClose(objective, 2 / 3);
    expect(bound).toBeGreaterThanOrEqual(objective);
    expectClose(bound, objective, 1e-4);
  });

  // The errors of a + bt over 1 + dt at three points vanish together, so the level ends at 0.
  test("may be the largest of several errors", async () => {
    const fit = (t: string) =>
      `param t = ${t}\nvar a, b, d\nminimize max(abs((a + b t) ./ (1 + d t) - exp(t))) st 1 + d t >= 0.01`;
    expect((await solved(fit("[0, 0.5, 1]"))).objective).toBeLessThan(1e-8);
    const {
      objective,
      variables: { a, b, d },
    } = await solved(fit("[0, 0.25, 0.75, 1]"));
    const errors = [0, 0.25, 0.75, 1].map((t, k) => (-1) ** k * ((a + b * t) / (1 + d * t) - Math.exp(t)));
    expectClose(errors, Array(4).fill(Math.sign(errors[0]) * objective), 1e-5);
  });

  test("that is stopped in a search reports a point of the text", async () => {
    const source = "var z[30] binary\nmaximize mu'z/sqrt(z'S z) st sum(z) == 10";
    const F = randomMatrix(30, 30, seeded(1));
    const data = {
      mu: F[0].map((entry) => 2 + entry),
      S: F.map((a) => F.map((b) => a.reduce((sum, entry, k) => sum + entry * b[k], 0))),
    };
    const kept = [];
    const stop = new AbortController();
    const onStandby = (result) => kept.push(result) && stop.abort();
    const result = await solve(source, data, { signal: stop.signal, onStandby });
    for (const { status, objective, variables, constraints } of [kept[0], result]) {
      expect([status, Object.keys(variables), Object.keys(constraints).includes("#1")]).toEqual([
        "stopped",
        ["z"],
        true,
      ]);
      expectClose(objective, compile(source).inspect(data).evaluate(variables).objective);
    }
  });

  test("can be swept", async () => {
    const model = compile(`${ASSETS}param rf = 0\nvar w[2] >= 0\nmaximize (mu'w - rf)/sqrt(w'S w) st sum(w) == 1`);
    for (const { value, result } of await model.sweep({}, { name: "rf", from: 0, to: 0.09, steps: 4 }))
      expectClose(result.objective, Math.hypot((0.1 - value) / 0.2, (0.2 - value) / 0.3));
  });
});

describe("the edge of a domain", () => {
  test.each([
    "var a >= 0, b >= 0\nminimize 2a + b st a/(a + b) >= 0.3",
    "var a >= 0, b >= 0\nminimize a st a/b >= 2, a/b <= 1",
  ])("is no optimum where the text has no value: %s", async (source) => {
    expect((await solve(source)).status).toBe("inaccurate");
  });

  test.each<[string, number]>([
    ["var x\nminimize x st log(1 + x) <= 2", -1],
    ["var a >= 0, b >= 0, c >= 0\nmaximize a + b + 2c st a + b + c <= 1, a/(a + b) >= 0.3", 2],
  ])("is left by a step within the tolerance, where there is room: %s", async (source, best) => {
    const { objective, diagnostics, variables } = await solved(source);
    expectClose(objective, best);
    expect(diagnostics).toMatchObject([{ code: "not-attained" }]);
    expect(Object.values(compile(source).inspect().evaluate(variables).slacks).every(Number.isFinite)).toBe(true);
  });

  test("counts as the limit of x log x, in the objective and in a let", async () => {
    const result = await solved("var p[3] >= 0\nlet H = -p'log(p)\nmaximize H st sum(p) == 1, p[1] == 0");
    expectClose([result.objective, result.expressions.H], [Math.LN2, Math.LN2]);
  });

  test("is kept when a function is taken apart", async () => {
    expectClose((await solved("var x\nminimize x st sqrt(x) <= 2")).objective, 0);
    expectClose((await solved("var x\nminimize sqrt(x - 1)^2 + x")).objective, 1);
  });
});

describe("a geometric program", () => {
  const POSITIVE = "var x >= 0, y >= 0, z >= 0\n";

  test("says which variables are at 0, and gives their bounds a dual", async () => {
    const result = await solved(`${POSITIVE}minimize x y + 2z x + 1/x + 1/y`);
    expect(result.diagnostics).toMatchObject([{ code: "optimum-at-zero", message: expect.stringContaining("in z") }]);
    expectClose([result.objective, result.variables.z, result.constraints["z.bounds"].dual], [3, 0, 2], 1e-5);
  });

  // At x = 0 any y is feasible, which logarithms would miss.
  test("is refused where both sides of a row can vanish", () => {
    expect(faultsOf(`${POSITIVE}maximize y st x y <= x, y <= 10`)).toMatchObject([
      { code: "needs-sign", says: expect.stringContaining("lies at 0 in x") },
    ]);
  });

  test("tells an objective that grows without end from one that tends to 0", async () => {
    expect(await outcomeOf(`${POSITIVE}maximize x^2 y st x y <= 1`)).toEqual([
      "unbounded",
      "not-attained",
      expect.stringContaining("x goes to infinity"),
    ]);
    expect(await outcomeOf(`${POSITIVE}minimize x/y + 1/y^2 st x y >= 1`)).toEqual([
      "inaccurate",
      "not-attained",
      expect.stringContaining("tends to 0"),
    ]);
  });

  test("names the bounds that its conflict rests on", async () => {
    const { conflict } = await solve(`${POSITIVE}minimize x y st area: x y^2 >= 4, wide: x <= 1, tall: y <= 1`);
    expect(conflict.toSorted()).toEqual(["area", "tall", "wide", "x.bounds", "y.bounds"]);
  });
});

describe("the other commands", () => {
  test("export a rewrite that keeps the variables and the optimum", async () => {
    const model = compile("var p[4] >= 0\nmaximize -p'log(p) st sum(p) == 1, log(p[1]) <= 0");
    expect(model.toScs().cone.ep).toBe(4);
    expectClose((await solved(model.toFormat("cbf"), {}, { format: "cbf" })).objective, Math.log(4));
  });

  test("refuse by name to export one that does not", () => {
    const model = compile(sharpe("w[2] >= 0", 0));
    expect(() => model.toScs()).toThrow(/homogenized ratio/);
    expect(() => model.toFormat("lp")).toThrow(/LP format/);
    expectClose(model.inspect().evaluate({ w: [1, 0] }).objective, 0.5);
  });

  test("blame only the part that no rewrite mends", () => {
    expectRefusal("var x, y\nminimize x log(x) - abs(y) st log(x) <= 1", "not-convex", "abs(y)");
  });

  test("leave a convex model alone", () => {
    expect(compile("var x >= 0\nminimize 1/x - entropy(x)").explain().text).not.toContain("rewritten");
  });
});
