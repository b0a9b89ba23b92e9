import { expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";

const SOURCE = `var x[4]
  minimize x[1] + 2x[2] + x[3]^2 + x[1] x[1]
  st fixed: x[1] == 3
     pinchLow: x[2] + x[3] >= 4, pinchHigh: 2x[2] + 2x[3] <= 8
     loose: x[3] >= -5, tight: 3x[3] >= 6
     empty: 0x[2] <= 1, endless: x[2] <= inf
     follows: x[1] + x[3] <= 100`;

test("fixed and unused variables, and empty, infinite and duplicate rows, do not reach the engine", () => {
  expect(compile(SOURCE).toScs()).toMatchObject({ data: { n: 2, m: 3 }, cone: { z: 1, l: 2 } });
});

test("their duals come back", async () => {
  const { objective, variables, constraints } = await solve(SOURCE);
  expect(objective).toBeCloseTo(20, 10);
  expect(variables.x).toEqual([3, 2, 2, 0].map((value) => expect.closeTo(value, 10)));
  const duals = { fixed: 7, pinchLow: 2, pinchHigh: 0, loose: 0, tight: 2 / 3, empty: 0, endless: 0, follows: 0 };
  for (const [name, dual] of Object.entries(duals)) expect(constraints[name].dual, name).toBeCloseTo(dual, 10);
  expect(constraints.endless.slack).toBeNull();
});

test("a model that presolve finishes is answered by either engine", async () => {
  for (const solver of ["scs", "ipm"]) {
    const result = await solve("minimize x + 2y st x == 1, x + y == 3", {}, { solver });
    expect(result).toMatchObject({
      status: "optimal",
      objective: 5,
      constraints: { "#1": { dual: -1 }, "#2": { dual: 2 } },
    });
  }
});

test("a certificate comes back through fixed variables", async () => {
  expect((await solve("var x, y, z\na: x == 1, b: y == x + 1, c: y^2 + z^2 <= 3, d: z <= 5")).conflict).toEqual([
    "a",
    "b",
    "c",
  ]);
});
