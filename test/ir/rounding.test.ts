import { describe, expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { expectClose, seeded, solved, valueOf } from "../helpers.js";

/** The objective's slope along a scalar x, as the model holds it. */
function slopeOf(expression: string, head = "", data = {}) {
  const { evaluate } = compile(`${head}\nvar x\nminimize ${expression}`).inspect(data);
  return evaluate({ x: 1 }).objective;
}

/** Decimals with some digits, around a level, and their total as it would be typed. */
function decimals(random: () => number, count: number) {
  const [digits, level] = [1 + Math.floor(3 * random()), 10 ** Math.floor(5 * random())];
  const whole = Array.from({ length: count }, () => level + Math.floor(200 * random()) - 100);
  const typed = (units: number) => Number(`${units}e-${digits}`);
  return { whole, typed, parts: whole.map(typed), total: typed(whole.reduce((a, b) => a + b)) };
}

describe("what rounding leaves of a cancelled sum is 0", () => {
  test.each([
    "0.7 + 0.2 + 0.1 - 1",
    "(100.3 - 100.1) - 0.2",
    "3 (1000.1 - 1000)/7 - 0.3/7",
    "(100.3 - 100.1)^2 - 0.04",
    "sum([0.001 for i in 1..20000]) - 20",
    "sum(0.001 for i in 1..20000) - 20",
    "cumsum([0.001 for i in 1..20000])[20000] - 20",
    "ones(20000)'[0.001 for i in 1..20000] - 20",
    "trace(0.1 eye(3)) - 0.3",
  ])("%s", (text) => expect(valueOf(text)).toBe(0));

  test("in decimal data, by any route", () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = seeded(seed);
      const { parts: p, total: s, whole, typed } = decimals(random, 2 + Math.floor(30 * random()));
      const data = { p, s, n: p.length, gap: typed(whole[0] - whole[1]) };
      for (const [expression, head] of [
        ["sum(p x) - s x"],
        ["(1'p - s) x"],
        ["n mean(p x) - s x"],
        ["sum(p - mean(p)) x"],
        ["sum(p x - mean(p x))"],
        ["sum((p[i] - mean(p)) x for i in 1..n)"],
        ["d x - gap x", "param d = p[1] - p[2]"],
        ["1.07 m - 1.07 gap x", "let m = p[1] x - p[2] x"],
        ["sum(ones(2, n) (p x)) - 2s x"],
        ["([1 -1] [p[1], p[2]] - gap) x"],
      ])
        expect(Math.abs(slopeOf(expression, head, data)), `${expression}, seed ${seed}`).toBe(0);
    }
  });

  test("in a large product of matrices", () => {
    const head = "param H = eye(70) - 2 ones(70, 70)/70\nparam P = H H";
    expect(slopeOf("sum(abs(P - diag(diag(P)))) x", head)).toBe(0);
  });

  test("across a comparison", async () => {
    for (let seed = 0; seed < 15; seed++) {
      const { parts: w, total: s } = decimals(seeded(seed), 5);
      const model = "var d[5]\nminimize sum_squares(d - [1, -1, 0, 0, 0]) st sum(w + d) == s, sum(d) == 0";
      expectClose((await solved(model, { w, s })).variables.d, [1, -1, 0, 0, 0]);
    }
    expectClose((await solved("var x\nmaximize x st 0.1 + 0.2 <= x <= 0.3")).objective, 0.3);
    expect(valueOf("sum(1 for i in 1..9 if 0.1i <= 0.3)")).toBe(3);
  });

  test("when quadratics are multiplied out", async () => {
    for (let seed = 0; seed < 15; seed++) {
      const { parts, whole, typed } = decimals(seeded(seed), 2);
      const data = { a: parts[0], b: parts[1], g: typed(whole[0] - whole[1]) };
      const model = "var x, y\nminimize y^2 + (x - 1)^2 st (a x - b x + y)^2 - g^2 x^2 - 2g x y - y^2 + y == 2";
      expectClose((await solved(model, data)).objective, 4);
    }
  });
});

describe("what is small but meant is kept", () => {
  test.each([
    ["1700000001 - 1700000000", 1],
    ["1700000000000001 - 1700000000000000", 1],
    ["1700000000.002 - 1700000000.001", 0.001],
    ["1700000000 + 0.000001 - 1700000000", 1e-6],
    ["(1 + 1e-10) - 1", 1e-10],
    ["(0.3 - 0.1 - 0.2) + 1e-30", 1e-30],
    ["sum(diff(1700000000 + 0.001 [i for i in 1..500]))", 0.499],
  ])("%s", (text, value) => {
    expectClose(valueOf(text), value, 1e-3);
    expectClose(slopeOf(`(${text}) x`), value, 1e-3);
  });

  test("down a recurrence whose sizes double at each step", () => {
    const steps = Array.from({ length: 150 }, (_, k) => `let v${k + 2} = 1.9 v${k + 1} - v${k}`);
    let [before, value] = [1, 0.95];
    for (let k = 0; k < 150; k++) [before, value] = [value, 1.9 * value - before];
    expectClose(slopeOf("v151", ["let v0 = x", "let v1 = 0.95x", ...steps].join("\n")), value, 1e-9);
  });
});

test.each([1e-10, 1e-14])("a ridge of %s beside a singular form is kept", async (ridge) => {
  const { objective } = await solved("var x[2]\nminimize x'Qx + ridge x'x + x[1]", {
    Q: [
      [1, 1],
      [1, 1],
    ],
    ridge,
  });
  expectClose(objective, -1 / (8 * ridge));
});
