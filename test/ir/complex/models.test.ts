import * as math from "mathjs";
import { describe, expect, test } from "vitest";
import { compile, solve } from "../../../src/index.js";
import { expectClose, expectRefusal, faultsOf, rounded, seeded, solved } from "../../helpers.js";

// The same data for a model and for mathjs. The least power at unit gain is 1/GAIN, at inv(R) a / GAIN.
const DATA = "param R = [2, 1 + 1im; 1 - 1im, 3]\nparam a = [1, 1im]\n";
const R = [
  [2, math.complex(1, 1)],
  [math.complex(1, -1), 3],
];
const a = [1, math.complex(0, 1)];
const pull = math.multiply(math.inv(R), a);
const GAIN = math.re(math.dot(a, pull));
const parts = (value) => [value.re, value.im].flat(2);

describe("the least w'Rw with a'w = 1", () => {
  test.each([
    "w'R w",
    "real(w'R w)",
    "w^H R w",
    "w^HRw",
    "quad_form(w, R)",
    "dot(w, R w)",
    "(w'R w + conj(w'R w))/2",
    "sum(conj(w[j]) R[j, k] w[k] for j in 1..2, k in 1..2)",
    "|w[1] + (1 + im) w[2]|^2 + sum_squares(w)",
    "w'[1; 1 - im] [1; 1 - im]'w + w'w",
  ])("as %s", async (power) => {
    const result = await solved(`${DATA}var w[2] complex\nminimize ${power} st gain: a'w == 1`);
    const best = math.divide(pull, GAIN);
    expectClose(result.objective, 1 / GAIN);
    expectClose(parts(result.variables.w), [...math.re(best), ...math.im(best)]);
    expect(result.diagnostics).toEqual([]);
  });

  test("has for its dual the rates as each part of the constant rises", async () => {
    // The optimum is |g|²/GAIN.
    const { constraints } = await solved(`${DATA}var w[2] complex\nminimize w'R w st gain: a'w == 3 - 4im`);
    expectClose(parts(constraints.gain.dual), [6 / GAIN, -8 / GAIN]);
    expect(constraints.gain.slack).toBe(0);
  });
});

test.each(["auto", "textbook"])("a Hermitian form in a constraint takes the %s reduction", async (reduction) => {
  const source = `${DATA}var w[2] complex\nmaximize real(a'w) st cap: w'R w <= 4`;
  expectClose((await solved(source, {}, { reduction })).objective, 2 * Math.sqrt(GAIN));
  expect(compile(source).toScs({}, { reduction }).cone.q).toHaveLength(1);
});

test.each([1, 2, 3, 4, 5, 6])(
  "the best gain under a random Hermitian cap is found in any units, with seed %i",
  async (seed) => {
    const random = seeded(seed);
    const units = Array.from({ length: 4 }, () => 10 ** (8 * random() - 4));
    const row = () => units.map((unit) => math.complex(unit * (random() - 0.5), unit * (random() - 0.5)));
    const [F, mix] = [Array.from({ length: 6 }, row), row()];
    // With c = F'u and u = F·best, the optimum of real(c'w) over ‖Fw‖ ≤ ‖u‖ is at w = best.
    const best = mix.map((entry, k) => math.divide(entry, units[k] ** 2));
    const u = math.multiply(F, best);
    for (const form of ["w'F'F w", "w'(F'F) w", "||F w||^2"]) {
      const { objective, variables } = await solved(`var w[4] complex\nmaximize real(u'F w) st ${form} <= u'u`, {
        F,
        u,
      });
      expectClose(objective, math.norm(u) ** 2);
      const inUnits = (list) => list.map((entry, k) => entry * units[k % 4]);
      expectClose(inUnits(parts(variables.w)), inUnits([...math.re(best), ...math.im(best)]), 1e-5);
    }
  },
);

test("real variables in a Hermitian form see only its real part, which alone need be semidefinite", async () => {
  const { objective } = await solved("var x[2]\nminimize x'[1, 5im; -5im, 1] x st sum(x) == 2");
  expectClose(objective, 2);
});

test("a complex equality binds both parts of real variables, under a for clause too", async () => {
  const result = await solved("var x[2], y[2]\nminimize 0 st both: x[k] + im * y[k] == k (1 + 2im) for k in 1..2");
  expect(rounded(result.variables)).toEqual({ x: [1, 2], y: [2, 4] });
  expect(result.constraints.both).toMatchObject({ slack: [0, 0], indices: [[1], [2]] });
});

test("a declaration fixes both parts", async () => {
  expect(rounded((await solved("var z == 1 + 2im complex\nminimize |z|")).variables.z)).toEqual({ re: 1, im: 2 });
});

test("a let is complex unless it is real at every point", async () => {
  const { expressions } = await solved("var z complex\nlet twice = 2z\nlet size = z'z\nminimize |z - (1 + 2im)|^2");
  expect(rounded(expressions)).toEqual({ twice: { re: 2, im: 4 }, size: 5 });
});

test("a conflict names a complex equality once, and a ray has both parts", async () => {
  const { conflict } = await solve("var z complex\nat: z == 3 + 4im\nnear: |z| <= 4.5");
  expect(conflict).toEqual(["at", "near"]);
  const { ray } = await solve("var z complex\nmaximize imag(z) st real(z) == 1");
  expect(rounded(ray)).toEqual({ z: { re: 0, im: 1 } });
});

test("a model is inspected and evaluated by its declared names", () => {
  const inspection = compile("var w[2] complex, t\nminimize sum_squares(w) + t").inspect();
  expect(inspection.variables).toEqual([
    { name: "w", shape: [2], isComplex: true },
    { name: "t", shape: [] },
  ]);
  expect(inspection.evaluate({ w: { re: [1, 2], im: [3, 4] }, t: 1 }).objective).toBe(31);
});

describe("a search", () => {
  test.each(["nnz(w)", "||w||_0", "nnz(|w|)"])("counts each complex entry once in %s", async (count) => {
    const { variables } = await solved(
      `var w[3] complex\nminimize ||w - [1 + im, 1.2, 2im]||^2 st ${count} <= 2, |w| <= 5`,
    );
    expectClose(parts(variables.w), [1, 0, 0, 1, 0, 2]);
  });

  test.each([
    ["z in {1, im, -1, -im}", [0, -1]],
    ["z in {0, 3}", [0, 0]],
    ["z == 1 + im or z == 2 - 3im", [2, -3]],
  ])("holds both parts in %s", async (choice, point) => {
    const { variables, constraints } = await solved(`var z complex\nminimize |z - 1 + 2im|^2 st pick: ${choice}`);
    expectClose(parts(variables.z), point);
    expectClose(parts(constraints.pick.dual), [2 * (point[0] - 1), 2 * (point[1] + 2)]);
  });
});

describe("a Hermitian matrix", () => {
  // R has the eigenvalues 1 and 4. The eigenvector of 1 is (1 + i, −1)/√3.
  const PROJECTION = {
    re: [
      [2 / 3, -1 / 3],
      [-1 / 3, 1 / 3],
    ],
    im: [
      [0, -1 / 3],
      [1 / 3, 0],
    ],
  };

  test("is a variable, with a Hermitian dual", async () => {
    const { objective, variables, constraints } = await solved(
      `${DATA}var X[2, 2] hermitian psd\nminimize trace(R X) st trace(X) == 1`,
    );
    expectClose(objective, 1);
    expectClose(parts(variables.X), parts(PROJECTION));
    expectClose(parts(constraints["X.psd"].dual), [1, 1, 1, 2, 0, 1, -1, 0]);
  });

  test("is a side of an inequality in real variables", async () => {
    const { objective, constraints } = await solved(`${DATA}var t\nmaximize t st low: t eye(2) << R`);
    expectClose(objective, 1);
    expectClose(parts(constraints.low.dual), parts(PROJECTION));
  });

  test.each([
    ["minimize lambda_max(X)", 4],
    ["maximize lambda_min(X)", 1],
    ["maximize log_det(X)", Math.log(4)],
    ["maximize log2(3 det(X))", Math.log2(12)],
    ["minimize trace_inv(X)", 1.25],
    ["minimize matrix_frac(a, X)", GAIN],
    ["minimize norm(X, 2) + sigma_max(im * X)", 8],
    ["minimize ||X||_* + nuclear_norm(X - 2 eye(2))", 8],
  ])("is the argument in %s", async (objective, value) => {
    expectClose((await solved(`${DATA}var X[2, 2] hermitian\n${objective} st X == R`)).objective, value);
  });

  test("is needed where a symmetric one would be", () => {
    expectRefusal("var X[2, 2] complex\nminimize 0 st X >> 0", "not-symmetric", "X >> 0", ["Hermitian"]);
    expectRefusal("var t\nminimize lambda_max([t, im; im, t])", "not-symmetric", "[t, im; im, t]", ["conjugate"]);
  });
});

test.each([
  ["var z complex\nminimize z", "z", ["objective", "real(z)"]],
  ["var z complex\nminimize |z| st z <= 1", "z", ["inequality", "real(z)"]],
  ["var x\nminimize x st x >= 2im", "2im", ["inequality"]],
  ["var z complex\nminimize |z| st z in [0, 1]", "z", ["inequality"]],
  ["var X[2, 2] hermitian\nminimize 0 st X >= 0", "X", [">>"]],
  ["var z >= 0 complex\nminimize |z|", "z", ["inequality"]],
  ["var w[2] complex\nminimize w'[1, im; im, 1] w", "w'[1, im; im, 1] w", ["objective"]],
  ["var w[2] complex\nminimize w.'w", "w.'w", ["objective"]],
  ["var z complex\nminimize |1/z|", "z", ["divisor"]],
  ["var z complex\nminimize real(z^3)", "z^3", ["abs(z)"]],
  ["var x\nminimize real(exp(im * x))", "im * x", ["exp"]],
  ["var x[2]\nminimize x[im]", "im", []],
])("%s is refused", (source, at, words) => expectRefusal(source, "complex-value", at, words));

describe("the imaginary unit", () => {
  test.each(["2i", "2j", "0.5i"])("is suggested for %s", (literal) => {
    const hint = `${literal.slice(0, -1)}im`;
    expectRefusal(`var z complex\nminimize |z - ${literal}|`, "unknown-name", literal.slice(-1), [hint]);
    expect(faultsOf(`minimize |z - ${literal}|`).some(({ says }) => says.includes(hint))).toBe(true);
  });

  test("is not suggested for an index or a declared name", () => {
    expect(faultsOf("var x[4], j\nminimize sum(x[2i]^2 for i in 1..2) + (2j)^2")).toEqual([]);
  });

  test("wins over i * m where something is declared complex, and otherwise earns a warning", async () => {
    const sum = "sum(|z - 2im|^2 for i in 1..m)";
    expect(rounded((await solved(`param m = 1\nvar z complex\nminimize ${sum}`)).variables.z)).toEqual({
      re: 0,
      im: 2,
    });
    const { variables, diagnostics } = await solved(`param m = 1\nvar z\nminimize ${sum}`);
    expect([rounded(variables.z), diagnostics[0].message]).toEqual([2, expect.stringContaining("i * m")]);
  });

  test("earns a warning where the variable is inferred, and so real", () => {
    expect(faultsOf("minimize |z - 2im|")).toMatchObject([
      { severity: "warning", says: expect.stringContaining("var z complex") },
    ]);
  });
});
