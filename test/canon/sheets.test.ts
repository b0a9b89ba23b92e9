import { describe, expect, test } from "vitest";
import { expectClose, expectRefusal, faultsOf, randomMatrix, seeded, solved } from "../helpers.js";

const model = (rest: string) => `var x, y, z, t\n${rest}`;

describe("one sheet of a cone or a hyperboloid is accepted", () => {
  test.each<[string, number]>([
    ["minimize t st x^2 + y^2 <= t^2, x == 3, y == 4, t >= 0", 5],
    ["maximize t st x^2 + y^2 <= t^2, x == 3, y == 4, t <= 0", -5],
    ["minimize t st t^2 >= x^2, x == 3, t >= 1", 3],
    ["minimize t st t t >= x x, x == 3, 0 <= 2t", 3],
    ["minimize t st x^2 <= t^2, x == 3, t >= y, y >= z, z >= 0", 3],
    ["minimize t st x^2 <= t^2, x == 3, abs(y) <= t", 3],
    ["minimize t st x^2 <= t^2, x == 3, t >= x/2", 3],
    ["minimize t st x^2 <= (t - 1)^2, x == 3, t >= 1", 4],
    ["minimize t st x^2 - 2x <= t^2 + 4t + 3, x == 4, t >= -2", 1],
    ["minimize t st x^2 + x^2 - 4x + 2 <= 2t^2, x == 4, t >= 0", 3],
    ["minimize t st (x + y)^2 + 2(x + y) + 1 <= t^2, x + y == 2, t >= 0", 3],
    ["minimize t st x^2 <= t^2 + 2t y + y^2, x == 3, y == 1, t + y >= 0", 2],
    ["minimize t st pos(x)^2 <= t^2, x == 3, t >= 0", 3],
    ["minimize t st x^2 + 16 <= t^2, x == 3, t >= -3", 5],
    ["minimize t st t^2 >= 4, t >= -1.9", 2],
    ["minimize t st (t - 1)(t - 3) >= 0, t >= 2", 3],
    ["minimize x + 4y st xy >= z^2, z == 3, x, y >= 0", 12],
    ["minimize x + 4y st z^2 - xy <= 0, z == 3, x + y >= 0", 12],
    ["maximize x + 4y st xy >= z^2, z == 3, x, y <= 0", -12],
    ["minimize x - 4y st xy + z^2 <= 0, z == 3, x >= 0, y <= 0", 12],
    ["minimize x + 4y st xy >= z^2, z == 3, x >= 0.1", 12],
    ["minimize x + y st xy >= 4, x >= 0", 4],
    ["minimize x + y st xy >= 4, x >= -1, y >= -1", 4],
    ["maximize x + y st 4 <= xy, y <= 0", -4],
    ["minimize x + y st (x - 1)(y + 2) >= 4, x >= 1", 3],
    ["minimize x + y st xy + 2x - y >= 6, x >= 1", 3],
    ["minimize x + y st x(x + y) >= 4, x >= 0, x <= 1", 4],
    ["minimize x + y + t st xy + xt - y - t >= z^2, z == 2, x >= 1, y, t >= 0", 5],
    ["minimize x + y st xy + yx >= 8, x >= 0", 4],
    ["minimize 1e6 x + 1e-6 y st xy >= 4, x, y >= 0", 4],
    ["minimize 1e6 x + 1e-6 y st xy + 2e6 x - 1e-6 y >= 6, x >= 1e-6", 3],
    ["minimize y st x^2 - 2.001xy + 1.001y^2 + 1 <= 0, x >= y", 2000],
    ["minimize t st 1e12 x^2 <= 1e-8 t^2, x == 3, t >= 0", 3e10],
    ["minimize t st x^2 - 2000x + 1e6 <= t^2 - 200t + 1e4, x == 1003, t >= 100", 103],
  ])("%s", async (source, objective) => expectClose((await solved(model(source))).objective, objective));

  test("with a residual that is multiplied out", async () => {
    const source = "var x[2], t\nminimize t st ||Ax||^2 - 2b'Ax + b'b <= t^2, t >= 0";
    expectClose(
      (
        await solved(source, {
          A: [
            [1, 0],
            [0, 1],
            [1, 1],
          ],
          b: [1, 1, 5],
        })
      ).objective,
      Math.sqrt(3),
    );
  });

  // In the coordinates u = Tx + s, it is ‖u₂…‖² ≤ u₁².
  test.each([3, 10, 80])("as a dense form of order %i", async (n) => {
    const random = seeded(n);
    const T = randomMatrix(n, n, random).map((row, i) => row.map((entry, j) => entry + (i === j ? Math.sqrt(n) : 0)));
    const data = { n, T, s: randomMatrix(1, n, random)[0] };
    const head =
      "var x[n]\nlet J = diag([-1; ones(n - 1)])\nlet Q = T'J T\nlet u = Tx + s\nminimize u[1] st x'Qx + 2s'J T x + s'J s <= 0, u[2] == 3, u[3] == 4";
    expectClose((await solved(`${head}, u[1] >= 0`, data)).objective, 5);
    expect(faultsOf(`${head}, u[1] >= -1`, data)).toMatchObject([{ code: "needs-sign" }]);
  });
});

describe("the bounds must rule out the other sheet", () => {
  test.each([
    ["x^2 <= t^2", "", "t >= 0"],
    ["x^2 <= t^2", ", t >= -1", "t >= 0"],
    ["x^2 <= t^2", ", t <= 5", "t >= 0"],
    ["x^2 <= t^2", ", t >= x", "t >= 0"],
    ["x^2 <= t^2", ", t >= 2x", "t >= 0"],
    ["x^2 <= (t - 1)^2", ", t >= 0", "t >= 1"],
    ["t^2 >= 4", ", t >= -2", "t <= -2 or t >= 2"],
    ["xy >= z^2", "", "x >= 0, y >= 0 to keep one of them, or x <= 0, y <= 0"],
    ["xy >= z^2", ", x >= 0", "y >= 0"],
    ["xy + xt >= z^2", ", x >= 0", "y + t >= 0"],
    ["xy >= 4", ", x >= -1", "x >= 0"],
    ["xy >= 4", ", x >= -2, y >= -2", "x >= 0"],
    ["xy + 2x - y >= 6", ", x >= 0", "x >= 1"],
  ])("%s%s", (constraint, bounds, hint) =>
    expectRefusal(model(`minimize t st ${constraint}${bounds}`), "needs-sign", constraint, [hint]),
  );
});

describe("other indefinite sets are refused", () => {
  test.each([
    "x^2 <= t^2 + 1",
    "x^2 + y <= t^2",
    "x^2 + abs(y) <= t^2",
    "x^2 <= t^2 + y^2",
    "x^2 + y^2 >= 1",
    "xy <= 4",
    "xy >= z",
    "xy + zt >= 1",
    "xy >= z^2 - 1e-6",
  ])("%s", (constraint) => {
    expect(faultsOf(model(`minimize t st ${constraint}, x, y, z, t >= 0`))).toMatchObject([{ code: "not-convex" }]);
  });
});
