import { describe, expect, test } from "vitest";
import { expectClose, expectRefusal, faultsOf, valueOf } from "../helpers.js";

const dense = {
  A: [
    [1, 2, 0],
    [0, 5, 6],
  ],
  Q: [
    [2, 1],
    [1, 3],
  ],
  u: [1, 2],
  v: [4, 5, 6],
  n: 3,
};
const sparse = { ...dense, A: { rows: 2, cols: 3, i: [0, 0, 1, 1], j: [0, 1, 1, 2], v: [1, 2, 5, 6] } };

const VALUES: [string, unknown][] = [
  // Precedence
  ["1/2 u'Qu", 9],
  ["-2^2", -4],
  ["2^3^2", 512],
  ["2^-1", 0.5],
  ["8/2/2", 2],
  ["8/2 n", 12],
  ["2 - 3 - 4", -5],
  ["-u'u + 1", -4],
  ["2 * -n", -6],
  ["u'u^2", 9],
  ["(u'u)^2", 25],
  ["Qu .* u", [4, 14]],
  ["u ./ u .* u", [1, 2]],
  ["u'u u", [5, 10]],
  ["u u'u", [5, 10]],
  [
    "u u'",
    [
      [1, 2],
      [2, 4],
    ],
  ],
  ["u'Av", 136],
  ["A'u", [1, 12, 12]],
  [
    "AA'",
    [
      [5, 10],
      [10, 61],
    ],
  ],
  [
    "A/2 + 1",
    [
      [1.5, 2, 1],
      [1, 3.5, 4],
    ],
  ],
  [
    "A .* A - A.^2",
    [
      [0, 0, 0],
      [0, 0, 0],
    ],
  ],
  ["2^u", [2, 4]],
  ["2/u", [2, 1]],
  ["u(1 + 0.5)", [1.5, 3]],
  ["n(2)", 6],
  ["1'v", 15],
  ["2 * 1ᵀ n Av", 450],
  ["1'A", [1, 7, 6]],
  ["1'n", 3],
  ["2·n − u′u × 3²", -39],
  // Literals and blocks
  ["[1, 2, 3]'[1; 2; 3]", 14],
  ["[1 2 3][1]", 1],
  ["[1 2 3] v", 32],
  ["[1 -2]", [1, -2]],
  ["[1 - 2]", -1],
  [
    "[1 2; 3 4] - [1, 2; 3, 4] + [[1, 2], [3, 4]]",
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["[u; v]", [1, 2, 4, 5, 6]],
  ["[u, 7]", [1, 2, 7]],
  [
    "[u u]",
    [
      [1, 1],
      [2, 2],
    ],
  ],
  [
    "[A u]",
    [
      [1, 2, 0, 1],
      [0, 5, 6, 2],
    ],
  ],
  [
    "[A; v']",
    [
      [1, 2, 0],
      [0, 5, 6],
      [4, 5, 6],
    ],
  ],
  [
    "[Q u; u' 0]",
    [
      [2, 1, 1],
      [1, 3, 2],
      [1, 2, 0],
    ],
  ],
  [
    "[Q, u; u', 0]",
    [
      [2, 1, 1],
      [1, 3, 2],
      [1, 2, 0],
    ],
  ],
  [
    "[Q, u]",
    [
      [2, 1, 1],
      [1, 3, 2],
    ],
  ],
  [
    "[eye(2) zeros(2, 1); ones(1, 3)]",
    [
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 1],
    ],
  ],
  ["[i^2 for i in 1..n]", [1, 4, 9]],
  [
    "[[10i + j for j in 1..n] for i in 1..2]",
    [
      [11, 12, 13],
      [21, 22, 23],
    ],
  ],
  ["[10i + j for i in 1..n, j in 1..n if i < j]", [12, 13, 23]],
  // Indices
  ["v[2..n]", [5, 6]],
  ["v[n - 1]", 5],
  ["v[[3, 1]]", [6, 4]],
  ["v[u]", [4, 5]],
  ["(v')[2]", 5],
  ["A[2, 3]", 6],
  ["A[:, 2]'u", 12],
  ["A[2, :]v", 61],
  ["A[2, :]'", [0, 5, 6]],
  ["2A[1, :] - A[2, :]", [2, -1, -6]],
  [
    "A[1..2, 2..3]",
    [
      [2, 0],
      [5, 6],
    ],
  ],
  ["(A')[3, 2]", 6],
  // Clauses
  ["sum(A[i, j] for i in 1..2, j in i..n)", 14],
  ["sum(sum(A[i, j] for j in 1..n)^2 for i in 1..2)", 130],
  ["sum(A[i, :]v for i in 1..2)", 75],
  ["sum(A[:, j] for j in 1..n)", [3, 11]],
  ["sum(i for i in 3..2)", 0],
  ["sum(i for i in v if i != 5)", 10],
  ["sum(i for i in 1..9 if 2 < i <= 4 or not i < 9)", 16],
  ["max(v[i] - 2i for i in 1..n) + min(v[i] for i in 2..n)", 7],
  ["||v - 4||_1 + ||-v||_inf + ||[3, 4]|| + ‖u‖²", 19],
];

describe.each([
  ["dense", dense],
  ["sparse", sparse],
])("on %s data", (_, data) => {
  test.each(VALUES)("%s", (text, value) => expectClose(valueOf(text, data), value, 1e-14));
});

describe("refusals", () => {
  test.each<[string, string, string, string[]]>([
    ["sum(x + u)", "shape-mismatch", "x + u", ["x is a vector of 3", "u is a vector of 2"]],
    ["sum(x + [1 2 3])", "shape-mismatch", "x + [1 2 3]", ["a row of 3", "transpose"]],
    ["v x", "shape-mismatch", "v x", ["transpose", ".*"]],
    ["1 + u'x", "shape-mismatch", "u'x", ["a row of 2", "a vector of 3"]],
    ["Ax", "shape-mismatch", "Ax", ["scalar", "sum("]],
    ["sum(x/v)", "shape-mismatch", "v", ["./"]],
    ["sum(Q^2) + x[1]", "shape-mismatch", "Q^2", [".^"]],
    ["sum([u x])", "shape-mismatch", "x", ["side by side"]],
    ["sum([Q, Q]) + x[1]", "shape-mismatch", "[Q, Q]", ["[A B]"]],
    ["x[0]", "bad-index", "0", ["start at 1"]],
    ["x[4]", "bad-index", "4", ["1..3"]],
    ["x[1.5]", "bad-index", "1.5", ["whole"]],
    ["x[1] + A[1]", "bad-index", "A[1]", ["A[i, :]"]],
    ["v[x[1]]", "bad-argument", "x[1]", ["variable"]],
    ["sum(x[i] for i in n)", "bad-index", "n", ["1..n"]],
    ["x(1)", "round-bracket-index", "x(1)", ["x[1]"]],
    ["sum(x(1)^2 + x[2])", "round-bracket-index", "x(1)", ["x[1]"]],
    ["sum(x(i + 1) for i in 1..2)", "round-bracket-index", "x(i + 1)", ["x[i + 1]"]],
    ["A(1, 2) x[1]", "round-bracket-index", "A(1, 2)", ["A[1, 2]"]],
    ["x[1]/(n - 3)", "not-a-number", "(n - 3)", ["zero"]],
    ["x[1] + sqrt(-n)", "not-a-number", "sqrt(-n)", ["-3"]],
    ["inf x[1]", "not-a-number", "inf x[1]", ["bound"]],
    ["norm(x, 1, 2)", "bad-argument", "norm(x, 1, 2)", ["norm(v, p)"]],
    ["norm(x, 0.5)", "not-convex", "norm(x, 0.5)", ["p >= 1"]],
    ["cov(x)", "bad-argument", "x", ["data"]],
    ["sum(inv([1 2; 2 4])) + x[1]", "not-a-number", "inv([1 2; 2 4])", ["singular"]],
  ])("%s", (objective, code, at, words) => expectRefusal(`var x[3]\nminimize ${objective}`, code, at, words, dense));

  test("a transposed scalar before a vector multiplies, with a warning", () => {
    expect(faultsOf("var x[3]\nst n'x <= 1", dense)).toMatchObject([
      { code: "shape-mismatch", severity: "warning", at: "n'x" },
    ]);
  });

  test("round brackets after a scalar variable multiply, with a warning", () => {
    expect(faultsOf("minimize x(1)^2 st x >= 0")).toMatchObject([
      { code: "round-bracket-index", severity: "warning", at: "x(1)" },
    ]);
  });
});

test("a deep index or bracket inside a loop is compiled once", () => {
  expect(
    valueOf(`sum(${"u[0 + ".repeat(40)}i${"]".repeat(40)} + ${"k(".repeat(40)}i${")".repeat(40)} for i in 1..2)`, {
      u: [1, 2],
      k: 1,
    }),
  ).toBe(6);
});

test("one run reports every error, and nothing else", () => {
  const source = [
    "var x[3], t",
    "param k",
    "minimize v'x + foo",
    "st x <= u",
    "  x[7] >= k",
    "  x'x == 1",
    "  x[9] <= 1",
    "  t <= )",
    "  abs(t) >= 1",
  ];
  expect(faultsOf(source.join("\n"), dense).map(({ line, code }) => [line, code])).toEqual([
    [2, "missing-data"],
    [3, "unknown-name"],
    [4, "shape-mismatch"],
    [5, "bad-index"],
    [6, "nonlinear-equality"],
    [7, "bad-index"],
    [8, expect.any(String)],
    [9, "not-convex"],
  ]);
});
