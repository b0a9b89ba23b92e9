import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { expectClose, expectRefusal, solved } from "../helpers.js";

const model = (rest: string) => `var x, y, v[2]\n${rest}`;

describe("functions compose, with signs", () => {
  test.each<[string, number]>([
    ["minimize max(v'v, norm(v)) + x^2 - 2xy + y^2 st v == [3, 4], x - y == 2", 29],
    ["minimize pos(x)^2 st x >= 3", 9],
    ["minimize (abs(x) + 1)^2 st x <= -2", 9],
    ["minimize (-abs(x))^2 st x <= -2", 4],
    ["minimize min(x, 0)^4 st x <= -2", 16],
    ["minimize (abs(x) + y)^2 st x <= -2, y >= 1", 9],
    ["minimize max(x, y)^2 st x >= 1, y == 2", 4],
    ["minimize norm([exp(x), y]) st x >= log(3), y >= 4", 5],
    ["minimize pos(v)'pos(v) st v >= [3, -4]", 9],
    ["minimize abs(v)'[2 1; 1 2]abs(v) st v == [1, -1]", 6],
    ["minimize abs(x^2 - 2x + 2) st x >= 3", 5],
    ["minimize (x^2 + 2xy + y^2)^1.5 st x + y >= 2", 8],
    ["minimize norm(v)^3 st v == [3, 4]", 125],
    ["minimize exp(x^2) st x >= 1", Math.E],
    ["minimize 2^x st x >= 3", 8],
    ["minimize 0.5^x st x <= 3", 0.125],
    ["maximize log(1 - x^2) st x >= 0.6", Math.log(0.64)],
    ["maximize sqrt(min(x, y)) st x + y <= 8", 2],
    ["minimize inv_pos(sqrt(x)) st x <= 4", 0.5],
    ["minimize x^3 - 3x st x >= 0", -2],
    ["minimize x + 4/x st x >= 0", 4],
    ["minimize 1/x + 1/(1 - x) st 0 <= x <= 1", 4],
    ["minimize 1/(x - y) + x - y st x >= y", 2],
    ["minimize sum(1 ./ (1 - v)) st v >= 0, sum(v) == 1", 4],
    ["minimize (v'v + 11)/x + x st v == [3, 4], x >= 0", 12],
    ["minimize v'[2 1; 1 2]v/x + 2x st v == [1, -1], x >= 0", 4],
    ["minimize (y^2 - 2y + 5)/x + x st x >= 0", 4],
    ["minimize norm(v) norm(v) + dot(pos(v), pos(v)) st v == [3, -4]", 34],
    ["minimize x^-2 + 2x st x >= 0", 3],
    ["maximize -1/x - x st x >= 0", -2],
    ["let a = abs(x - 1)\nminimize a^2 + a st a <= 5, x >= 3", 6],
  ])("%s", async (source, objective) => expectClose((await solved(model(source))).objective, objective));
});

test("a let that is only reported need not be convex", async () => {
  const { expressions } = await solved(
    model(
      "let ratio = sum(v)/norm(v)\nlet power = x^y\nlet cube = x y x\nminimize x + y st v == [3, 4], x >= 2, y >= 3",
    ),
  );
  expectClose([expressions.ratio, expressions.power, expressions.cube], [1.4, 8, 12]);
});

describe("a function keeps its argument in its domain", () => {
  test.each<[string, number]>([
    ["minimize x st sqrt(x) >= -1", 0],
    ["minimize x + x^1.5", 0],
    ["minimize x st geo_mean([x]) >= -1", 0],
    ["minimize x st entropy(x) >= -1", 0],
  ])("%s", async (source, objective) => expectClose((await solved(model(source))).objective, objective));

  test.each(["inv_pos(x)", "-log(x)", "quad_over_lin(y, x)", "-harmonic_mean([x, y])"])(
    "%s at x ≤ −1 is infeasible",
    async (objective) => {
      expect((await solve(model(`minimize ${objective} st x <= -1`))).status).toBe("infeasible");
    },
  );
});

describe("an error points at the innermost expression that breaks a rule", () => {
  test.each<[string, string, string, string[]]>([
    ["maximize y + abs(x)", "not-convex", "abs(x)", ["concave"]],
    ["minimize y + log(x)", "not-convex", "log(x)", ["convex"]],
    ["minimize y + sqrt(x)", "not-convex", "sqrt(x)", []],
    ["maximize v'v", "not-convex", "v'v", []],
    ["maximize y + xy", "not-convex", "xy", ["geo_mean"]],
    ["maximize sqrt(xy)", "not-convex", "sqrt(xy)", ["geo_mean"]],
    ["minimize y st cap: y + norm(v) >= 1", "not-convex", "norm(v)", ["cap"]],
    ["minimize y st 1 <= v'v <= 4", "not-convex", "v'v", []],
    ["minimize y + exp(1 + max(log(x), y))", "not-convex", "max(log(x), y)", ["log(x)"]],
    ["minimize y + abs(x^2 - 1)", "not-convex", "abs(x^2 - 1)", ["sign"]],
    ["minimize y + (abs(x) - 1)^2", "not-convex", "(abs(x) - 1)^2", []],
    ["minimize y + max(x, y)^2", "not-convex", "max(x, y)^2", []],
    ["minimize y + abs(v)'[2 -1; -1 2]abs(v)", "not-convex", "abs(v)'[2 -1; -1 2]abs(v)", []],
    ["minimize y - abs(v)'[-2 1; 1 -2]abs(v)", "not-convex", "abs(v)'[-2 1; 1 -2]abs(v)", []],
    ["maximize y + x log(x)", "not-convex", "x log(x)", ["are convex"]],
    ["minimize y + x x x", "not-convex", "x x x", ["^"]],
    ["minimize y + x/y", "not-convex", "x/y", ["multiply"]],
    ["minimize y + x^y", "not-convex", "x^y", []],
    ["maximize y + log(1 + exp(x))", "not-convex", "log(1 + exp(x))", ["minimized"]],
    ["minimize y + log(sum(exp(v)) - 1)", "not-convex", "log(sum(exp(v)) - 1)", ["negative"]],
    ["minimize y + x^3", "needs-sign", "x^3", ["x >= 0"]],
    ["minimize y + 1/(x - 2) st x >= 0", "needs-sign", "1/(x - 2)", ["x >= 2"]],
    ["minimize y + 1/x st x <= -1", "needs-sign", "1/x", ["concave"]],
    ["minimize y + (v'v - 1)/x st x >= 0", "not-convex", "(v'v - 1)/x", []],
    ["minimize y + abs(x) abs(y)", "not-convex", "abs(x) abs(y)", []],
    ["minimize y st x^3 <= x", "needs-sign", "x^3", []],
    ["minimize y + (x^2 - 1)^1.5", "needs-sign", "(x^2 - 1)^1.5", ["pos"]],
    ["minimize y st abs(x) == 1", "nonlinear-equality", "abs(x) == 1", ["<="]],
  ])("%s", (source, code, at, words) => expectRefusal(model(source), code, at, words));
});
