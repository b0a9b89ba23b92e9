import { describe, expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { expectClose, faultsOf, randomMatrix, seeded, solved } from "../helpers.js";

const random = seeded(11);
const n = 420;
const vector = (length: number) => randomMatrix(1, length, random)[0];
const data = { n, a: vector(n), p: vector(n), F: randomMatrix(n, 3, random), R: randomMatrix(8, n, random) };

const coefficientsOf = (source: string, given: object = data) => compile(source).toScs({ ...given }).data.A_x.length;

describe("a long sum that many entries use is stored once", () => {
  const head = "var x[n]\nminimize sum_squares(x - a) + p'x\nst\n";
  const total = "var s[n]\ns[1] == x[1]\ndiff(s) == x[2..n]\n";
  test.each([
    ["c: -1 <= cumsum(x) <= 1", `c: -1 <= s <= 1\n${total}`],
    ["c: sum(x[1..t]) <= 1 for t in 1..n", `c: s <= 1\n${total}`],
    ["c: sum(x[k] - 0.01 for k in 1..t) <= 1 for t in 1..n", `c: s[t] - 0.01t <= 1 for t in 1..n\n${total}`],
    ["c: sum(x[t..n]) <= 1 for t in 1..n", `c: s[n] - s[t] + x[t] <= 1 for t in 1..n\n${total}`],
    ["c: sum(x[n + 1 - t..n]) <= 1 for t in 1..n", `c: s[n] - s[n+1-t] + x[n+1-t] <= 1 for t in 1..n\n${total}`],
    ["c: mean(2x[1..t] + a[1..t]) <= 0 for t in 1..n", `c: (2s[t] + cumsum(a)[t])/t <= 0 for t in 1..n\n${total}`],
    ["c: p[1..t]'x[1..t] >= 0 for t in 1..n", "c: s >= 0\nvar s[n]\ns[1] == p[1] x[1]\ndiff(s) == (p .* x)[2..n]"],
    ["c: sum(x[k] for k in 1..n if k < t + 0.5) <= 1 for t in 1..n", `c: s <= 1\n${total}`],
    ["c: x - mean(x) <= 0.5", "c: x - m <= 0.5\nvar m\nm == mean(x)"],
    ["c: x <= 0.01 sum(x)", "c: x <= m\nvar m\nm == 0.01 sum(x)"],
    ["c: max(x, sum(x)) <= 0.5", "c: max(x, m) <= 0.5\nvar m\nm == sum(x)"],
    ["let m = p'x\nc: x[i] <= a[i] m + 1 for i in 1..n", "c: x <= a m + 1\nvar m\nm == p'x"],
    ["c: F (F'x) + x <= 0.1", "c: F y + x <= 0.1\nvar y[3]\ny == F'x"],
    ["c: F[i, :] (F'x) + x[i] <= 0.1 for i in 1..n", "c: F y + x <= 0.1\nvar y[3]\ny == F'x"],
    ["c: std(x) <= 0.1", "c: norm(x - m)/sqrt(n - 1) <= 0.1\nvar m\nm == mean(x)"],
    ["c: x'cov(R)x <= 1", "c: sum_squares(R x - mean(R x))/7 <= 1"],
  ])("%s", async (text, byHand) => {
    const [result, wanted] = [await solved(head + text, data), await solved(head + byHand, data)];
    expectClose(result.objective, wanted.objective);
    expectClose(result.variables.x, wanted.variables.x, 1e-4);
    expectClose(result.constraints.c.dual, wanted.constraints.c.dual, 1e-2);
    expect([Object.keys(result.variables), Object.keys(result.constraints)]).toEqual([["x"], ["c"]]);
    const larger = { n: 5 * n, a: vector(5 * n), p: vector(5 * n), F: randomMatrix(5 * n, 3, random) };
    expect(coefficientsOf(head + text, { ...larger, R: randomMatrix(8, 5 * n, random) })).toBeLessThan(100_000);
  });

  test.each([
    ["c: cumsum(abs(x) - 0.1) <= 1", "c: cumsum(y - 0.1) <= 1\nvar y[n]\nabs(x) <= y"],
    ["c: cumsum(x.^2 + x) <= 1", "c: cumsum(y + x) <= 1\nvar y[n]\nx.^2 <= y"],
    [
      "c: sum(pos(x[k]) for k in t..n) <= 1 + (n - t)/9 for t in 1..n",
      "c: sum(y[t..n]) <= 1 + (n - t)/9 for t in 1..n\nvar y[n]\npos(x) <= y",
    ],
    ["c: x <= 1 - 0.01 sum(abs(x))", "c: x <= 1 - 0.01 m\nvar m\nsum(abs(x)) <= m"],
  ])("a sum of functions: %s", async (text, byHand) => {
    const sized = (length: number) => ({ n: length, a: vector(length), p: vector(length) });
    const given = sized(text.includes("^2") ? 530 : 720);
    expectClose((await solved(head + text, given)).objective, (await solved(head + byHand, given)).objective);
    expect(coefficientsOf(head + text, sized(3000))).toBeLessThan(500_000);
  });

  test("a matrix between two others", () => {
    const given = {
      A: randomMatrix(30, 30, random),
      B: randomMatrix(30, 30, random),
      X0: randomMatrix(30, 30, random),
    };
    const model = "var X[30, 30]\nminimize sum_squares(X) st c: A X B <= A X0 B";
    expect(coefficientsOf(model, given)).toBeLessThan(3 * 30 ** 3);
    expect(compile(model).inspect(given).evaluate({ X: given.X0 }).slacks.c).toBeCloseTo(0, 10);
  });

  test("the mean of a column, in a loop over all entries", () => {
    const model = "var X[300, 10]\nminimize sum(X) st X[i, j] - mean(X[:, j]) <= 1 for i in 1..300, j in 1..10";
    expect(coefficientsOf(model)).toBeLessThan(80_000);
  });

  test("a wide covariance is not multiplied out for its diagonal", async () => {
    const wide = { R: randomMatrix(4, 8000, random) };
    const model =
      "param S[8000, 8000] = cov(R)\nvar w[8000]\nminimize w'(S + diag(diag(S)) + trace(S) eye(8000))w st sum(w) == 1";
    expect(faultsOf(model, wide)).toEqual([]);
    const { expressions } = await solved("var x\nlet d = diag(cov(R)) + x - variance(R, 1)\nx == 0", data);
    expectClose(expressions.d, new Array(n).fill(0), 1e-12);
  });

  test("but a small model keeps the columns that it declares", () => {
    expect(compile("var x[100]\nminimize x'x st cumsum(x) >= 1, x <= mean(x) + 1").toScs().data.n).toBe(100);
  });
});

describe("shared sums are seen through", () => {
  test("where they cancel", async () => {
    const model = "var x[n]\nminimize sum_squares(x - 1) st sum(x - mean(x)) == 0, cumsum(x)[n] + x[1] <= sum(x) + 1";
    expectClose((await solved(model, data)).variables.x, new Array(n).fill(1), 1e-4);
  });

  test("for signs", async () => {
    const model = "var x[n] >= 0\nminimize sum(1 ./ (cumsum(x) + 1)) st sum(x) <= 1";
    expectClose((await solved(model, data)).objective, n / 2);
    const byRow = "var x[n]\nminimize sum(1 ./ (x + 3 - mean(x) - x)) + x'x st sum(x) <= 0";
    expect(faultsOf(byRow, data)).toEqual([]);
  });

  test("for curvature", async () => {
    const model = "var x[300]\nminimize x'(x - mean(x)) st c: x[1] - x[2] == 2";
    const result = await solved(model);
    expectClose([result.objective, result.constraints.c.dual], [2, 2]);
    expect(faultsOf("var x[300]\nminimize x'(x - 2 mean(x))")[0].says).toMatch(/along (x\[\d+\](, )?)+ \|/);
  });

  test("where a function is taken out of a sum of functions", () => {
    const model = "var x[720]\nlet v = abs(x)\nmaximize sum(x) st sum(v) - v <= 1";
    expect(faultsOf(model)).toEqual([]);
  });

  test("for whether a value is real", () => {
    expect(faultsOf("var z[230] complex\nminimize z'(z - mean(z))")).toEqual([]);
  });

  test("for symmetry", () => {
    const given = { A: randomMatrix(24, 24, random) };
    expect(faultsOf("var P[24, 24] psd\nminimize lambda_max(A'P A) st A'P A - P << -eye(24)", given)).toEqual([]);
  });

  test("in a conflict", async () => {
    const { conflict } = await solve("var x[n]\nc: cumsum(x) <= 1\nd: sum(x[1..400]) >= 2", data);
    expect(conflict).toEqual(["c[400]", "d"]);
  });

  test("in a ray", async () => {
    const { ray } = await solve("var x[n]\nmaximize sum(x) st cumsum(x) >= 0, diff(x) == 0", data);
    expectClose(ray?.x, new Array(n).fill(1), 1e-4);
  });

  test("in files, values and the explanation", async () => {
    const model = compile("var x[n]\nlet s = cumsum(x)\nminimize sum(s) st c: s >= 1");
    expect(model.toFormat("lp", data)).not.toMatch(/_t|shared|aux/);
    expectClose((await model.solve(data)).expressions.s, new Array(n).fill(1), 1e-3);
    const { constraints, evaluate } = model.inspect(data);
    expect(constraints.map(({ name }) => name)).toEqual(["c"]);
    expect(evaluate({ x: new Array(n).fill(-1) }).slacks).toEqual({ c: -n - 1 });
    const { text, latex } = model.explain(data);
    expect(text).toContain("c: s >= 1");
    expect(text).toContain(`cumsum(x)[2] to cumsum(x)[${n}]`);
    expect(latex.cones).toContain(String.raw`\text{cumsum(x)}_{${n}} \ge 1`);
    expect(text + latex.model + latex.cones).not.toContain("aux");
  });

  test.each([
    ["x - mean(x) <= 1", "mean(x)."],
    ["x <= 2 + p'x", "(linear part of (2 + p'x))"],
    ["F (F'x) + x <= 1\nF (F'x) >= -1", "(F'x)[1] to (F'x)[3]"],
    ["cumsum(x - 1) <= 1", "(linear part of cumsum(x - 1)[420])"],
    ["var X[n, 2]\ncumsum(X) <= 1", "cumsum(X)[420,2]"],
    ["sum(x[1..t]) <= 1 for t in 1..n", "(sum(x[1..t]) at t = 420)"],
    ["var X[n, 2]\nX[:, j] <= mean(X[:, j]) for j in 1..2", "(mean(X[:, j]) at j = 1) to (mean(X[:, j]) at j = 2)"],
    ["var X[30, 30]\nR[1, 1..30]' R[2, 1..30] X (R[:, 1..30]'R[:, 1..30]) <= 1", "(sum 1 in "],
  ])("by the names that the explanation gives them: %s", (constraint, name) => {
    const { text, latex } = compile(`var x[n]\nminimize sum(x)\nst\n${constraint}`).explain(data);
    expect(text.replace(/\s+/g, " ")).toContain(name);
    expect(text + latex.cones).not.toContain("aux");
  });

  test("by the textbook reduction", async () => {
    const model = "var x[240]\nmaximize sum(x) st x'x <= 240, x - mean(x) <= 1";
    expectClose((await solved(model, {}, { reduction: "textbook" })).objective, 240, 1e-5);
  });
});
