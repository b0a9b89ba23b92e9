import { expect, test, vi } from "vitest";
import { solve } from "../../src/index.js";
import { findHindrance } from "../../src/verify/hidden-directions.js";

vi.mock("../../src/verify/hidden-directions.js", { spy: true });

test("SCS gets its further attempts before nearly dependent columns are blamed", async () => {
  const [m, n] = [11, 22];
  const A = Array.from({ length: m }, (_, i) =>
    Array.from({ length: n }, (_, j) => Math.sin((i + 1) * (j * j + 1)) * 10 ** (3 * Math.cos(i * j + j))),
  );
  A.forEach((row, i) => (row[1] = row[0] * (1 + 1e-7 * Math.cos(7 * i))));
  const b = A.map((row) => row.reduce((sum, entry, j) => sum + (j % 5 === 0 ? entry : 0), 0));
  const c = A[0].map((_, j) => 10 ** (3 * Math.sin(3 * j)));
  const model = ["var x[n] >= 0\nminimize c'x st A x == b", { n, A, b, c }];

  const { status, objective, solver } = await solve(...model, { solver: "scs" });
  expect([status, solver.name]).toEqual(["optimal", "scs"]);
  expect(solver.iterations).toBeGreaterThan(3000);
  expect(findHindrance).not.toHaveBeenCalled();
  expect(objective).toBeCloseTo((await solve(...model, { solver: "ipm" })).objective, 3);
});
