import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { generator } from "./known-optimum.js";

test("a conflict names rows, declared bounds and indices", async () => {
  const { conflict, conflictDetails } = await solve(`var x[3] <= 2
    minimize sum(x)
    st pair: x[i] + x[i + 1] >= 2i + 1 for i in 1..2
       x'x <= 100`);
  expect(conflict).toEqual(["x.bounds[2]", "x.bounds[3]", "pair[2]"]);
  expect(conflictDetails.isMinimal).toBe(true);
  expect(conflictDetails.members.map(({ line }) => line)).toEqual([1, 1, 3]);
});

test("each member of a small conflict is told how far it would have to move", async () => {
  const { conflictDetails } = await solve("var x[2]\nsize: x'x <= 1\ntotal: sum(x) == 4");
  expect(conflictDetails.members.map(({ move }) => move)).toEqual([
    { bound: "upper", limit: 1, attainable: expect.closeTo(8, 9), isEnough: true },
    { bound: "lower", limit: 4, attainable: expect.closeTo(Math.SQRT2, 9), isEnough: true },
  ]);
});

test("a move that mends one conflict of two is not called enough", async () => {
  const { conflictDetails } = await solve("var x, y\nx >= 2, x <= 1, y >= 2, y <= 1");
  expect(conflictDetails.members.map(({ move }) => move.isEnough)).toEqual([false, false]);
});

test("the bound that makes a cone convex stays in the conflict", async () => {
  const { conflict } = await solve("var x\nvar t >= 0\ncone: x^2 <= t^2\nfar: x >= 3\nlow: t <= 2");
  expect(conflict).toEqual(["t.bounds", "cone", "far", "low"]);
});

test("the domain of the objective can take part", async () => {
  expect((await solve("maximize log(x) + y st top: x <= -1, y <= 1")).conflict).toEqual(["top", "objective"]);
});

test("the search can be turned off, and says when its budget ended", async () => {
  const source = "var x[3]\nx >= 1, sum(x) <= 2, x[1] + x[2] <= 1";
  expect((await solve(source, {}, { conflict: false })).conflict).toBeUndefined();
  const hurried = await solve(source, {}, { conflict: 1e-9 });
  expect(hurried.conflict.length).toBeGreaterThanOrEqual(3);
  expect(hurried.conflictDetails.isMinimal).toBe(false);
  expect(hurried.diagnostics.map(({ code }) => code)).toEqual(["conflict-not-minimal"]);
});

function randomConstraints(seed) {
  const random = generator(seed);
  const n = random.whole(2, 5);
  const list = () => `[${random.vector(n).join(", ")}]`;
  const kinds = [
    () => `${list()}'x <= ${random.normal() - 0.5}`,
    () => `${list()}'x == ${random.normal()}`,
    () => `||x - ${list()}||^2 <= ${1 + 4 * random.uniform()}`,
    () => `norm(x - ${list()}, 1) <= ${2 + 3 * random.uniform()}`,
  ];
  return {
    head: `var x[${n}]\n`,
    lines: Array.from({ length: 12 }, (_, k) => `c${k}: ${kinds[[0, 0, 0, 0, 1, 2, 2, 3][random.whole(0, 7)]]()}`),
  };
}

test("reported conflicts are infeasible and minimal, as solving them again shows", async () => {
  let conflicts = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const { head, lines } = randomConstraints(seed);
    const statusOf = async (names) =>
      (
        await solve(
          head + lines.filter((line) => names.includes(line.split(":")[0])).join("\n"),
          {},
          { conflict: false },
        )
      ).status;
    const { conflict, conflictDetails } = await solve(head + lines.join("\n"), {}, { conflict: 60 });
    if (!conflict) continue;
    conflicts += 1;
    expect(conflictDetails.isMinimal).toBe(true);
    expect(await statusOf(conflict), `seed ${seed}`).toBe("infeasible");
    for (const dropped of conflict)
      expect(await statusOf(conflict.filter((name) => name !== dropped)), `seed ${seed}`).toBe("optimal");
  }
  expect(conflicts).toBeGreaterThan(20);
});
