import { expect, test } from "vitest";
import { compile } from "../../../src/index.js";
import { expectClose, faultsOf, solved } from "../../helpers.js";

// Q = Ω'Ω with Ω = [2 1; 0 3], so a row r becomes rΩ⁻¹ = (r₁/2, r₂/3 − r₁/6).
const DATA = {
  c: [4, 5],
  Q: [
    [4, 2],
    [2, 10],
  ],
  q: [2, 7],
  b3: 6,
  A1: [[2, -2]],
  b1: 1,
  A2: [
    [6, 3],
    [0, -3],
  ],
  b2: [8, 9],
};
const SOURCE = "maximize c'x st x'Qx + q'x <= b3, A2 x <= b2, A1 x == b1";

test("the matrices are the equalities, the inequalities, the two turned legs, and −I", () => {
  const { data, cone, objective } = compile(SOURCE).toScs(DATA, { reduction: "textbook" });
  const A = Array.from({ length: data.m }, () => [0, 0]);
  for (let j = 0; j < data.n; j++) for (let p = data.A_p[j]; p < data.A_p[j + 1]; p++) A[data.A_i[p]][j] = data.A_x[p];
  const r = Math.SQRT1_2;
  expectClose(
    A,
    [
      [1, -1],
      [3, 0],
      [0, -1],
      [r, 2 * r],
      [r, 2 * r],
      [-1, 0],
      [0, -1],
    ],
    1e-15,
  );
  expectClose(Array.from(data.b), [1, 8, 9, 6.5 * r, 5.5 * r, 0, 0], 1e-15);
  expectClose(Array.from(data.c), [-2, -1], 1e-15);
  expect(cone).toMatchObject({ z: 1, l: 2, q: [4] });
  expect(objective).toEqual({ scale: -1, offset: 0 });
});

test("both reductions give the same answer and duals", async () => {
  const [auto, textbook] = [await solved(SOURCE, DATA), await solved(SOURCE, DATA, { reduction: "textbook" })];
  // With x̃₁ = x̃₂ + 1 the constraint is 2x̃₂² + 5x̃₂ − 4 ≤ 0, and the objective is 3x̃₂ + 2.
  expectClose([auto.objective, textbook.objective], Array(2).fill(2 + (3 * (Math.sqrt(57) - 5)) / 4));
  expectClose([auto.constraints["#1"].dual, textbook.constraints["#1"].dual], Array(2).fill(3 / Math.sqrt(57)));
});

test.each([
  ["minimize x'Qx st x'Qx <= 1", "objective is not linear"],
  ["maximize c'x st x <= 1", "no quadratic constraint"],
  ["maximize c'x st x'Qx <= 1, x'x <= 1", "more than one"],
  ["maximize c'x st ||x|| <= 1", "not quadratic"],
  ["maximize c'x st sum(x)^2 <= 1", "singular"],
  ["maximize c'x st x[1]^2 <= 1", "singular"],
  ["maximize c'x st x[1]^2 <= x[2]^2", "negative eigenvalue"],
])("%s is refused with the reason", (source, reason) => {
  expect(faultsOf(source, DATA, { reduction: "textbook" })).toMatchObject([
    { code: "not-textbook-form", says: expect.stringContaining(reason) },
  ]);
});
