import { expect, test } from "vitest";
import { expectClose, expectRefusal, solved } from "../helpers.js";

const Q = [
  [
    [1, 0],
    [0, 3],
  ],
  [
    [3, 0],
    [0, 1],
  ],
];
const MODEL = "var x[2]; maximize sum(x) st each: x'Q[k]x <= 4 for k in 1..2";

// The two ellipses cross at (1, 1), where (1, 1) = (2, 6)/8 + (6, 2)/8.
test.each([
  ["param Q[m, n, n]", { Q }],
  ["", { Q }],
  ["param Q[2, 2, 2] = [[[1, 0], [0, 3]], [[3, 0], [0, 1]]]", {}],
  ["param Q[m, n, n] = [[1 0; 0 3], diag([3, 1])]", {}],
  ["param Q[m, n, n] = [diag([2k - 1, 5 - 2k]) for k in 1..2]", {}],
  ["param P[m, n, n] = [eye(2); eye(2)], Q[m, n, n] = [P[k] + 2 diag([k - 1, 2 - k]) for k in m]", {}],
  ["param Q[m, n, n] = 0", { Q }],
])("a family from %j", async (declaration, data) => {
  const { objective, constraints, diagnostics } = await solved(`${declaration}\n${MODEL}`, data);
  expectClose(objective, 2);
  expectClose(constraints.each.dual, [1 / 8, 1 / 8]);
  expect(diagnostics).toEqual([]);
});

test.each([
  ["Q[2, 1, 3]", 9],
  ["Q[end][2, end]", 12],
  ["Q[end, end, end]", 12],
  ["[1 10] Q[:, 1, 2]", 82],
  ["Q[:, :, 3][2, 1]", 9],
  ["Q[:, 2, :][1, 3]", 6],
  ["m + 10 n + 100 p", 322],
  ["size(Q, 1) + 10 size(Q)[3]", 32],
])("%s", async (text, value) => {
  const declaration = "param Q[m, n, p] = [[1 2 3; 4 5 6], [7 8 9; 10 11 12]]";
  expectClose((await solved(`${declaration}; var t >= ${text}; minimize t`)).objective, value);
});

test("a family of Hermitian matrices", async () => {
  const model = `param R[m, n, n] = [[2, 1im; -1im, 2], eye(2)]; var w[n] complex
    maximize real(w[1]) st w'R[k]w <= 1 for k in 1..m`;
  expectClose((await solved(model)).objective, Math.sqrt(2 / 3));
});

test("a family gives a variable its shape", async () => {
  const { variables } = await solved("maximize sum(x) st x'Q[k]x <= 4 for k in 1..2", { Q });
  expectClose(variables.x, [1, 1]);
});

test.each([
  ["var x[2]; minimize x'Q x", "shape-mismatch", "Q", "Q[k]"],
  ["var x[2]; minimize x'Q[3]x", "bad-index", "3", "1..2"],
  ["var x[2]; minimize x'Q[1, 2]x", "bad-index", "Q[1, 2]", "Q[k, i, j]"],
  ["param Q[3, n, n]; var x; minimize x", "shape-mismatch", "Q[3, n, n]", "2 matrices"],
  ["param Q[m, 2, 3]; var x; minimize x", "shape-mismatch", "Q[m, 2, 3]", "columns"],
  ["param Q[n, n]; var x; minimize x", "shape-mismatch", "Q[n, n]", "Q[2, 2, 2]"],
  ["param P = [[[1, 0], [0, 1]], [[2, 0], [0, 2]]]; var x[2]; minimize x'P[1]x", "bad-index", "P[1]", "P[m, n, n]"],
  ["param P[m, n, n] = eye(2); var x; minimize x", "shape-mismatch", "eye(2)", "list"],
])("%s is refused", (model, code, at, words) => expectRefusal(model, code, at, [words], { Q }));
