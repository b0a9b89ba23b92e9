import { expect, test } from "vitest";
import { Clock } from "../../src/pipeline/clock.js";
import { Incumbent } from "../../src/search/incumbent.js";
import { implicationRule, Propagator, rowRule } from "../../src/search/propagation.js";
import { Tree } from "../../src/search/tree.js";

const boxOf = (lower, upper) => ({ lower: Float64Array.from(lower), upper: Float64Array.from(upper) });

/** Minimizes (k − 6.3)² + 1 over the whole numbers of 0..99 by halving. */
function search(settings = {}, undecided = -1) {
  const incumbent = new Incumbent();
  const valueAt = (k) => (k - 6.3) ** 2 + 1;
  const process = ({ box: { lower, upper } }) => {
    const [low, high] = [lower[0], upper[0]];
    if (low === high && low === undecided) return { bound: -Infinity };
    if (low === high) incumbent.offer(lower.slice(), valueAt(low));
    const down = Math.floor((low + high) / 2);
    const split = low < high ? { column: 0, value: down + 0.6, down, up: down + 1 } : undefined;
    return { bound: valueAt(Math.min(Math.max(6.3, low), high)), split };
  };
  const tree = new Tree({ process, iterations: 0 }, boxOf([0], [99]), {
    incumbent,
    clock: new Clock({}),
    sign: 1,
    ...settings,
  });
  return tree.run().then((searched) => ({ ...searched, best: incumbent.x?.[0] }));
}

test("the bound meets the best point", async () => {
  expect(await search()).toMatchObject({ ending: "exhausted", best: 6, bound: expect.closeTo(1.09) });
});

test("a node that cannot be decided keeps its parent's bound in the result", async () => {
  const { ending, best, bound } = await search({}, 6);
  expect([ending, best]).toEqual(["exhausted", 7]);
  expect(bound).toBeLessThanOrEqual(1.09 + 1e-12);
});

test("the search stops with a true bound when its open nodes fill their memory", async () => {
  expect(await search({ mostBytes: 1500 })).toMatchObject({ ending: "memory", bound: 1 });
});

test("bounds pass through rows and implications, and are rounded for whole numbers", () => {
  const rules = [
    rowRule({ columns: [0, 1], weights: [2, 1], lower: -Infinity, upper: 8 }),
    implicationRule({ switch: 2, when: 1, column: 1, lower: 3, upper: Infinity }),
  ];
  const propagator = new Propagator(rules, Uint8Array.of(1, 0, 1));
  const on = boxOf([0, 0, 1], [Infinity, Infinity, 1]);
  expect(propagator.run(on)).toBe(true);
  expect([on.upper[0], on.lower[1], on.upper[1]]).toEqual([2, 3, expect.closeTo(8)]);
  const off = boxOf([3, 0, 0], [9, 9, 1]);
  expect([propagator.run(off), off.upper[2]]).toEqual([true, 0]);
  expect(propagator.run(boxOf([3, 0, 1], [9, 9, 1]))).toBe(false);
});
