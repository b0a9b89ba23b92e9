import { expect, test } from "vitest";
import { eigenvalues } from "../../../src/linalg/eigen.js";
import { denseMatrix } from "../../../src/linalg/matrix.js";
import { expectClose, randomMatrix, seeded, solved } from "../../helpers.js";

/** Its eigenvalues are 3 and 3 ± √3. */
const Q = "param Q = [4 1 0; 1 3 -1; 0 -1 2]";

async function exactly(source: string, data = {}) {
  const result = await solved(source, data, { nonconvex: true });
  expect([result.solver.nodes, result.gap]).toEqual([0, 0]);
  return result;
}

test.each([
  ["maximize x'Q x st ||x|| <= 1", 3 + Math.sqrt(3)],
  ["minimize x'Q x st x'x == 4", 4 * (3 - Math.sqrt(3))],
  ["minimize x'Q x st 1 <= ||x|| <= 2", 3 - Math.sqrt(3)],
  ["maximize x'Q x / (x'x)", 3 + Math.sqrt(3)],
  ["maximize ||Q x|| st ||x|| <= 2", 2 * (3 + Math.sqrt(3))],
  ["maximize x'x st x'Q x <= 1", 1 / (3 - Math.sqrt(3))],
  ["minimize x'Q x st x'x == 1, x[1] == 0", (5 - Math.sqrt(5)) / 2],
])("%s", async (model, objective) => expectClose((await exactly(`${Q}\n${model}`)).objective, objective, 1e-12));

test("the hard case moves along the eigenvector that the gradient misses", async () => {
  const { objective, variables, constraints } = await exactly(
    "var x[3]\nminimize -x[1]^2 + x[2]^2 + x[3]^2 + x[2] st ball: x'x <= 1",
  );
  expectClose(
    [objective, Math.abs(variables.x[0]), variables.x[1], constraints.ball.dual],
    [-9 / 8, Math.sqrt(15) / 4, -1 / 4, -1],
    1e-12,
  );
});

test("neither quadratic needs to be definite", async () => {
  // x² − y² + 3(y² − x²/4 − 1) is convex. On the hyperbola the objective is 3x²/4 − 1.
  expectClose((await exactly("var x, y\nminimize x^2 - y^2 st y^2 - x^2/4 <= 1")).objective, -1, 1e-12);
});

test.each([5, 40, 120])("a trust region of order %i meets the conditions for a global optimum", async (n) => {
  const random = seeded(n);
  const [M, [g]] = [randomMatrix(n, n, random), randomMatrix(1, n, random)];
  const H = M.map((row, i) => row.map((entry, j) => entry + M[j][i]));
  const { variables, constraints } = await exactly("minimize x'H x/2 + g'x st ball: x'x <= 2", { H, g });
  const [x, shift] = [variables.x as number[], -2 * (constraints.ball.dual as number)];
  expectClose(
    H.map((row, i) => row.reduce((sum, entry, j) => sum + entry * x[j], g[i] + shift * x[i])),
    g.map(() => 0),
    1e-9,
  );
  expectClose(Math.hypot(...x), Math.SQRT2, 1e-12);
  expect(eigenvalues(denseMatrix(n, n, Float64Array.from(H.flat())))[0] + shift).toBeGreaterThan(-1e-9);
});
