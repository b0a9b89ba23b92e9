import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { bottomless, fits, KINDS, twins } from "./twins.js";

const seeds = (count) => Array.from({ length: count }, (_, k) => k + 1);

/** No claim of a twin differs from its model's, and at most one twin in twenty makes none. */
async function expectSameClaims(pairs) {
  let right = 0;
  for (const { model, twin, offset } of pairs) {
    const wanted = await solve(model.source, model.data, { conflict: false });
    const got = await solve(twin.source, twin.data, { conflict: false });
    const name = `${twin.source}\n${JSON.stringify(twin.data)}`;
    expect(["optimal", "infeasible"], name).toContain(wanted.status);
    if (got.status === "inaccurate") continue;
    expect(got.status, name).toBe(wanted.status);
    right += 1;
    if (got.status !== "optimal") continue;
    const allowed = 1e-6 * Math.abs(wanted.objective) + 1e-8 + 2 * Number.EPSILON * Math.abs(offset);
    expect(Math.abs(got.objective - offset - wanted.objective), name).toBeLessThanOrEqual(allowed);
  }
  expect(right).toBeGreaterThanOrEqual(0.95 * pairs.length);
}

test.each(KINDS)("a %s twin has the claim of its model, for every kind of function", (kind) =>
  expectSameClaims(seeds(81).map((seed) => twins(seed, kind))),
);

// In the first, the origin is moved to a wild point. In the second, a constant of 2e8 cancels the rest of the objective.
test.each([618, 787])("the shifted twin %i loses no digits to its centred frame", (seed) =>
  expectSameClaims([twins(seed, "shifted")]),
);

test("a fit in recorded times is the fit in times counted from the first", () =>
  expectSameClaims(seeds(100).map(fits)));

test("a model with no lower bound and no ray is never optimal, and most are told what runs away", async () => {
  let named = 0;
  for (const source of seeds(40).map(bottomless)) {
    const { status, diagnostics } = await solve(source, {}, { solver: "ipm" });
    expect(["inaccurate", "unbounded"], source).toContain(status);
    if (diagnostics.some(({ message }) => /never reached: .* as [pq].* runs? away/.test(message))) named += 1;
  }
  expect(named).toBeGreaterThanOrEqual(32);
});
