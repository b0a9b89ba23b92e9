import { describe, expect, test } from "vitest";
import { isIncomplete } from "../../src/parser/parse.js";
import { read } from "./show.js";

function reads(cases: [string, string][], interactive = false) {
  test.each(cases)("%j", (text, tree) => expect(read(text, interactive)).toEqual({ tree, diagnostics: [] }));
}

describe("declarations", () => {
  reads([
    ["", ""],
    ["# nothing\n;;\n", ""],
    ["param c[n], Q [n, n], b3 = 10", "param c[n], Q[n, n], b3 = 10"],
    [
      'param R[days, assets]\n  from "r.csv",\n  from = 2,\nvar data',
      'param R[days, assets] from "r.csv", from = 2 | var data',
    ],
    ['data "a.json"; data >= 0', 'data "a.json" | data >= 0'],
    ["let r = Ax - b, s = 2,\n t = 3,\n r <= 1", "let r = {Ax - b} | let s = 2 | let t = 3 | r <= 1"],
    ["var x [n], t;", "var x[n], t"],
    ["var 0 <= w[n] <= 0.25", "var w[n] lower 0 upper 0.25"],
    ["var 1 >= x >= 0", "var x lower 0 upper 1"],
    ["var lo <= x <= hi", "var x lower lo upper hi"],
    ["var 0 <= x", "var x lower 0"],
    ["var inf >= x", "var x upper inf"],
    ["var x[2] <= u", "var x[2] upper u"],
    ["var x >= lo", "var x lower lo"],
    ["var x == 3", "var x lower 3 upper 3"],
  ]);
});

describe("objectives", () => {
  reads([
    ["Minimize: x\nSubject To:\n x >= 1", "minimize x | st | x >= 1"],
    ["maximise x, such that x <= 1,", "maximize x | st | x <= 1"],
    ["min x s.t x >= 1; var x", "minimize x | st | x >= 1 | var x"],
    ["min x,\ns.t. x >= 1\ns.t. x <= 2", "minimize x | st | x >= 1 | st | x <= 2"],
    ["min (x-1)^2 + y st y >= 0", "minimize {{({x - 1})^2} + y} | st | y >= 0"],
    ["min(x-1)^2", "minimize {({x - 1})^2}"],
    ["max c'x", "maximize {c'·x}"],
    ["max: 3x; max: x <= 1", "maximize {3·x} | max: x <= 1"],
    ["min max(x, y)", "minimize max(x, y)"],
    ["min -x\nx <= 1", "minimize {-x} | x <= 1"],
    ["min\n  ||x||", "minimize norm2<x>"],
    ["max(x) <= 3", "max(x) <= 3"],
    ["max (x)\n <= 3", "max(x) <= 3"],
    ["max(x), min(y) <= 3", "max(x), min(y) <= 3"],
    ["max - x >= 0; min <= x", "{max - x} >= 0 | min <= x"],
    ["min x\nmax(x, y) <= 3", "minimize x | max(x, y) <= 3"],
  ]);
});

describe("constraints", () => {
  reads([
    ["a <= 1, x, y >= 0", "a <= 1 | x, y >= 0"],
    ["0 ≤ x ⩽ 1, y ⩾ 0, z = 1", "0 <= x <= 1 | y >= 0 | z == 1"],
    ["x<=1,2y<=3", "x <= 1 | {2·y} <= 3"],
    ["0 <= x; y <= 1", "0 <= x | y <= 1"],
    ["a: x <= 1, var: y <= 2", "a: x <= 1 | var: y <= 2"],
    [
      "X[i, j] >= 0 for i in 1..n, j in 1..n if i < j, y >= 0",
      "X[i, j] >= 0 for i in 1..n, j in 1..n if i < j | y >= 0",
    ],
    ["x[i] >= 0, for i in n, y, z >= 0", "x[i] >= 0 for i in n | y, z >= 0"],
    ["s t <= subject + to", "{s·t} <= {subject + to}"],
  ]);
});

describe("line ends", () => {
  reads([
    ["x <= 1\r\ny <= 2\rz <= 3", "x <= 1 | y <= 2 | z <= 3"],
    ["sum(x\n  y) <= 1", "sum({x·y}) <= 1"],
    ["x +\n y <=\n 1", "{x + y} <= 1"],
    ["x\n - y\n <= 1", "{x - y} <= 1"],
    ["0 <= x\n <= 1", "0 <= x <= 1"],
    ["cap:\n\n x <= 1", "cap: x <= 1"],
    [
      "x[i] >= 0\n for i in n,\n j in n\n if i < j\n and j < 3 or\n i > 2\ny >= 0",
      "x[i] >= 0 for i in n, j in n if {{i < j and j < 3} or i > 2} | y >= 0",
    ],
    ["minimize x\n + y # more\n - z\nst x >= 0", "minimize {x + y - z} | st | x >= 0"],
    ["minimize x\nvar x", "minimize x | var x"],
    ['minimize x\ndata "a.json"', 'minimize x | data "a.json"'],
    ["minimize x\n(x - 1)^2 <= 1", "minimize x | {({x - 1})^2} <= 1"],
    ["minimize x\nx + y\n >= 1", "minimize x | {x + y} >= 1"],
    ["minimize x\nx,\ny >= 1", "minimize x | x, y >= 1"],
    ["minimize x\ncap:\nx >= 1", "minimize x | cap: x >= 1"],
    ["x <= 1\n + y", "x <= {1 + y}"],
    ["x <= b\n-x <= 1\n- y <= 2 b", "x <= b | {-x} <= 1 | {-y} <= {2·b}"],
    ["let r = a\n - b\n-1 <= r <= 1", "let r = {a - b} | {-1} <= r <= 1"],
    ["param a = b\n[1 2]x <= a", "param a = b | {grid<1, 2>·x} <= a"],
    ["x >= 0\nminimize x", "x >= 0 | minimize x"],
  ]);
});

describe("a text with two readings is read one way, with a warning", () => {
  test.each([
    ["0 <= x, y <= 1", "0 <= x | y <= 1", "0 <= x <= 1, 0 <= y <= 1"],
    ["minimize x'Q\n x\nst x >= 0", "minimize {x'·Q·x} | st | x >= 0", '"+"'],
    ["0 <= x\n - y <= 3", "0 <= x | {-y} <= 3", "move the sign"],
    ["x >= 0 y >= 0", "x >= {0·y} >= 0", "comma"],
  ])("%j", (text, tree, hint) => {
    const diagnostics = [{ code: "two-readings", severity: "warning", hint: expect.stringContaining(hint) }];
    expect(read(text)).toMatchObject({ tree, diagnostics });
  });
});

describe("interactive text", () => {
  reads(
    [
      ["2x + 1", "show {{2·x} + 1}"],
      ["max(x, y) - 1", "show {max(x, y) - 1}"],
      ["max (x - 1)", "maximize ({x - 1})"],
      ["max(x) st x <= 1", "maximize (x) | st | x <= 1"],
      ["data", "show data"],
      ["x = 3", "x == 3"],
    ],
    true,
  );

  test.each([
    "sum(x",
    "[1 2;",
    "[1 2\n3 4",
    "||x",
    "x +",
    "x <= # why",
    "x <= 1,",
    "min x st",
    "subject to:",
    "cap:",
    "minimize",
    "x >= 0 for i in",
  ])("%j is incomplete", (text) => expect(isIncomplete(text)).toBe(true));

  test.each(["", "# (", "x'", "||x||_1", "x <= 1;", "x)", "(x]", '"(', "sum(x\nvar y", "min x"])(
    "%j is not incomplete",
    (text) => expect(isIncomplete(text)).toBe(false),
  );
});
