import { describe, expect, test } from "vitest";
import { expectClose, expectRefusal, rounded, solved } from "../helpers.js";

describe("a dual is the slope of the optimum as the constant side rises", () => {
  // Each constraint binds, with d added to the side whose rise its dual measures.
  const CONSTRAINTS = [
    "x + 2y <= 1 + d",
    "1 + d >= x + 2y",
    "-x - 2y >= -1 + d",
    "-1 + d <= -x - 2y",
    "x + 2y == 1 + d",
    "20 + d == x + 2y",
    "x <= -y + d",
    "-y >= x + d",
    "x == 2y + d",
    "-5 + d <= x + y <= 1 + d",
    "9 + d <= x + y <= 12 + d",
    "12 + d >= x + y >= 9 + d",
    "-9 + d <= x <= -y + d",
    "2y + d <= x <= 50 + d",
    "x^2 + y^2 <= 2 + d",
    "2 + d >= 3x^2 + 3y^2",
    "-x^2 - xy - y^2 >= -2 + d",
    "x^2 + 2x + y^2 - y <= 2 + d",
    "(x - 1)^2 + y <= 2 + d",
    "x^2 <= y + d",
    "y >= x^2 + d",
    "0 <= x^2 + y^2 <= 2 + d",
    "3 norm([x, y]) <= 2 + d",
    "2 sqrt(x^2 + y^2 + 1) <= y + 3 + d",
    "abs(x) + y^2 <= 5 + d",
    "max(x, 2y) <= 1 + d",
    "log(x) + 2 log(y) >= 5 + d",
    "exp(x) + y <= 3 + d",
    "xy >= 30 + d",
    "30 + d <= 2xy",
    "x^2 + 20 <= y^2 + d",
    "y^2 - x^2 >= 20 + d",
    "y^2 - x^2 + 2x + 4y >= 50 + d",
    "(y + 1)(y + x + 60) >= 500 + d",
    "y^2 >= 30 + d",
    "(x + 1)^2 - x^2 == 3 + d",
  ];

  describe.each(["minimize", "maximize"])("to %s", (sense) => {
    test.each(CONSTRAINTS)("%s", async (constraint) => {
      const objective = `${sense === "minimize" ? "" : "-"}((x - 3)^2 + 2(y - 4)^2)`;
      const source = `var x, y\n${sense} ${objective} st it: ${constraint}\nx >= -50, y >= ${/xy|y\^2/.test(constraint) ? 0 : -1}`;
      const [low, middle, high] = await Promise.all(
        [-1e-3, 0, 1e-3].map((d) => solved(source, { d }, { tolerance: 1e-9 })),
      );
      const slope = (high.objective! - low.objective!) / 2e-3;
      expect(Math.abs(slope)).toBeGreaterThan(0.01);
      expectClose(middle.constraints.it.dual, slope, 1e-4);
    });
  });
});

describe("constraints in the result", () => {
  test("are named by the user, by their place, or after their variable", async () => {
    const { constraints } = await solved(
      "var 0 <= x[2] <= 3\nvar y >= 1\nmaximize x[1] - 2x[2] - y st y <= 5, cap: sum(x) <= 9, x, y >= -1",
    );
    expect(rounded(constraints)).toEqual({
      "x.bounds": { dual: [1, -2], slack: [0, 0] },
      "y.bounds": { dual: -1, slack: 0 },
      "#1": { dual: 0, slack: 4 },
      cap: { dual: 0, slack: 6 },
      "#3": { dual: [0, 0, 0], slack: [4, 1, 2] },
    });
  });

  test("are reported by index", async () => {
    const { constraints, variables } = await solved(
      "var x[3]\nminimize sum(x) st x[1] == 0, gap: x[j] - x[i] >= j - i + 1 for i in 1..3, j in 1..3 if i < j",
    );
    expectClose(variables.x, [0, 2, 4]);
    expect(rounded(constraints.gap)).toEqual({
      dual: [2, 0, 1],
      slack: [0, 1, 0],
      indices: [
        [1, 2],
        [1, 3],
        [2, 3],
      ],
    });
  });

  test("keep the shape of a matrix, as variables and lets do", async () => {
    const { constraints, variables, expressions } = await solved(
      "var X[2, 3]\nlet Y = 2X'\nlet k = 5\nminimize sum(C .* X) st low: X >= C",
      {
        C: [
          [1, 2, 3],
          [4, 5, 6],
        ],
      },
    );
    expect(rounded([variables.X, constraints.low.dual])).toEqual([
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ]);
    expect(rounded(expressions)).toEqual({
      Y: [
        [2, 8],
        [4, 10],
        [6, 12],
      ],
    });
  });

  test("a clause with no steps asks for nothing", async () => {
    expect((await solved("var x[2]\nminimize x'x st none: x[i] >= 1 for i in 3..2")).constraints.none.dual).toEqual([]);
  });
});

test("an infinite bound is no bound", async () => {
  const { variables } = await solved("var l <= x[2] <= u\nminimize ||x - 5||^2 st x'x <= inf, x - u <= 0", {
    l: [-Infinity, 0],
    u: [1, Infinity],
  });
  expectClose(variables.x, [1, 5]);
  expectRefusal("minimize x st x >= inf", "not-a-number", "x >= inf");
});

test("without an objective, any feasible point will do", async () => {
  const { variables, objective } = await solved("var x[2]\nst sum(x) == 3, x[1] == 2x[2]");
  expectClose([variables.x, objective], [[2, 1], 0]);
});
