import { describe, expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { expectClose, expectRefusal, faultsOf, rounded, solved, valueOf } from "../helpers.js";

const variablesOf = (source: string, data = {}) =>
  compile(source)
    .inspect(data)
    .variables.map(({ name }) => name);

describe("a known name is itself", () => {
  test("even where it would split", () => expect(valueOf("ab", { a: 2, b: 3, ab: 7 })).toBe(7));
  test("function names are not reserved", () => expect(valueOf("sum + max(sum, 1)", { sum: 4 })).toBe(8));
  test("pi and inf yield to data", () =>
    expect([valueOf("pi"), valueOf("pi + inf", { pi: 3, inf: 1 })]).toEqual([Math.PI, 4]));
  test("an index hides data of the same name", () => expect(valueOf("sum(i for i in 1..3) + i", { i: 10 })).toBe(16));
  test("there is no built-in e", () => expectRefusal("var x\nminimize e^x", "unknown-name", "e", ["exp("]));

  test("__proto__ and constructor are ordinary names", async () => {
    const source =
      "var __proto__\nlet toString = 2 __proto__\nminimize toString st hasOwnProperty: __proto__ >= constructor";
    const { variables, expressions, constraints } = await solved(source, { constructor: 3 });
    expect(JSON.stringify(rounded([variables, expressions, constraints]))).toBe(
      '[{"__proto__":3},{"toString":6},{"hasOwnProperty":{"dual":2,"slack":0}}]',
    );
    expect(valueOf("__proto__ + 1", JSON.parse('{"__proto__": 4}'))).toBe(5);
    expectRefusal("var x\nminimize constructor(x)", "unknown-name", "constructor");
    expectRefusal("var x\nminimize x st x >= valueOf", "unknown-name", "valueOf");
  });
});

describe("an unknown name reads as its pieces with spaces between them", () => {
  test.each<[string, unknown]>([
    ["xy^2", 18],
    ["2^xy", 12],
    ["2^-xy", 0.75],
    ["6/xy", 9],
    ["A1v", [5, 11]],
    [
      "A1v[2]",
      [
        [2, 4],
        [6, 8],
      ],
    ],
    ["v'A1v", 27],
    ["xv'v", 10],
    ["A1(v - 1)", [2, 4]],
    ["xsum(v)", 6],
    ["sum(iv[i] for i in 1..2)", 5],
  ])("%s", (text, value) =>
    expect(
      valueOf(text, {
        x: 2,
        y: 3,
        A1: [
          [1, 2],
          [3, 4],
        ],
        v: [1, 2],
      }),
    ).toEqual(value),
  );

  test("two ways are both shown", () => {
    expectRefusal("var x\nminimize abx", "ambiguous-name", "abx", ["ab * x", "a * b * x"], { a: 1, b: 2, ab: 3 });
  });

  test("a function of other tools that happens to split earns a warning", () => {
    expect(faultsOf("var x >= 1\nminimize ln(x)", { l: 1, n: 2 })).toMatchObject([
      { code: "ambiguous-name", severity: "warning", at: "ln" },
    ]);
  });
});

describe("without a var line, the objective gives the variables", () => {
  test.each<[string, string[]]>([
    ["minimize x1^2 + y_2^2 + β^2", ["x1", "y_2", "β"]],
    ["minimize ||Ax - b||", ["x"]],
    ["minimize x^2 - 2xy + y^2", ["x", "y"]],
    ["let r = Ax - b\nminimize r'r", ["x"]],
    ["minimize sum((z - b[i])^2 for i in 1..2)", ["z"]],
  ])("%s", (source, names) =>
    expect(
      variablesOf(source, {
        A: [
          [1, 2],
          [3, 4],
        ],
        b: [1, 2],
      }),
    ).toEqual(names),
  );

  test("several earn a warning only beside data", () => {
    expect(faultsOf("minimize x^2 + y^2")).toEqual([]);
    expect(faultsOf("minimize x^2 + y^2 + b", { b: 1 })).toMatchObject([
      { code: "inferred-variables", says: expect.stringContaining("x, y") },
    ]);
  });

  test("forgotten data never becomes a variable", () => {
    expectRefusal("maximize c'x st x'x <= b", "unknown-name", "b", [], { c: [1, 2] });
    expectRefusal("maximize mu'w st w'w <= 1", "unknown-name", "mu");
    expectRefusal("minimize sum(x[i] for i in 1..n)", "unknown-name", "n");
    expectRefusal("var x\nminimize x + y", "unknown-name", "y");
  });

  test("a subscript that is an index is not a new variable", () => {
    expectRefusal("minimize sum(x_i^2 for i in 1..3)", "unknown-name", "x_i", ["x[i]"]);
    expectRefusal("var X[2, 2]\nminimize sum(X_ij for i in 1..2, j in 1..2)", "unknown-name", "X_ij", ["X[i, j]"]);
    expectRefusal("var x[2]\nminimize x_1", "unknown-name", "x_1", ["x[1]"]);
  });
});

describe("other unknown names", () => {
  test.each([
    ["var w\nminimize w st w >= rsik", "rsik", "risk"],
    ["var w\nminimize sum_square(w)", "sum_square", "sum_squares"],
    ["var w\nminimize square(w)", "square", "v^2"],
    ["var w[2]\nst w[i] >= 0", "i", "for i in"],
    ["var w\nminimize I w", "I", "eye(n)"],
    ["minimize tan(w)", "tan", "no tan"],
    ["var w\nminimize Qw", "Qw", "data for Q"],
    ["var w\nminimize norm w", "norm", "norm(v)"],
  ])("%s", (source, at, hint) => expectRefusal(source, "unknown-name", at, [hint], { risk: 1 }));
});

describe("definitions", () => {
  test("may stand in any order", async () => {
    expectClose((await solved("minimize r^2 + b\nlet r = x - b\nparam b = 2a\nparam a = 3\nvar x")).variables.x, 6);
  });
  test("may not repeat or go round", () => {
    expectRefusal("var x\nparam x = 1\nminimize x", "duplicate-name", "x");
    expectRefusal("var x\nlet a = b + x\nlet b = a\nminimize a", "circular-definition", "b");
    expectRefusal("var x\nminimize x st c: x >= 1, c: x >= 2", "duplicate-name", "c");
    expectRefusal("var x\nminimize x^2\nmaximize x", "duplicate-name", "maximize x");
  });
  test.each(["var x\nminimize x^2", "var y\nlet x = y\nminimize x^2"])(
    "data that %j hides earns a warning",
    (source) => {
      expect(faultsOf(source, { x: 1 })).toMatchObject([{ code: "overridden-data", severity: "warning" }]);
    },
  );
});
