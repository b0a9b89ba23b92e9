import { describe, expect, test } from "vitest";
import { expectClose, faultsOf, solved } from "../helpers.js";

const MATRICES = "param A = [1 2; 3 4], B = [1 0; 0 2], b = [1, 5]\n";

/**
 * A model with § for the slip, the slip, what it is replaced by for each meaning, and the optimum of the meaning that
 * was not taken. The hint must spell out both replacements.
 */
const SLIPS: [model: string, slip: string, meant: string, asRead: string, optimum: number][] = [
  [`${MATRICES}var x[2]; minimize sum(x) st x[i] >= § for i in 1..2`, "bi", "b[i]", "b * i", 6],
  [`${MATRICES}var x; minimize x st x >= § for i in 1..2, j in 1..2`, "Aij", "A[i, j]", "A * i * j", 4],
  ["param n = 2; var 1 <= x[n] <= 3; maximize sum(x) st § <= 2", "xn", "x[n]", "x * n", 5],
  ["param r = 2, s = 3, i = 4, k = 5, risk = 1; var x; maximize x st x <= §", "rsik", "risk", "r * s * i * k", 1],
  ["param cost = 2, s = 3; var x; maximize x st x <= §", "costs", "cost", "cost * s", 2],
  ["param m = 2, u = 3, Mu = 1; var x; maximize x st x <= §", "mu", "Mu", "m * u", 1],
  [`${MATRICES}param T = 2; var x[2] >= 0; minimize sum(x) st § >= b`, "ATx", "A'x", "A * T * x", 1.25],
  ["param p = [1, 2]; var x[2]; minimize sum(x) st x[i] >= § for i in 1..2", "pi", "p[i]", "π", 3],
  ["param e1 = [1, 0]; var x[2]; minimize sum(x) st x >= §", "2e1", "2 * e1", "2e+1", 2],
  ["param T = 12; var w[3]; minimize w'w st § w == 1", "1^T", "1'", "1.^T", 1 / 3],
  [`${MATRICES}var x[2]; minimize sum(x) st x >= §`, "A'[1, 2]", "(A')[1, 2]", "A' * [1, 2]", 6],
  [`${MATRICES}var x[2]; minimize sum(x) st x >= §`, "A [1, 2]", "A[1, 2]", "A * [1, 2]", 4],
  [`${MATRICES}var X[2, 2] >= A; minimize sum(§)`, "max(X, 2)", "max(X, axis = 2)", "max(2, X)", 6],
  [`${MATRICES}var X[2, 2] >= 0; minimize sum(X) st § >= b`, "sum(X)", "sum(X, axis = 1)", "sum(vec(X))", 6],
  [`${MATRICES}var w[2] >= 0; minimize sum(w) st §'w >= 6`, "mean(A)", "mean(A, axis = 1)", "mean(vec(A))", 2],
  ["param N = 4; var x[N] >= 0; minimize sum(x) st x[i+1] >= x[i] + 1 for i in §", "N-1", "1..N-1", "[N-1]", 6],
  [
    "param y = [1, 2]; var x[2] >= 0; minimize sum(x) st x[i] >= y[i] for i in §",
    "size(y)",
    "1..size(y)",
    "[size(y)]",
    3,
  ],
  ["param y[n] = [1, 3]; var x[1]; minimize 1/§ sum((x - y)^2)", "2n", "(2 n)", "2 * n", 0.5],
  ["param s = 2; var x >= 1; minimize x^2/§", "2s^2", "(2 s^2)", "2 * s^2", 1 / 8],
  ["param S = [5 4; 4 5]; var w[2] == 1; minimize ||§ w||^2", "sqrt(S)", "chol(S)", "S.^0.5", 18],
  [`${MATRICES}var x[2]; maximize sum(x) st x[i] <= § for i in 1..2`, "b", "b[i]", "b[:]", 6],
  [`${MATRICES}var x[2]; minimize sum(x) st x[i] >= § for i in 1..2`, "b (i)", "b[i]", "b * i", 6],
  [`${MATRICES}var x[2] >= 0; maximize sum(x) st § <= 5`, "b x'", "b'x", "(b x')", 5],
  [`${MATRICES}var x[1]; minimize §`, "sum(x - b)^2", "sum((x - b)^2)", "(sum(x - b))^2", 8],
  ["var x <= 9; maximize §", "x^1/2", "x^(1/2)", "(x^1)/2", 3],
  ["param n = 3; var x[n] >= 0; minimize sum(x) st x[i] >= 1 for i in §", "[1, n]", "1..n", "[1; n]", 3],
  ["var x[4] >= [1, 2, 3, 4]; minimize cvar(x, §)", "0.25", "0.75", "1 - 0.75", 4],
];

describe.each(SLIPS)("%s with %s", (model, slip, meant, asRead, optimum) => {
  const typed = (text: string) => model.replace("§", text);

  test("earns one warning, which spells out both meanings", () => {
    const faults = faultsOf(typed(slip));
    expect(faults).toMatchObject([{ severity: "warning", at: slip }]);
    for (const text of [meant, asRead]) expect(faults[0].says).toContain(`write ${text}`);
  });

  test("each of which is quiet, and means what the hint says", async () => {
    const [before, mended, kept] = [await solved(typed(slip)), await solved(typed(meant)), await solved(typed(asRead))];
    expect([...mended.diagnostics, ...kept.diagnostics]).toEqual([]);
    expectClose(mended.objective, optimum);
    expectClose(kept.objective, before.objective);
    expect(Math.abs(before.objective - optimum)).toBeGreaterThan(1e-3);
  });
});

test.each([
  ["param m = 2, n = 3; var x[n] >= 0; minimize sum(x) st x[i] >= xmin for i in 1..n", "xmin", "if xmin is one name"],
  ["param c = 1, o = 2, s = 3, t = 4; var x; maximize x st x <= cost", "cost", "if cost is one name"],
  ["param d = 2; var x[3]; maximize sum(x) st x[t] <= dt for t in 1..3", "dt", "if dt is one name"],
  ["param r = 0.1; var x; maximize x st x <= (1 + r)^T", "(1 + r)^T", "supply data for T"],
  ["var X[2, 2]; maximize sum(X) st X * 1 <= 1", "X * 1", "sum(X, axis = 2)"],
  ["param lo = 1, hi = 2; var x, y; minimize x - y st lo <= x, y <= hi", "lo <= x, y <= hi", "lo <= y <= hi"],
  ["param c = [1, 2]; var x[2]; minimize x'x st 1/c'x >= 1", "c'x", "round brackets"],
  ["minimize x1^2 + x[2]^2 st x[1] >= 1", "x1", "write x[1]"],
  [`${MATRICES}var x[2]; minimize norm([A x; B x]) st sum(x) == 1`, "[A x; B x]", "[A*x; B*x]"],
  ["var x, y; minimize norm([x -1; y -2])", "[x -1; y -2]", "[x-1; y-2]"],
  ["var x, y; minimize norm([2 x; 3 y])", "[2 x; 3 y]", "[2*x; 3*y]"],
  ["var w[3]; minimize w'w st w' * 1 == 1", "w' * 1", "sum(w)"],
  ["param T = 3; var x[T] >= 0; minimize sum(x) st x[t] >= 1 for t in T..1", "T..1", "1..T"],
  ["var x[2], y; minimize sum(x) st x[i] >= y for i in 1..2, y in [0, 1]", "y in [0, 1]", "a line of its own"],
  [
    "param t = 1; var x[2], u[2]; minimize sum(x) st x[t] >= u[t], u[t] >= 1 for t in 1..2",
    "x[t] >= u[t]",
    "its own for",
  ],
  ["var x, integer; minimize x st x >= 0.5", "integer", "var x integer"],
  ["param e = 1, n = 2, d = 1; var x[3]; minimize x'x st x[end] >= 1", "end", "size(x)"],
  ["param m = 2; var x[m]; minimize x'x st x[i] >= 2im for i in 1..m", "im", "imaginary"],
  ["param t = 1, v = 2; var x; minimize tv(x)^2", "tv", "give t another name"],
])("%s earns a warning", (model, at, words) => {
  expect(faultsOf(model)).toMatchObject([{ severity: "warning", at, says: expect.stringContaining(words) }]);
});

test.each([
  `${MATRICES}param A1 = [1 1], Sigma = B, lambda = 1, lambda1 = 2; var x[2]; minimize x'Sigmax + lambdax'x st Ax <= b, A1x <= 1, ABx <= b`,
  "param a = 1, b = 2; var x >= 0, y >= 0; minimize x + y st xy >= 1, abxy >= 2",
  "param k = 2, n = 3; var x[n]; minimize x'x st ix[i] >= ki + ni for i in 1..n",
  "param r = [0.1, 0.2], T = 3, s = 0.1; var x[2] >= 0; minimize ((1 + r)^T)'x + (1 + s)^T sum(x)",
  "param m = 2, rho = 3; var v, x[2]; minimize 1/2m v^2 + rho/2x'x + 1/2||x||^2",
  `${MATRICES}var x[2], t; minimize b'[1, 2] t + x'[1, 2] st [A b; b' 0] [x; t] >= 0, A [0.5, 0.5] <= x, t >= 0`,
  "var x[2], t; minimize max([0 t]) + sum(max(x, 1)) + norm([2 t])",
  "param next = [2, 1]; var x[2]; minimize x'x st x[j] >= i for i in 1..2, j in next[i]",
  "var x[3]; minimize x'x - sum(x)^2/4 st x[i] >= 1 for i in 1..3, x[i] <= x[3] for i in 1..2",
  "param n = 3; var x[n]; minimize x'x st x[i] == 1 for i in [1, n]",
  "param D = [4 0; 0 9]; var x[2]; minimize ||sqrt(D) x||",
  "var X[2, 2] >= 0; minimize sum(X) st sum(X) >= 1, X[i, j] <= 1 for i in 1..2, j in 1..i",
])("%s is quiet", (model) => {
  expect(faultsOf(model)).toEqual([]);
});
