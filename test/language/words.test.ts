import { expect, test } from "vitest";
import { expectClose, expectRefusal, faultsOf, solved, valueOf } from "../helpers.js";

const A = [
  [1, 2, 3],
  [4, 5, 6],
];

test.each([
  ["v[end]", 9],
  ["v[2..end - 1]", 8],
  ["A[end, end] + A[1, end] + A[end, 1]", 13],
  ["v[k[end]]", 8],
  ["A[1, :][end]", 3],
  ["v'1 + 1^T v + 1^Tv", 72],
  ["v^TA^T", [50, 122]],
  ["v^T(v - 8) + k^TA[:, 1] + 2 1'v", 59],
  ["mean(i v for i in 1..length(v))", [14, 16, 18]],
  ["norm(v, Inf)", 9],
  ["A'1", [5, 7, 9]],
  ["|v - 8|", [1, 0, 1]],
  ["<v, v - 8>", 2],
  ["||A||_F", Math.sqrt(91)],
  ["sum(A, axis = 1)", [5, 7, 9]],
  ["mean(A, axis = 2)", [2, 5]],
  ["max(A, axis = 1)", [4, 5, 6]],
  ["min(A, axis = 2)", [1, 4]],
  ["norm(A, 1, axis = 2)", [6, 15]],
  ["sum_squares(A, axis = 1)", [17, 29, 45]],
  ["var(A, axis = 2) + std(A, axis = 2)", [2, 2]],
  ["ln(exp(tr(A A')))", 91],
  ["floor(0.29 * 100) + ceil((1 - 0.95) * 100)", 34],
  ["round([-2.5, 0.49, 2.5])", [-3, 0, 3]],
  [
    "norminv([0.5, 0.8, 0.975, 0.99, 1e-10])",
    [0, 0.8416212335729143, 1.959963984540054, 2.326347874040841, -6.361340902404056],
  ],
])("%s", (text, value) => expectClose(valueOf(text, { A, v: [7, 8, 9], k: [1, 2] }), value, 1e-14));

test.each([
  ["var x >= 1, 0 <= y <= 2, z[2] in [3, 4]; minimize x - y + sum(z)", 5],
  ["param A = [1 0; 0 2], b = [1, 2]; minimize x^TA^TAx - 2b^TAx", -5],
  ["param A = [1 0; 0 2], b = [1, 2]; minimize (Ax - b)^T(Ax - b) st 1^Tx == 0", 3.2],
  ["param c = [1, 2]; minimize c^Tx st x >= 1", 3],
  ["minimize 2^T - T st T >= 1", 1],
  ["var x[2]; maximize sum(x) st x in [0, [1, 2]]", 3],
  ["minimize w'w st w'1 == 1, w[end] >= 0.5, w >= [0, 0, 0]", 0.375],
  ["param cap = 2; var x[2]; maximize x[1] - x[2]\nvar(x) <= cap", 2],
  ["var b[2], A[2, 2] psd; minimize sum(b) + trace(A) st b >= 1, A[1, 2] == 1", 4],
  ["param abs = 2, max = 3, dot = 1; var x[2]; minimize abs * sum(|x - max|) + dot <x, x>", 10],
])("%s", async (model, optimum) => expectClose((await solved(model)).objective, optimum));

test("var(r) <= cap overrides supplied data, unless the model then makes no sense", async () => {
  const declared = await solved("var y >= 1\nvar(2y) <= cap\nminimize cap", { cap: 5 });
  expectClose(declared.objective, 2);
  expect(declared.diagnostics).toContainEqual(
    expect.objectContaining({ code: "overridden-data", hint: expect.stringContaining("variance(") }),
  );
  const bounded = await solved("var x[2]; maximize x[1] - x[2]\nvariance(x) <= cap", { cap: 2 });
  expectClose(bounded.objective, 2);
  expectClose((await solved("maximize x[1] - x[2]\nvar(x) <= cap", { cap: 2 })).objective, 2);
});

test.each([
  ["param integer = 0.5; var x <= 3 integer; maximize x", 1.5],
  ["param bin = 2, a = 1, r = 1, y = 3; var x <= 1 + 2 binary; maximize x", 13],
  ["param end = 1; var x[2] <= [1, 2]; maximize x[end]", 1],
  ["param im = 3; var x <= 2im; maximize x", 6],
  ["param t = 2, v = 3; var x <= tv + tv(1 + 1); maximize x", 18],
  ["param round = 2; var x <= round(0.25 + 0.5); maximize x", 1.5],
  ["param a = 1, t = 2, v = 3; var x <= atv(1 + 1); maximize x", 12],
  ["param a = 1\nvar(a + 1) <= x\nminimize x", 2],
])("a known name or a split wins in %s", async (model, optimum) =>
  expectClose((await solved(model)).objective, optimum),
);

test.each([
  ["var x[2] in [[0, 3], [1, 4]]; let variance = variance(x); minimize variance", 2],
  ["param t = [1, 2, 3]; var v[3] == t; minimize tv(v)", 2],
  ["param e = 2, n = 3, d = 4; var x[n] <= 1; maximize x[end]", 1],
])("the word has its meaning where %s makes no sense otherwise", async (model, optimum) => {
  const { objective, diagnostics } = await solved(model);
  expectClose(objective, optimum);
  expect(diagnostics).toEqual([]);
});

test.each([
  ["var X[2, 2]; minimize sum(max(X, axis = 0))", "0", "1 runs down"],
  ["var X[2, 2]; minimize sum(abs(X, axis = 1))", "1", "takes no axis"],
  ["var x; minimize sin(x)", "x", "must be data"],
  ["var x[2]; minimize cvar(x, 95)", "95", "0.95"],
  ["var x, y; maximize geo_mean(x, y)", "y", "geo_mean([x, y])"],
])("%s is refused", (model, at, words) => expectRefusal(model, "bad-argument", at, [words]));

test.each([
  ["minimize 1^T x + T st x >= 2, T >= 1", "1^T", 3],
  ["minimize 1^T x st x >= 2", "1^T", 2],
  ["param i = 2, n = 1; var y; minimize (y - 3)^2 st y in [0, 1], y <= 1", "in", 6.25],
  ["param in = 3; var x, y; minimize (x - 3)^2 + (y - 3)^2 st x in [0, 1], y <= 3", "in", 4],
  ["param n = 2; var x[n], y[n]; maximize sum(x + y) st x[i] in [0, 1], y[i] <= 4 for i in 1..n", "in", 11],
  ["param non = 3, convex = 1; var x >= 2; minimize x\nnonconvex", "nonconvex", 6],
])("names win in %s, with a warning", async (model, at, optimum) => {
  expectClose((await solved(model)).objective, optimum);
  expect(faultsOf(model)).toContainEqual(expect.objectContaining({ code: "two-readings", at }));
});

test.each([
  ["param A = [1 0; 0 2]; minimize 1^T x st A x >= 2", 3],
  ["param A = [1 0; 0 2]; minimize 1^Tx st A x >= 2", 3],
  ["param c = [1, 2]; minimize c^T(x - c) st x >= 2", 1],
  ["param i = 2, n = 1; var x[2], y; minimize y - sum(x) st x in [0, 1], y >= 0", -2],
  ["param i = 2, n = 1; var x, y; minimize y - x st x in [0, 1], y in [1, 2]", 0],
  ["param i = 2, n = 1; var x, y; minimize y - x st x in [0, 1]; y >= 1", 0],
  ["param i = 2, n = 1; var x >= 0; maximize x st x in [0, 1] or x <= 2", 2],
  ["param non = 3, convex = 1; var x in [-1, 2]; minimize -x^2; nonconvex; x <= 5", -4],
])("the notation has its meaning in %s", async (model, optimum) => {
  const { objective, diagnostics } = await solved(model);
  expectClose(objective, optimum);
  expect(diagnostics).toEqual([]);
});
