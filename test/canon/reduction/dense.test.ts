import { expect, test } from "vitest";
import { denseRow } from "../../../src/ir/dense-row.js";
import { expectClose, randomMatrix, seeded, solved } from "../../helpers.js";

const n = 70;
const random = seeded(5);
const dot = (a, b) => a.reduce((total, entry, k) => total + entry * b[k], 0);
const times = (M, x) => M.map((row) => dot(row, x));
const [q, a, best] = randomMatrix(3, n, random);

/** Positive definite. With a band, it and its factor have zeros. */
function definite(band) {
  const F = randomMatrix(n, n, random).map((row, i) => row.map((entry, j) => (Math.abs(i - j) <= band ? entry : 0)));
  return F.map((left, i) => F.map((right, j) => dot(left, right) / n + (i === j ? 0.5 : 0)));
}

test("a dense row passes for any other form, and leaves out zeros", () => {
  const lists = { columns: [3, 4], weights: [5, 6], constant: 0 };
  expect({ ...denseRow(3, Float64Array.of(5, 6)) }).toMatchObject(lists);
  expect(denseRow(3, Float64Array.of(5, 0, 6))).toEqual({ columns: [3, 5], weights: [5, 6], constant: 0 });
});

// Each c is the gradient of the constraint at the point `best`, which lies on it, so that point is the optimum.
for (const [kind, Q] of [
  ["full", definite(n)],
  ["banded", definite(10)],
]) {
  const offset = best.map((entry, j) => entry - a[j]);
  const plain = { c: times(Q, best).map((entry, j) => 2 * entry + q[j]), b: dot(best, times(Q, best)) + dot(q, best) };
  const shifted = { c: times(Q, offset), b: dot(offset, times(Q, offset)) };
  test.each([
    ["maximize c'x st x'Qx + q'x <= b", plain],
    ["var t, x[70]\nmaximize c'x + t st 3 x'Qx + 3 q'x <= 3 b, t <= 1", plain],
    ["maximize c'x st (2x)'Q(2x) + 4 q'x <= 4 b", plain],
    ["maximize c'x - x'Qx - q'x", plain],
    ["var t, x[70]\nmaximize c'x + t st (x - a)'Q(x - a) <= b, t <= 1", shifted],
    ["maximize c'x st sqrt((x - a)'Q(x - a)) <= sqrt(b)", shifted],
    ["maximize 2 c'x - (x - a)'Q(x - a)", shifted],
  ])(`with a ${kind} Q: %s`, async (source, data) => {
    expectClose((await solved(source, { Q, q, a, ...data })).variables.x, best, 1e-5);
  });
}

test("the note's form, dense, goes through SCS", async () => {
  const { solver } = await solved("maximize c'x st x'Qx + q'x <= 10", { Q: definite(n), q, c: a });
  expect(solver.name).toBe("scs");
});
