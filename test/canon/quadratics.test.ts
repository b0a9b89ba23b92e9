import { describe, expect, test } from "vitest";
import { expectClose, expectRefusal, faultsOf, randomMatrix, seeded, solved } from "../helpers.js";

describe("a quadratic is judged by its numbers", () => {
  // Each is 2(x₁ − 1)² + 2(x₁ − 1)(x₂ − 2) + (x₂ − 2)².
  const data = {
    Q: [
      [2, 1],
      [1, 1],
    ],
    N: [
      [2, 5],
      [-3, 1],
    ],
    F: [
      [1, 1],
      [0, 1],
    ],
    a: [1, 2],
    c: [7, 4],
  };
  const SPELLINGS = [
    "(x - a)'Q(x - a)",
    "(x - a)'N(x - a)",
    "(x - a)'(N(x - a))",
    "0.5(x - a)'(2Q)(x - a)",
    "-(x - a)'(-Q)(x - a)",
    "(a - x)'Q(x - a)/-1",
    "(x - a)'F F'(x - a)",
    "x'Qx - 2a'Qx + a'Qa",
    "x'(Qx - 2Qa) + 10",
    "quad_form(x - a, N)",
    "dot(x - a, Q(x - a))",
    "sum((x - a) .* (Q(x - a)))",
    "sum(Q[i, j] (x[i] - a[i]) (x[j] - a[j]) for i in 1..2, j in 1..2)",
    "trace(Q(x - a)(x - a)')",
    "||F'(x - a)||^2",
    "norm(2 norm(F'(x - a)))^2/4",
    "sqrt((x - a)'Q(x - a))^2",
    "sum_squares(chol(Q)(x - a))",
    "2x[1]^2 + 2x[1]x[2] + x[2]^2 - 8x[1] - 6x[2] + 10",
    "3||x - a||^2 - (x[1] - x[2] + 1)^2 - (x[2] - 2)^2",
    "[x; 1]' * [2 1 -4; 1 1 -3; -4 -3 10] * [x; 1]",
  ];

  // With Q⁻¹c = (3, 1) and c'Q⁻¹c = 25.
  test.each(SPELLINGS)("%s", async (quadratic) => {
    const model = (rest: string) => solved(`var x[2]\n${rest}`, data);
    for (const constraint of [`${quadratic} <= 4`, `0 <= 4 - (${quadratic})`]) {
      const { objective, variables, constraints } = await model(`maximize c'x st ball: ${constraint}`);
      expectClose([objective, variables.x, Math.abs(constraints.ball.dual as number)], [25, [2.2, 2.4], 1.25]);
    }
    expectClose((await model(`maximize c'x - (${quadratic})`)).objective, 15 + 25 / 4);
    expectClose((await model(`maximize c'x st sqrt(${quadratic}) <= 2`)).objective, 25);
    expectClose((await model(`var t >= 0\nmaximize c'x - 6t st ${quadratic} <= t^2, t >= 1`)).objective, 14);
    expectClose((await model(`maximize c'x st (${quadratic})^2 <= 16`)).objective, 25);
  });
});

describe("singular quadratics", () => {
  test.each<[string, number]>([
    ["maximize x - y st x^2 - 2xy + y^2 <= 9", 3],
    ["maximize x - 0.5y st x^2 - 2xy + y^2 + y <= 0", 0.5],
    ["minimize 1e12 x^2 + 2xy + 1e-12 y^2 - 1e6 x - 1e-6 y", -0.25],
    ["minimize x + 0x^2 st x >= 1", 1],
    ["maximize x st (x + 1)^2 - x^2 <= 5", 2],
    ["minimize x^2 st x^2 - 2x + 1 >= 0, x^2 + 1 >= 0, (x - 3)^2 >= -1, x >= -5", 0],
  ])("%s", async (source, objective) => expectClose((await solved(source)).objective, objective));

  // The largest x₁ − x₂ for a given spread has x₁ = −x₂ and the rest 0.
  test.each([3, 7, 49, 60, 400])("the spread of %i numbers", async (n) => {
    for (const spread of [
      "x'x - sum(x)^2/n",
      "sum(x^2) - n mean(x)^2",
      "||x - 3||^2 - (sum(x) - 3n)^2/n",
      "x'(eye(n) - 1/n)x",
      "||x - mean(x)||^2",
    ]) {
      for (const constraint of [`${spread} <= 2`, `sqrt(${spread}) <= sqrt(2)`]) {
        expectClose(
          (await solved(`var x[n]\nmaximize x[1] - x[2] st sum(x) == 5, ${constraint}`, { n })).objective,
          2,
          1e-6,
          constraint,
        );
      }
    }
    expectRefusal("var x[n]\nminimize x'x - sum(x)^2/(n - 1)", "not-convex", "x'x - sum(x)^2", ["eigenvalue"], { n });
  });

  test.each([5, 30, 120])("a Gram matrix of order %i and rank 3, in mixed units", async (n) => {
    const F = randomMatrix(n, 3, seeded(n)).map((row, i) => row.map((entry) => entry * 10 ** ((i % 7) - 3)));
    const Q = F.map((a) => F.map((b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]));
    const { objective, diagnostics } = await solved("maximize [1 2 2]F'x st x'Qx <= 4", { F, Q });
    expectClose(objective, 6);
    expect(diagnostics).toEqual([]);
  });
});

describe("a negative eigenvalue", () => {
  // On a unit diagonal the eigenvalues are 2 + 2·share and −2·share.
  const matrix = (share: number, unit = 1) => [
    [unit * unit, unit * (1 + 2 * share)],
    [unit * (1 + 2 * share), 1],
  ];
  const source = "var x[2]\nmaximize x[1] + 2x[2] st x'Cx <= 1, x >= 0";

  test.each([1, 1e-6, 1e6])("is measured on a unit diagonal, with the unit %d", (unit) => {
    const codes = (share: number) => faultsOf(source, { C: matrix(share, unit) }).map(({ code }) => code);
    expect([1e-15, 1e-11, 0.9e-9, 1.1e-9, 0.9e-5, 1.1e-5, 0.1].map(codes)).toEqual([
      [],
      [],
      [],
      ["nearly-convex"],
      ["nearly-convex"],
      ["not-convex"],
      ["not-convex"],
    ]);
  });

  test("is refused with its value, its variables and psd", () => {
    const C = [
      [1, 0, 0],
      [0, 1, 1.02],
      [0, 1.02, 1],
    ];
    expectRefusal("var w[3]\nminimize sum(w) st w'Cw <= 1", "not-convex", "w'Cw", ["-0.02", "w[2]", "w[3]", "psd(C)"], {
      C,
    });
    expect(faultsOf("var w[3]\nminimize sum(w) st w'psd(C)w <= 1", { C })).toEqual([]);
  });

  test.each(["x'Cx <= 1", "sqrt(x'Cx) <= 1", "2 sqrt(x'Cx) + abs(x[1] - 50) <= 2"])(
    "at the level of rounding still counts in %s",
    async (constraint) => {
      // With x₁ = 50 and x₂ = s − 50, x'Cx = s² + 200·ε·(s − 50), where ε = 1e-6.
      const { objective } = await solved(`var x[2]\nmaximize sum(x) st ${constraint}, x[1] == 50`, { C: matrix(1e-6) });
      expectClose(objective, -1e-4 + Math.sqrt(1e-8 + 1.01));
    },
  );
});

describe("the root of a quadratic", () => {
  test.each<[string, number]>([
    ["minimize sqrt(x^2 + 9) st x >= 4", 5],
    ["minimize sqrt(x^2 - 2x + 10) st x >= 5", 5],
    ["minimize sqrt(x^2 + x^2 - 4x + 2) st x >= 3", Math.sqrt(8)],
    ["minimize sqrt((x - 1)^2 + (x + 1)^2 - 2) st x >= 3", Math.sqrt(18)],
    ["minimize ((x + y)^2 + 2(x + y) + 1)^0.5 st x + y >= 2", 3],
    ["minimize sqrt(pos(x)^2 + 9) st x >= 4", 5],
    ["maximize sqrt(25 - x^2) st x >= 3", 4],
  ])("%s", async (source, objective) => expectClose((await solved(source)).objective, objective));

  test.each(["sqrt(x^2 - 1)", "sqrt(x^2 + y)", "sqrt(x^2 + x)", "sqrt(x^2 - y^2)", "sqrt(x^2 + abs(y))"])(
    "%s is no norm",
    (root) => {
      expectRefusal(`var x, y\nminimize x + ${root}`, "not-convex", root);
    },
  );
});

test("a quadratic equality is refused, and the hint offers <=", () => {
  expectRefusal("var x[2]\nminimize sum(x) st x'x == 1", "nonlinear-equality", "x'x == 1", ["<="]);
  expectRefusal("var x[2]\nminimize sum(x) st 1 <= x'x <= 1", "nonlinear-equality", "1 <= x'x <= 1");
});
