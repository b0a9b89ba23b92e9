import { describe, expect, test } from "vitest";
import { expectClose, faultsOf, solved } from "../helpers.js";

const DATA = {
  A: [
    [1, 2],
    [3, 4],
  ],
  c: [1, 2],
  v: [4, 5, 6],
  n: 3,
  a: 2,
};

/** A model with § for a fault, the fault, the text that its hint proposes, and the optimum that the writer meant. */
const HINTS: [model: string, fault: string, proposal: string, optimum: number][] = [
  ["var x; maximize x st § <= 4", "a [x - 1]", "a * (x - 1)", 3],
  ["var x; maximize x st x <= §", "v [2]", "v[2]", 5],
  ["var x; maximize x st x <= §", "v(2)", "v[2]", 5],
  ["var x; maximize x st x <= §", "A(2, 1)", "A[2, 1]", 3],
  ["var x; maximize x st x <= sum(§)", "v[2:3]", "v[2..3]", 11],
  ["var x; maximize x st x <= §", "v_2", "v[2]", 5],
  ["var x; maximize x st x <= §", "v2", "v[2]", 5],
  ["var x[3]; maximize sum(x) st x[i] <= § for i in 1..n", "v_i", "v[i]", 15],
  ["var x; maximize x st x <= 1/§", "5%", "0.05", 20],
  ["var x; maximize x st x <= §", "1 000 000", "1000000", 1e6],
  ["var x; maximize x st x <= §", "1_000", "1000", 1000],
  ["var w[3]; minimize w'w st § == 3", "w^T 1", "w'1", 3],
  ["param b = 2; var v <= 8; maximize §", "log(v, b)", "log(v)/log(b)", 3],
  ["var x[2]; minimize § st x >= c", "|x|_1", "||x||_1", 3],
  ["var x[2]; minimize § st x >= c", "||x||1", "||x||_1", 3],
  ["var x[2]; minimize § st x >= c", "||x||_a", "norm(x, a)", Math.sqrt(5)],
  ["var x; minimize § st x >= -1", "(x - 1)_+", "pos(x - 1)", 0],
  ["var §; maximize sum(x) st x <= 1", "x[0..n]", "x[n + 1]", 4],
  ["var §; maximize sum(X) st X <= 1", "X[1..n, 1..2]", "X[n, 2]", 6],
  ["var §; maximize sum(x) st x <= 1", "x(3)", "x[3]", 3],
  ["§; minimize x + t", "var x, t >= 1", "var x >= 1, t >= 1", 2],
  ["§; maximize x + t", "var 0 <= x, t <= 1", "var 0 <= x <= 1, 0 <= t <= 1", 2],
  ["var x[2]; maximize sum(x) st x[i] <= 1 for i in §", "a", "1..a", 2],
  ["var x; maximize x st x § 1", "=<", "<=", 1],
  ["var x; maximize x st x § 1", "<", "<=", 1],
  ["var x[2]; minimize § c st x >= 1", "x.T", "x'", 3],
  ["param S = [5 4; 4 5]; var x[2] == 1; minimize ||§ x||^2", "S^0.5", "chol(S)", 18],
  ["param T = 5; var x[2] == 1; minimize (§ x)[1]", "A^T", "A'", 4],
  ["var x[2] == 1; minimize (§ x)[1]", "A^-1", "inv(A)", -1],
  ["var X[3, 2]; maximize sum(X) st X <= §", "c'", "ones(3) c'", 9],
  ["var X[3, 2]; maximize sum(X) st X <= §", "v", "v ones(2)'", 30],
  ["param C = [1 1.001; 1.001 1]; var w[2]; minimize w'§ w st sum(w) >= 2", "C", "psd(C)", 4.002],
  ["param C = -[1 1.001; 1.001 1]; var w[2]; maximize w'§ w st sum(w) >= 2", "C", "(-psd(-(C)))", -4.002],
  ["param x = -2; var y >= 3; minimize §", "|x||y|", "|x| |y|", 6],
  ["var X[2, 2] symmetric; minimize trace(X) st X >> §", "a + 1", "(a + 1) * eye(2)", 6],
  ["var X[2, 2] hermitian; minimize trace(X) st X § eye(2)", ">=", ">>", 2],
  ["var M[2, 2]; minimize trace(M) st § >> eye(2)", "M", "(M + M')/2", 2],
  ["var M[2, 2] complex; minimize real(trace(M)) st § >> eye(2)", "M", "(M + M')/2", 2],
  ["param b = 4; var A[2, 2] psd; minimize trace(A) st §", "det(A) >= b", "log_det(A) >= log(b)", 4],
  ["var X[2, 2] symmetric, x[2] == c; minimize trace(X) st §", "X >> x x'", "[X x; x' 1] >> 0", 5],
  ["var z complex; minimize § st real(z) >= 2", "z^3", "abs(z)^3", 8],
  ["var z complex; minimize § st abs(z) <= 1", "z", "real(z)", -1],
  ["var x[2] in [1, 2], y[2] in [0, 2]; minimize sum(y) st §", "x <= 0 or y >= 1", "max(x) <= 0 or min(y) >= 1", 2],
  [
    "var x[3] in [1, 2], y[3] in [0, 2]; minimize sum(y) st §",
    "x <= 0 or y >= 1",
    "x[i] <= 0 or y[i] >= 1 for i in 1..n",
    3,
  ],
  ["var x[2] in [0, 5], y[2] in [0, 5]; minimize sum(x + y) st § or y >= 3", "x == a", "norm(x - a, inf) <= 0", 4],
  ["var x in [0, 5], y in [0, 5]; minimize x + y st § >= 1 or x >= 3", "x, y", "[x, y]", 2],
  ["var a == 2, b == 4, x in [0, 5]; minimize x st §", "x in {a, b}", "x == a or x == b", 2],
  ["param K = 2; var w[3] in [0, 1]; maximize sum(w) st §", "nnz(w) == K", "nnz(w) <= K", 2],
  [
    "param K = 2; var w[3] in [0, 1], z[3] binary; minimize sum(w) st §",
    "nnz(w) >= K",
    "w >= 0.01z, sum(z) >= K",
    0.02,
  ],
  ["var t in [-3, 5]; minimize (t - 1)^2 st §", "t^2 >= 4", "t <= -2 or t >= 2", 1],
  ["var x, y; minimize x y st x^2 + y^2 <= 1; §", "", "nonconvex", -0.5],
  ["var x; minimize 1/x + x st §", "x <= 4", "x >= 0", 2],
  [
    "param Q[2, 2, 2] = [eye(2), 4eye(2)]; var x[2]; maximize x[1] st §",
    "x'Q x <= 1",
    "x'Q[k]x <= 1 for k in 1..2",
    0.5,
  ],
  ["§; minimize sum(b) + trace(X)", "var b[2], X[2, 2] >= 1 psd", "var b[2] >= 1, X[2, 2] >= 1 psd", 4],
];

describe.each(HINTS)("%s with %s", (model, fault, proposal, optimum) => {
  const data = Object.fromEntries(Object.entries(DATA).filter(([name]) => !model.includes(`var ${name}`)));
  test(`proposes ${proposal}, which gives the model that was meant`, async () => {
    const [first] = faultsOf(model.replace("§", fault), data);
    expect(first).toMatchObject({ severity: "error", says: expect.stringContaining(` ${proposal}`) });
    const { objective, diagnostics } = await solved(model.replace("§", proposal), data);
    expectClose(objective, optimum);
    expect(diagnostics).toEqual([]);
  });
});

const says = (model: string) => faultsOf(model, DATA)[0].says;

test("psd is offered only for an eigenvalue that rounding could explain", () => {
  expect(says("param H = [1 3; 3 1]; var x[2]; minimize x'H x")).not.toContain("psd");
  expect(says("var x, y; minimize x^2 - y^2")).not.toContain("psd");
});

test("a gap is offered whole, and each sheet of a cone by itself", () => {
  expect(says("var w; minimize w^2 st w(w - 0.2) >= 0")).toContain("write w <= 0 or w >= 0.2 in its place");
  expect(says("var x, t; minimize t^2 st x^2 <= t^2")).toContain(
    "add t >= 0 to keep one of them, or t <= 0 for the other",
  );
});

test("the root of a convex function is not called concave", () => {
  expect(says("var x; minimize sqrt(logistic(x)) + x^2")).toMatch(
    /^sqrt\(logistic\(x\)\) cannot be shown to be convex/,
  );
});

/** As above, for hints that give a pattern or words: the fourth entry is what a reader who follows them writes. */
const ADVICE: [model: string, fault: string, words: string, followed: string, optimum: number][] = [
  [
    "var x[2], u[2]; minimize sum(x) st §, u[t] >= 1 for t in 1..2",
    "x[t] >= u[t]",
    "its own for t in 1..2",
    "x[t] >= u[t] for t in 1..2",
    2,
  ],
  ["param S = [5 4; 4 5]; var x[2] == 1; minimize ||§ x||^2", "sqrtm(S)", "chol(A)", "chol(S)", 18],
  ["var x[2] >= c; minimize §", "x[-1]", "x[end]", "x[end]", 2],
  ["var x[2] >= c; minimize sum(§)", "x[0:2]", "counted from 1", "x[1..2]", 3],
  ["var x[2] >= c; minimize §", "sum_{i=1}^2 x[i]", "sum(x[i] for i in 1..n)", "sum(x[i] for i in 1..2)", 3],
  ["var x >= 3; §; minimize r^2", "r = x - 1", "let r =", "let r = x - 1", 4],
  ["var x[3] in §; minimize sum(x)", "1..5", "x in {1..5}", "{1..5}", 3],
  ["var §; minimize k st k >= 0.5", "integer k", "kind last", "k integer", 1],
  ["var x; minimize (x - 0.6)^2 st x <= 0 § x >= 1", "||", '"or"', "or", 0.16],
  ["var x >= 3, y >= 4; minimize §", "norm(x, y)", "norm([a, b])", "norm([x, y])", 5],
  ["var x[2]; minimize sum(x) st § >= 1", "x / c", "use ./", "x ./ c", 3],
  [
    "var w[2]; minimize ||w - 0.6||^2 st §",
    "w .* (w - 1) >= 0",
    "for each such entry",
    "w[i] <= 0 or w[i] >= 1 for i in 1..2",
    0.32,
  ],
  ["var x >= 1, y <= -2; minimize §", "|x + |y||", "part the bars", "|x + |y| |", 3],
  ["var x[2] >= [3, 4]; minimize ||x§", "|", 'close it with "||"', "||", 5],
  ["var x[2] §; minimize sum(x + 1)", "nonneg", ">= 0", ">= 0", 2],
  ["var x >= 0.5 §; minimize x", "int", "integer", "integer", 1],
  ["param A[2, 2] §; var x >= A[1, 2]; minimize x", "symmetric", "leave it out", "", 2],
  ["var x[2] >= 1; minimize §", "c * x", "transpose the first", "c' * x", 3],
  ["var x; minimize § - x", "e^x", "exp(", "exp(x)", 1],
  ["var X[2, 2] psd; minimize § st trace(X) <= 2", "trace(inv(X))", "trace_inv(P)", "trace_inv(X)", 2],
  ["var z complex; maximize imag(z) st |z - §| <= 1", "2j", "2im", "2im", 3],
  ["var X[2, 2]; maximize sum(X) st § <= 1", "X * 1", "sum(X, axis = 2)", "sum(X, axis = 2)", 2],
  ["var w[3]; minimize w'w st § == 3", "w' * 1", "sum(w)", "sum(w)", 3],
  [
    "param lo = 1, hi = 2; var x, y; minimize y - x st §",
    "lo <= x, y <= hi",
    "lo <= x <= hi, lo <= y <= hi",
    "lo <= x <= hi, lo <= y <= hi",
    -1,
  ],
  ["minimize §^2 + x[2]^2 st x[1] >= 1", "x1", "write x[1]", "x[1]", 1],
  ["var x[2] == 1; minimize norm(§)^2", "[A x; A x]", "[A*x; A*x]", "[A*x; A*x]", 116],
  ["var x == 4, y == 6; minimize norm(§)", "[x -1; y -2]", "[x-1; y-2]", "[x-1; y-2]", 5],
  ["param T = 3; var x[T] >= 0; minimize sum(x) st x[t] >= 1 for t in §", "T..1", "1..T", "1..T", 3],
  ["param e = 1, d = 1; var x[3] >= v; minimize x[§]", "end", "size(x)", "size(x)", 6],
  ["param i = 2; var x, y; minimize y - x st x in [0, 1]§ y >= 1", ",", 'end it with ";"', ";", 0],
];

test.each(ADVICE)(
  "the advice on %s with %s gives the model that was meant",
  async (model, fault, words, followed, optimum) => {
    expect(
      faultsOf(model.replace("§", fault), DATA)
        .map((item) => item.says)
        .join("\n"),
    ).toContain(words);
    const { objective, diagnostics } = await solved(model.replace("§", followed), DATA);
    expectClose(objective, optimum);
    expect(diagnostics).toEqual([]);
  },
);

test.each([
  ["var x[2]; minimize median(x)", "has no median"],
  ["var x[2]; minimize x'x st x / c >= 1", "round brackets"],
  ["var x, y; minimize ||x| - |y||", "part the bars"],
  ["var z complex; minimize real(z) + imag(z) + 2real(z) + 3imag(z) + z", "write real(…) or abs(…)"],
])("the hint for %s does not lead astray", (model, words) => expect(says(model)).toContain(words));

test.each([
  ["var x[2]; minimize x'Qx", /\| if this is a product, supply data for Q,/],
  ["param Q = eye(2); var y[2]; minimize y'Qx", /\| if this is a product, supply data for x,/],
  ["param q = eye(2); var x[2]; minimize x'Qx", /\| did you mean qx\? Otherwise/],
  ["param Q = eye(2); var x[2]; minimize x'QX", /\| did you mean Qx\? Otherwise/],
])("the hint for %s drops no factor", (model, words) => expect(faultsOf(model)[0].says).toMatch(words));
