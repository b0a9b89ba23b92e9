import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { expectClose, solved } from "../helpers.js";

describe("a function keeps its domain under a weight of 0", () => {
  test.each([
    "0 log(x)",
    "a[1] sqrt(x)",
    "a'log([x, 1])",
    "sum(a .* log([x, 1]))",
    "dot(a, [entropy(x), 0])",
    "sum(a[i] x^1.5 for i in 1..1)",
    "0 exp(-sqrt(x))",
    "0 log(min(x, 3))",
    "u - u",
    "v",
  ])("%s", async (term) => {
    const lets = "let u = log(x)\nlet v = 0 u";
    const result = await solved(`param a = [0, 1]\nvar x\n${lets}\nminimize x + ${term} st low: x >= -1`);
    expectClose(result.objective, 0);
    expect(Object.keys(result.constraints)).toEqual(["low"]);
  });

  test("in a constraint too, and a conflict names it", async () => {
    const result = await solve("var x, y\nminimize y st y >= 0 log(x), cap: x <= -1");
    expect(result.conflict).toEqual(["cap", "domain of log(x)"]);
  });

  test("but not where it is only reported, or left out by an index", async () => {
    const model = "var x[2]\nlet u = 0 log(x[2])\nminimize sum(x) - log(x)[1] st x >= -1";
    expectClose((await solved(model)).variables.x, [1, -1], 1e-4);
  });
});

describe("the sign of a dual follows the text", () => {
  test.each([
    ["a x <= y + 1", -1],
    ["ax <= y + 1", -1],
    ["u <= y + 1", -1],
    ["a - 1 <= y", 1],
    ["size(x) - 2 <= y", 1],
  ])("%s", async (text, dual) => {
    for (const a of [0, 1e-3]) {
      const result = await solved(`var x, y\nlet u = a x\nminimize y + x^2 st c: ${text}`, { a });
      expectClose(result.constraints.c.dual, dual);
    }
  });

  test.each([0, 1e-3])("in a matrix inequality, with the weight %s", async (a) => {
    const model = "var x\nvar Y[2, 2] symmetric\nminimize trace(Y) + x^2 st c: a x eye(2) << Y + eye(2)";
    expectClose((await solved(model, { a })).constraints.c.dual, [-1, 0, 0, -1], 1e-4);
  });
});
