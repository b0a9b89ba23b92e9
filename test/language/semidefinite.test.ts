import { describe, expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { expectClose, expectRefusal, faultsOf, solved } from "../helpers.js";

const C = [
  [2, 1],
  [1, 2],
];
/** The projection on the eigenvector of C that has the eigenvalue 1. */
const LOW = [
  [0.5, -0.5],
  [-0.5, 0.5],
];
const negated = (rows) => rows.map((row) => row.map((entry) => -entry));

describe("a matrix inequality", () => {
  test.each([
    ["maximize t st m: C >> t eye(2)", 1, negated(LOW)],
    ["maximize t st m: t eye(2) ⪯ C", 1, LOW],
    ["maximize t st m: C - t eye(2) >> 0", 1, negated(LOW)],
    ["minimize -t st m: t eye(2) << C", -1, negated(LOW)],
  ])("%s has a dual that follows its constant side", async (source, objective, dual) => {
    const result = await solved(`var t; ${source}`, { C });
    expectClose(result.objective, objective);
    const isLeft = source.includes("C >> t");
    expectClose(result.constraints.m.dual, isLeft ? negated(dual) : dual);
    expect(result.constraints.m.slack).toBe(0);
  });

  test("has its least eigenvalue as slack", async () => {
    const { constraints } = await solved("var t; minimize t st t >= 2, m: t eye(2) + C >> 0", { C });
    expect(constraints.m.slack).toBeCloseTo(3, 6);
    expect(constraints.m.dual).toEqual(C.map((row) => row.map(() => expect.closeTo(0, 6))));
  });

  test("gives a psd variable whole, with the dual of X.psd", async () => {
    const { variables, constraints } = await solved("var X[2, 2] psd; minimize trace(C X) st trace(X) == 1", { C });
    expectClose(variables.X, LOW);
    expectClose(constraints["X.psd"].dual, [1, 1, 1, 1]);
  });

  test("as a chain adds the duals of its ends", async () => {
    const source = "var X[2, 2] symmetric; minimize trace((C - 2 eye(2)) X) st box: 0 << X << eye(2)";
    const { objective, constraints } = await solved(source, { C });
    expectClose(objective, -1);
    expectClose(constraints.box.dual, [0, 1, 1, 0]);
  });

  test("with a clause has a row for each step", async () => {
    const { constraints } = await solved("var t; maximize t st m: t eye(2) << k C for k in 1..2", { C });
    expectClose(constraints.m.dual, [LOW.flat(), [0, 0, 0, 0]]);
    expect(constraints.m).toMatchObject({ slack: [0, expect.closeTo(1, 6)], indices: [[1], [2]] });
  });

  test("holds for each of a list, and for a scalar", async () => {
    const source = "var P[2, 2] symmetric, Q[2, 2] symmetric, t; minimize trace(P + Q) + t st P, Q >> C, t >> 3";
    expectClose((await solved(source, { C })).objective, 11);
  });

  test("is named in a conflict with its step", async () => {
    const source = "var t; minimize t st spare: t <= 9, low: t >= 1.5, m: t eye(2) << k C for k in 1..3";
    expect(await solve(source, { C })).toMatchObject({ status: "infeasible", conflict: ["low", "m[1]"] });
  });

  test("leaves a ray that is a matrix", async () => {
    const { status, ray } = await solve("var X[2, 2] psd; minimize X[1, 2] st X[1, 1] == X[2, 2], sum(X) <= 1");
    expect(status).toBe("unbounded");
    expectClose(ray?.X, [1, -1, -1, 1], 1e-4);
  });

  test("mixes with a quadratic objective and the other cones", async () => {
    const source = `var X[2, 2] psd, t
      minimize sum_squares(X - [1 2; 2 1]) + exp(t) st norm(diag(X)) <= 10, t >= X[1, 1]^3 - 10, t >= 0, X[1, 1] >= 0`;
    const { objective, variables } = await solved(source);
    expectClose(objective, 2);
    expectClose(variables.X, [1.5, 1.5, 1.5, 1.5], 1e-5);
  });

  test("is solved on the face that sum(X) == 0 leaves, with no finite dual", async () => {
    const source = "var X[6, 6] psd; minimize X[1, 3]/5 - sum(X[i, i + 1] for i in 1..5)/2 - X[1, 6]/2 st diag(X) == 1";
    const { objective, constraints } = await solved(`${source}, even: sum(X) == 0`, {}, { tolerance: 1e-8 });
    expectClose(objective, (await solved(`${source}, X ones(6) == 0`)).objective, 1e-8);
    expect(constraints.even.dual).toBeNull();
  });

  test("is explained, and typeset", () => {
    const { text, latex } = compile("var X[2, 2] psd; maximize log_det(X) st X << C").explain({ C });
    expect(text).toContain("semidefinite cone of order 4");
    expect(JSON.stringify(latex)).toMatch(/log\\\\det.*preceq.*succeq 0/s);
  });
});

test.each([
  ["maximize log(det(X))", Math.log(3)],
  ["maximize log2(2 det(X))", Math.log2(6)],
  ["maximize log_det(X[1, 1])", Math.log(2)],
  ["minimize trace(X) - 0 log_det(X - eye(2)/2)", 1],
  ["minimize norm(X - 3C, 2)", 6],
  ["minimize ||X - 3C||_2", 6],
  ["minimize ||X - 3C||_*", 8],
  ["minimize matrix_frac([1; 1], X)", 2 / 3],
  ["minimize lambda_max(diag(abs(diag(X) - 5)))", 3],
])("%s below C", async (objective, value) => {
  expectClose((await solved(`var X[2, 2] psd; ${objective} st X << C`, { C })).objective, value);
});

test.each([
  ["var X[2, 2]; minimize trace(X) st X >> 0", "not-symmetric", "X >> 0", ["[1, 2]", "symmetric"]],
  ["var X[2, 2] psd; minimize trace(X) st X >> [1 2; 3 4]", "not-symmetric", "X >> [1 2; 3 4]", ["differ by 1"]],
  ["var X[2, 2]; minimize lambda_max(X)", "not-symmetric", "X", ["lambda_max"]],
  ["var X[2, 2] psd; minimize trace(X) st X >> 1", "shape-mismatch", "X >> 1", ["1 * eye(2)"]],
  ["var x[2]; minimize sum(x) st x >> 0", "shape-mismatch", "x", [">="]],
  ["var X[2, 3] psd; minimize sum(X)", "shape-mismatch", "X[2, 3]", ["square"]],
  ["var X[2, 2] psd, x[2]; minimize trace(X) st X >> x x'", "not-convex", "x x'", ["Schur"]],
  ["var X[2, 2] psd; maximize lambda_max(X)", "not-convex", "lambda_max(X)", []],
  ["var X[2, 2] psd; maximize det(X)", "not-convex", "det(X)", ["log_det"]],
  ["var X[2, 2] psd; minimize trace(inv(X))", "bad-argument", "X", ["trace_inv"]],
  ["var X[2, 2]; minimize ||X||", "shape-mismatch", "X", ["spectral"]],
  ["var X[2001, 2001] psd; minimize trace(X)", "too-large", "X[2001, 2001]", ["2,000"]],
  ["var t; minimize t st t eye(2001) >> 0", "too-large", "t eye(2001) >> 0", ["2,000"]],
])("%s is refused", (source, code, at, words) => expectRefusal(source, code, at, words));

describe("a comparison of square matrices", () => {
  const warnings = (model) =>
    faultsOf(model, {
      C,
      A: [
        [0, 1],
        [-2, -3],
      ],
    }).map(({ code }) => code);

  test.each([
    "var P[2, 2]; minimize trace(P) st A'P + P A <= -eye(2)",
    "var P[2, 2] psd; minimize trace(P) st k A'P + k P A <= 0 for k in 1..2",
    "var P[2, 2] symmetric; minimize trace(P) st P >= eye(2)",
    "var X[2, 2] symmetric; minimize trace(C X) st X >= 0",
    "var x, t; minimize t st [1 x; x t] >= 0",
    "var t; minimize t st t eye(2) >= C",
  ])("earns a warning in %s", (model) => expect(warnings(model)).toEqual(["entry-by-entry"]));

  test.each([
    "var X[2, 2]; minimize sum(X) st X >= 0, X <= C, A X <= C",
    "var X[2, 2] psd; minimize sum(X) st X >= 0, X <= C",
    "var X[2, 2] >= 0 symmetric; minimize sum(X) st X <= 1",
    "var X[2, 2]; maximize sum(X) st X + X' <= 1",
    "var P[2, 2] symmetric; minimize trace(P) st vec(A'P + P A) <= vec(-eye(2))",
  ])("earns none in %s", (model) => expect(warnings(model)).toEqual([]));
});

describe("SCS", () => {
  const source = "var X[2, 2] psd, t; minimize t st norm(X[1, :]) <= t, exp(t) <= 9, X >> C";

  test("is refused, with the reason", () =>
    expect(solve(source, { C }, { solver: "scs" })).rejects.toThrow(/semidefinite.*LAPACK/));

  // SCS has the rows of q, then s, then ep, and takes the lower triangle by columns with √2 off the diagonal.
  test("gets the cone in its own layout", () => {
    const M = [
      [4, 1, 2],
      [1, 5, 3],
      [2, 3, 6],
    ];
    const { data, cone } = compile("var t; minimize t st exp(t) <= 9, norm([t; 1]) <= 9, M + t eye(3) >> 0").toScs({
      M,
    });
    expect(cone).toMatchObject({ q: [3], s: [3], ssize: 1, ep: 1 });
    const [a, ab, ac, b, bc, c] = data.b.slice(cone.z + cone.l + 3);
    const correlations = [ab / Math.sqrt(2 * a * b), ac / Math.sqrt(2 * a * c), bc / Math.sqrt(2 * b * c)];
    expectClose(correlations, [1 / Math.sqrt(20), 2 / Math.sqrt(24), 3 / Math.sqrt(30)], 1e-12);
  });

  test("recovers every entry of a symmetric variable", () => {
    const { variables, matrix } = compile(source).toScs({ C }).recover;
    expect(variables.map(({ start }) => start)).toEqual([0, 4]);
    const [above, below] = [1, 2].map((row) => matrix.i.indexOf(row));
    expect([matrix.rows, matrix.j[above], matrix.v[above]]).toEqual([5, matrix.j[below], matrix.v[below]]);
  });
});
