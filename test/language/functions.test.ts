import { describe, expect, test } from "vitest";
import { FUNCTIONS } from "../../src/ir/functions/registry.js";
import { expectClose, solved, valueOf } from "../helpers.js";

const POINT = {
  v: [3, -1, 0.5, -2],
  p: [1, 4, 0.5, 8],
  M: [
    [1, -2],
    [3, 5],
  ],
};
const DATA = {
  Q: [
    [5, 2],
    [2, 1],
  ],
  R: [
    [1, 2],
    [3, 1],
    [5, 6],
  ],
  k: [1, 2, 3, 4],
};
const { log, exp, sqrt } = Math;

/** Scalar expressions with their values at the point. Those of a concave function are maximized. */
const ROWS: Record<string, [expression: string, value: number][]> = {
  sum: [
    ["sum(v)", 0.5],
    ["[1 10] sum(M, 1)", 34],
    ["[1 10] sum(M, 2)", 79],
    ["sum(i v[i] for i in 1..4)", -5.5],
  ],
  mean: [
    ["mean(p)", 3.375],
    ["[1 10] mean(M, 1)", 17],
    ["[1 10] mean(M, 2)", 39.5],
  ],
  dot: [
    ["dot(k, v)", -5.5],
    ["dot(v, v)", 14.25],
    ["dot(Q, M)", 12],
  ],
  cumsum: [
    ["k'cumsum(v)", 16.5],
    ["cumsum(M)[2, 1]", 4],
    ["cumsum(M, 2)[2, 2]", 8],
  ],
  diff: [
    ["[1 2 3] diff(v)", -8.5],
    ["diff(M)[2]", 7],
    ["diff(M, 2)[1]", -3],
  ],
  trace: [
    ["trace(QM)", 12],
    ["trace(2 R M Q R'/4)", 680.5],
  ],
  diag: [
    ["[1 10] diag(M)", 51],
    ["k'diag(v) k", -28.5],
  ],
  vec: [["k'vec(M)", 21]],
  reshape: [["reshape(v, 2, 2)[1, 2]", 0.5]],
  sum_squares: [["sum_squares(M)", 39]],
  quad_form: [["quad_form(v[1..2], Q)", 34]],
  quad_over_lin: [
    ["quad_over_lin(v, p[2])", 14.25 / 4],
    ["quad_over_lin(v, 2)", 7.125],
  ],
  norm: [
    ["norm(v)", sqrt(14.25)],
    ["norm(v, 1)", 6.5],
    ["norm(v, inf)", 3],
    ["norm(v, 3)", 36.125 ** (1 / 3)],
    ["norm(p, 1.5)", (9 + 0.5 ** 1.5 + 8 ** 1.5) ** (2 / 3)],
    ["norm(M)", sqrt(39)],
  ],
  sqrt: [["sum(sqrt(p))", 3 + sqrt(0.5) + sqrt(8)]],
  huber: [
    ["sum(huber(v))", 9.25],
    ["sum(huber(v, 2))", 13.25],
  ],
  abs: [["k'abs(v)", 14.5]],
  pos: [["k'pos(v)", 4.5]],
  neg: [["k'neg(v)", 10]],
  max: [
    ["max(M)", 5],
    ["sum(max(v, p - 2, 0))", 11.5],
    ["max(i v[i] for i in 2..4)", 1.5],
  ],
  min: [
    ["min(v)", -2],
    ["sum(min(v, p))", -1.5],
    ["min(p[i] + i for i in 2..4)", 3.5],
  ],
  sum_largest: [
    ["sum_largest(v, 2)", 3.5],
    ["sum_largest(v, 2.5)", 3],
    ["sum_largest(v, 4)", 0.5],
  ],
  sum_smallest: [["sum_smallest(v, 3)", -2.5]],
  inv_pos: [["sum(inv_pos(p))", 3.375]],
  geo_mean: [
    ["geo_mean(p)", 2],
    ["geo_mean(p[1..3])", 2 ** (1 / 3)],
    ["geo_mean(p, [0, 3, 1, 2])", 2 ** (11 / 6)],
  ],
  harmonic_mean: [["harmonic_mean(p)", 4 / 3.375]],
  exp: [["sum(exp(v[1..2]))", exp(3) + exp(-1)]],
  log: [["sum(log(p))", log(16)]],
  entropy: [["sum(entropy(p))", -31.5 * log(2)]],
  rel_entropy: [["sum(rel_entropy(p[1..2], p[3..4]))", -3 * log(2)]],
  log_sum_exp: [
    ["log_sum_exp(v[1..2])", log(exp(3) + exp(-1))],
    ["log_sum_exp(M, 1)[1]", log(exp(1) + exp(3))],
  ],
  logistic: [["sum(logistic(v[1..2]))", log((1 + exp(3)) * (1 + exp(-1)))]],
  log_det: [["log_det(diag(p[1..2]) + Q)", log(26)]],
  lambda_max: [["lambda_max(M + M')", 6 + sqrt(17)]],
  lambda_min: [["lambda_min(M + M')", 6 - sqrt(17)]],
  sigma_max: [
    ["sigma_max(M)", sqrt((39 + sqrt(1037)) / 2)],
    ["sigma_max(v)", sqrt(14.25)],
  ],
  nuclear_norm: [["nuclear_norm([M zeros(2)])", sqrt(61)]],
  matrix_frac: [
    ["matrix_frac(v[1..2], M + M')", 98 / 19],
    ["matrix_frac(M, diag(p[1..2]))", 13.5],
    ["matrix_frac(v[1..2], Q)", 26],
  ],
  trace_inv: [["trace_inv(M + M')", 12 / 19]],
  eye: [["k'eye(4) v", -5.5]],
  ones: [["ones(4)'v + sum(ones(3, 2) M)", 21.5]],
  zeros: [["sum(zeros(4) + v) + sum(zeros(2, 2) M)", 0.5]],
  size: [["size(v) v[1] + size(R, 1) + 10 size(R)[2]", 35]],
  cov: [["v[1..2]'cov(R) v[1..2]", 19]],
  std: [
    ["std(R[:, 1]) v[1] + std(R, 1)[2]", 6 + sqrt(7)],
    ["std(v)", sqrt(14.1875 / 3)],
    ["std(M, axis = 2)[1]", sqrt(4.5)],
  ],
  variance: [
    ["variance(v)", 14.1875 / 3],
    ["[1 10] variance(M, 1)", 247],
  ],
  kron: [
    ["sum(kron(Q, M)[3, :]) + kron(M, Q)[2, 3]", -7],
    ["kron(Q, R)[5, 2] v[1]", 6],
  ],
  conv: [["[1 10 100 1000 10000] conv(v, k[1..2])", -41097]],
  tv: [
    ["tv(v)", 8],
    ["tv(M)", sqrt(13)],
  ],
  prod: [
    ["prod(p^-1)", 1 / 16],
    ["prod(1/p[i]^i for i in 1..3)", 1 / 2],
    ["prod([1 2; 3 4], 1)'v[1..2]", 1],
  ],
  cummax: [
    ["k'cummax(p)", 53],
    ["sum(cummax([v; p]))", 31],
    ["cummax(M, 2)[1, 2]", 1],
  ],
  cvar: [
    ["cvar(v, 0.5)", 1.75],
    ["cvar(v, 0.625)", 3.25 / 1.5],
    ["cvar(v, 0.9)", 3],
  ],
  log2: [["sum(log2(p))", 4]],
  log10: [["log10(25 p[2])", 2]],
  log1p: [["sum(log1p(p[1..2]))", log(10)]],
  kl_div: [["kl_div(p[2], p[4])", 4 - 4 * log(2)]],
  corr: [["corr(R)[1, 2] v[1] + corr(R)[2, 2]", 6 / sqrt(7) + 1]],
  det: [["det([0 1 2; 1 0 3; 4 -3 8]) v[1]", -6]],
  sin: [["sin(pi/6) v[1]", 1.5]],
  cos: [["cos(pi k)'v", -6.5]],
  floor: [["floor(k/2)'v", -4.5]],
  ceil: [["ceil(k/2)'v", -1]],
  round: [["round(k/3)'v", -2.5]],
  norminv: [["norminv(0.025) v[1]", -3 * 1.959963984540054]],
  inv: [["[1 1] inv(Q) v[1..2]", -6]],
  chol: [["sum_squares(chol(Q) v[1..2])", 34]],
  psd: [["v[1..2]'psd([1 2; 2 1]) v[1..2]", 6]],
  real: [["real((1 + 2im) v[1]) + real(v[2])", 2]],
  imag: [["imag((1 + 2im) v[1]) + imag(v[2])", 6]],
  conj: [["imag(conj(v[1] + 2im * v[2])) + conj(v[3])", 2.5]],
  angle: [["angle(1 + im) v[1]", 0.75 * Math.PI]],
  dropmissing: [["sum(dropmissing(R) M)", 63]],
};

const POWERS: [expression: string, value: number, sense: string][] = [
  ["sum(v^4)", 98.0625, "minimize"],
  ["sum(p^3)", 577.125, "minimize"],
  ["p[2]^1.5", 8, "minimize"],
  ["p[4]^(1/3)", 2, "maximize"],
  ["p[2]^-0.5", 0.5, "minimize"],
  ["sum(p^-2)", 5.078125, "minimize"],
  ["sum(p .^ k)", 4113.125, "minimize"],
  ["sum(v^0 + v^1)", 4.5, "minimize"],
  ["2^v[1]", 8, "minimize"],
  ["sum(k ./ p)", 8, "minimize"],
];

const CASES = [
  ...Object.entries(ROWS).flatMap(([name, rows]) =>
    rows.map(
      ([expression, value]) =>
        [expression, value, FUNCTIONS.get(name)?.curvature === "concave" ? "maximize" : "minimize"] as const,
    ),
  ),
  ...POWERS,
];

test("every function has a row that calls it", () => {
  const covered = Object.keys(ROWS).filter((name) =>
    ROWS[name].every(([expression]) => expression.includes(`${name}(`)),
  );
  // A count has no cone form to hold at a point, and is tested with the search.
  expect([...covered, "nnz"].sort()).toEqual([...FUNCTIONS.keys()].sort());
});

describe.each(CASES)("%s", (expression, value, sense) => {
  test("on data", () => expectClose(valueOf(expression, { ...DATA, ...POINT }), value, 1e-13));

  // The optimum is a stand-in's, and the point is fixed through sums, so that the cone form itself is what is solved.
  const isSemidefinite = FUNCTIONS.get(expression.split("(")[0])?.group === "Matrices";
  test.each(isSemidefinite ? (["ipm"] as const) : (["scs", "ipm"] as const))("through %s", async (solver) => {
    const source = `var v[4], p[4], M[2, 2], y
      ${sense} y st ${expression} ${sense === "minimize" ? "<=" : ">="} y
      v + p == v0 + p0, v - p == v0 - p0, QM == Q M0, p >= 0`;
    const result = await solved(source, { ...DATA, v0: POINT.v, p0: POINT.p, M0: POINT.M }, { solver });
    expectClose(result.objective, value, 2e-6);
    expect(result.solver.name).toBe(solver);
  });
});
