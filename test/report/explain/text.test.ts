import { describe, expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { example, EXAMPLES, EXPORTABLE } from "../../example-models.js";

/** Runs of white space become one space, so that no test depends on alignment or on where a line breaks. */
const flat = (text: string) => text.replace(/\s+/g, " ");
const explained = (source: string, data = {}, options = {}) => flat(compile(source, options).explain(data).text);

describe("the textbook reduction", () => {
  // Q = Ω'Ω with Ω = [2 1 0; 0 1 1; 0 0 2], so Ω⁻¹ = [1/2 −1/2 1/4; 0 1 −1/2; 0 0 1/2].
  const text = flat(example("quadratic-cap").explain({}, { reduction: "textbook" }).text);

  test("shows each step, in order, with the numbers worked by hand", () => {
    const steps = [
      "Q = [ 4 2 0 ] [ 2 2 1 ] [ 0 1 5 ] q = (1, 0, -2) b₃ = 22",
      "Ω = [ 2 1 0 ] [ 0 1 1 ] [ 0 0 2 ]",
      "z₁ = b₃ − q'x = 22 - x[1] + 2 x[3] z₂ = 0.5",
      "c̃ = (1, 2, -0.5)",
      "Ã₁ = [ 0.5 0.5 0.25 ] b₁ = (2)",
      "Ã₂ = [ 0 1 -0.5 ] [ 0.5 -0.5 -0.25 ] b₂ = (1, 3)",
      "q̃ = (0.5, -0.5, -0.75)",
      "T₁ = [ 0.7071 0.7071 ] [ 0.7071 -0.7071 ]",
      "s₃ = 15.91 - 0.3536 x̃[1] + 0.3536 x̃[2] + 0.5303 x̃[3]",
      "system (9)",
      "4 0.3536 -0.3536 -0.5303 | 15.91 second-order cap 5 0.3536 -0.3536 -0.5303 | 15.2 | 6 -1 0 0 | 0",
      "c -1 -2 0.5",
    ];
    for (const step of steps) expect(text).toContain(step);
    const places = steps.map((step) => text.indexOf(step));
    expect(places).toEqual(places.toSorted((a, b) => a - b));
  });

  test("leaves out the blocks that a model lacks, and summarises large ones", () => {
    const large = flat(compile("var x[30]; minimize sum(x) st x'x <= 4").explain({}, { reduction: "textbook" }).text);
    expect(large).toContain("Ω is 30×30, with 30 nonzeros of size 1");
    expect(large).toContain("minimize c̃'x̃ subject to q̃'x̃");
  });
});

describe("how the text was read", () => {
  test("names the inferred variable, the shapes and the products", () => {
    const text = explained("maximize c'x st x'Qx <= b", {
      c: [3, 4],
      Q: [
        [1, 0],
        [0, 1],
      ],
      b: 2.123456789,
    });
    for (const part of ["x a vector of 2", "Q a 2×2 matrix", "b 2.123456789", "Qx read as Q * x", "x has no data"])
      expect(text).toContain(part);
  });

  test("gives dimensions and labels", () => {
    const text = flat(example("portfolio").explain().text);
    expect(text).toContain("w a vector of 6: Bonds, Gold");
    expect(text).toContain("dimensions assets 6");
  });

  test("lets no control character of a label or a name through", () => {
    const { text } = compile("param c[n]; var x[n] >= 0; minimize c'x").explain({
      c: { "\u001b[2Ja\nb": 1, "\u202ec": 2 },
    });
    expect(text).toContain("[2Ja b");
    expect(text).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  });
});

describe("what a constraint became", () => {
  test.each([
    [
      "a ball, with its square completed",
      "x^2 + 2x + y^2 <= 3",
      ["the ball", "rank 2", "h = (1, 0)", "r = 2,", "z₁ = z₂ = r/√2 = 1.414", "cone of size 3"],
    ],
    [
      "a paraboloid",
      "4x^2 <= y + 1",
      ["the rotated cone", "rank 1", "Ω = [ 2 ]", "z₁ = 1 + y z₂ = 0.5", "T = [ 0.7071 0.7071 ] [ 0.7071 -0.7071 ]"],
    ],
    ["a singular Q", "x^2 - 2xy + y^2 <= 1", ["rank 1, and x holds 2 variables", "Ω = [ 1 -1 ]"]],
    [
      "a written factor with dependent rows",
      "sum_squares([x + y, 2x + 2y, x + y]) <= 1",
      ["rank 1, and x holds 2 variables"],
    ],
    ["a norm", "norm([x, y - 1]) <= 2x + 3", ["a bound on a norm", "h = (0, -1)", "t = 3 + 2 x"]],
    ["one sheet", "sign: y >= 0, x^2 <= y^2", ["an indefinite quadratic", "follow from sign", "t = y"]],
    [
      "other functions",
      "exp(x) + abs(y) <= 3",
      ["1 convex inequality", "stand in for exp and abs", "one exponential cone"],
    ],
    ["what always holds", "x^2 >= 0", ["holds at every point"]],
    ["what presolve removes", "x + y <= 1, x + y <= 2", ["#2: x + y <= 2 1 linear inequality. → 1 row removed"]],
  ])("%s", (_, constraints, parts) => {
    const text = explained(`var x, y; maximize x + y st ${constraints}`);
    for (const part of parts) expect(text).toContain(part);
  });

  test("a quadratic objective goes to P", () => {
    expect(explained("var x; minimize 9x^2 + x st x >= 1")).toContain(
      "goes to the matrix P. Q = Ω'Ω has rank 1, and x holds 1 variable. x Ω = [ 3 ]",
    );
  });

  test("a dense ellipsoid changes the variables", () => {
    const text = explained(
      "param Q = eye(40) + ones(40, 40); var x[40]; maximize x[1] st ball: x'Qx <= 1, x[2] + x[3] >= 0",
    );
    expect(text).toContain("Ω is 40×40, with 820 nonzeros");
    expect(text).toContain("x̃ = Ωx + h, from ball, replaces 40 variables");
    expect(text).toContain("Only 2 directions");
  });
});

describe("the SCS matrices", () => {
  test("are those that toScs gives", () => {
    const model = example("two-variables");
    const { data } = model.toScs();
    const rows = [...model.explain().text.matchAll(/^ +(\d+) +(\S+) +(\S+) +\| +(\S+)/gm)].map((row) =>
      row.slice(2).map(Number),
    );
    const expected = data.b.map((b) => [0, 0, b]);
    for (const j of [0, 1]) for (let p = data.A_p[j]; p < data.A_p[j + 1]; p++) expected[data.A_i[p]][j] = data.A_x[p];
    expect(rows).toEqual(expected.map((row) => row.map((entry) => expect.closeTo(entry, 2))));
  });

  test.each(EXAMPLES)("have each row under exactly one part of %s", (name) => {
    const model = example(name);
    const { text } = model.explain();
    const count = Number(/A has\s+([\d,]+)\s+rows?/.exec(text)[1].replaceAll(",", ""));
    if (EXPORTABLE.includes(name)) expect(model.toScs({}, { relax: true }).data.m).toBe(count);
    const rows = [...text.matchAll(/→ SCS rows? ([^:]+):/g)]
      .flatMap(([, list]) => list.split(/, | and /))
      .flatMap((range) => {
        const [first, last = first] = range.split("–").map(Number);
        return Array.from({ length: last - first + 1 }, (_, k) => first + k);
      });
    expect(rows.toSorted((a, b) => a - b)).toEqual(Array.from({ length: count }, (_, k) => k + 1));
  });
});

describe("large models", () => {
  test("the first row of an indexed constraint stands for the rest", () => {
    const text = explained("var x[5000], y[5000]; maximize sum(x) st disc: x[i]^2 + y[i]^2 <= 1 for i in 1..5000");
    expect(text).toContain("5,000 inequalities of one kind. The first, disc[1]");
    expect(text).toContain("rows 1–15,000: 5,000 second-order cones of size 3");
    expect(text.length).toBeLessThan(2000);
  });

  test("a file shows a few constraints of each kind, however late they come", () => {
    const rows = Array.from({ length: 2000 }, (_, i) => ` c${i}: x${i} + 2 x${i + 1} = 1`);
    const text = explained(
      ["Minimize", " obj: x0", "Subject To", ...rows, " last: [ x0 ^ 2 ] <= 4", "End"].join("\n"),
      {},
      { format: "lp" },
    );
    for (const part of ["2,001 scalar variables", "last It is a convex quadratic", "linear equalities: 1,997"])
      expect(text).toContain(part);
    expect(text.length).toBeLessThan(3000);
  });
});
