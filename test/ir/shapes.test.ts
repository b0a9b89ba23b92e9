import { describe, expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { expectRefusal, faultsOf } from "../helpers.js";

const data = {
  A: [
    [1, 2],
    [3, 4],
    [5, 7],
  ],
  B: [
    [1, 0, 2, 1],
    [0, 1, 1, 3],
    [2, 2, 0, 1],
  ],
  Q: [
    [2, 1],
    [1, 3],
  ],
  a: [1, 2],
  c: [3, 4],
  y: [1, -1, 1],
};

function shapesOf(source: string) {
  return Object.fromEntries(
    compile(source)
      .inspect(data)
      .variables.map(({ name, shape }) => [name, shape]),
  );
}

describe("a shape follows from use, without a warning", () => {
  test.each<[string, Record<string, number[]>]>([
    ["maximize c'x st x'x <= 1", { x: [2] }],
    ["maximize x'c st x'x <= 1", { x: [2] }],
    ["minimize x'Qx", { x: [2] }],
    ["minimize 1/2 x'Qx - c'x", { x: [2] }],
    ["minimize quad_form(x, Q)", { x: [2] }],
    ["minimize dot(x, c) st x >= 0", { x: [2] }],
    ["minimize (x - a)'Q(x - a)", { x: [2] }],
    ["minimize (x - a)'(x - a)", { x: [2] }],
    ["minimize c'(x - a) st x >= 0", { x: [2] }],
    ["minimize ||Ax - y||^2", { x: [2] }],
    ["minimize ||x - a||^2 st sum(x) == 1", { x: [2] }],
    ["minimize ||x - y||^2 + ||diff(x)||_1", { x: [3] }],
    ["minimize sum(c .* x) st x >= 0", { x: [2] }],
    ["minimize sum(c ./ x) + sum(x) st x >= 0", { x: [2] }],
    ["maximize sum(entropy(p)) st c'p == 3.5, sum(p) == 1", { p: [2] }],
    ["minimize ||x||_1 st Ax == y", { x: [2] }],
    ["minimize sum(x) st cumsum(x) >= y", { x: [3] }],
    ["minimize x^2", { x: [] }],
    ["minimize 1'x st Ax >= y", { x: [2] }],
    ["minimize ||x - a||^2 st 1'x == 1", { x: [2] }],
    ["let r = Ax - y\nminimize r'r", { x: [2] }],
    ["let r = x - a\nlet s = Qr\nminimize ||s||", { x: [2] }],
    ["var w, b\nminimize ||Aw + b - y||^2", { w: [2], b: [] }],
    ["var w, b\nminimize sum(logistic(-y .* (Aw + b))) + w'w", { w: [2], b: [] }],
    ["var w, b, s\nminimize w'w + 3 sum(s) st y .* (Aw + b) >= 1 - s, s >= 0", { w: [2], b: [], s: [3] }],
    ["var x, t\nminimize t st -t <= Ax - y <= t", { x: [2], t: [] }],
    ["var x, t\nminimize t st ||Ax - y|| <= t", { x: [2], t: [] }],
    ["var x, t\nst Ax == t y\nminimize t^2", { x: [2], t: [] }],
    ["var x, u\nminimize sum(u) st -u <= Ax - y <= u", { x: [2], u: [3] }],
    ["var x, r\nminimize ||r|| st r == Ax - y", { x: [2], r: [3] }],
    ["var x, p, q\nminimize sum(p) + sum(q) st Ax - y == p - q, p, q >= 0", { x: [2], p: [3], q: [3] }],
    ["var x, z\nminimize ||x - z|| st Ax <= y, z'Qz <= 1", { x: [2], z: [2] }],
    ["var x, z\nminimize ||x - z|| + ||z||_1 st Ax <= y", { x: [2], z: [2] }],
    ["var x, r\nmaximize r st A[i, :]x + r norm(A[i, :]) <= y[i] for i in 1..3", { x: [2], r: [] }],
    ["var x, r\nminimize r st ||x - A[i, :]'|| <= r for i in 1..3\nx'x <= 100", { x: [2], r: [] }],
    ["var 0 <= x <= a\nmaximize sum(x)", { x: [2] }],
    ["minimize sum_squares(AX - B)", { X: [2, 4] }],
    ["minimize sum_squares(XQ - A)", { X: [3, 2] }],
    ["minimize sum(B .* X) st X >= 0, sum(X, 2) == y", { X: [3, 4] }],
    ["minimize trace(B'X) st X >= 0", { X: [3, 4] }],
    ["maximize y'Xc st -1 <= X <= 1", { X: [3, 2] }],
    ["minimize x[1]^2 + x[2]^2 st x[1] + x[3] == 1", { x: [3] }],
    ["minimize sum(y[i] x[i]^2 for i in 1..3 if y[i] > 0)", { x: [3] }],
    ["minimize sum(A[i, j] X[i, j] for i in 1..3, j in 1..2) st X >= 0", { X: [3, 2] }],
    ["minimize x[1] st Ax >= y", { x: [2] }],
    ["var x[n]\nminimize c'x st x[i] >= i for i in 1..n", { x: [2] }],
    ["var x[n]\nminimize sum(x[i] for i in 1..n) st Ax >= y", { x: [2] }],
    ["var x[n], z[n], d[n - 1]\nminimize sum(z) + sum(d) st Ax >= y, z >= x, d >= diff(x)", { x: [2], z: [2], d: [1] }],
    ["var X[m, n]\nminimize sum(B .* X) st X[i, j] >= i for i in m, j in n", { X: [3, 4] }],
    ["var x[3], t\nlet m = size(x)\nst x[i] <= t for i in 1..m\nminimize t - sum(x)/m", { x: [3], t: [] }],
  ])("%s", (source, shapes) => {
    expect(shapesOf(source)).toEqual(shapes);
    expect(faultsOf(source, data).filter(({ code }) => code !== "inferred-variables")).toEqual([]);
  });
});

describe("where two shapes fit, a warning says which was taken", () => {
  test.each<[string, string, number[]]>([
    ["minimize ||x - a||", "x", [2]],
    ["var m\nminimize sum((a - m)^2)", "m", []],
    ["var x, s\nminimize c'x st Ax + s == y, s >= 0", "s", [3]],
    ["var x, b\nminimize x'x st Ax + b >= y", "b", []],
    ["minimize x'x st sum(x) == 1", "x", []],
  ])("%s", (source, name, shape) => {
    expect(shapesOf(source)[name]).toEqual(shape);
    expect(faultsOf(source, data)).toMatchObject([{ code: "unknown-shape", severity: "warning", at: name }]);
  });
});

test("a dimension that nothing binds is refused", () => {
  expectRefusal("var x[n]\nminimize sum(x[i] for i in 1..n)", "unknown-shape", "n", ["param n"]);
  expectRefusal("param u[n] = 1\nvar x[n]\nminimize sum(x) st x >= u", "unknown-shape", "n");
  expectRefusal("minimize sum(X[1, :])", "unknown-shape", "X", ["var X["]);
});

test("a statement that cannot be read does not leave shape errors behind", () => {
  expectRefusal("var x\nminimize d'x st x[2] + sum(x[1..2]) >= 0, ||x|| <= 1", "unknown-name", "d");
  expectRefusal("var x\nminimize ||x|| st A[:, 5]'x == 1", "bad-index", "5", [], data);
});

test("deep brackets take one walk, not one for each way down", () => {
  expect(shapesOf(`minimize sum(${"2(a + ".repeat(60)}x${")".repeat(60)}) st x'x <= 1`)).toEqual({ x: [2] });
});
