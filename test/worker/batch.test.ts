import { expect, test } from "vitest";
import { batch, ModelError } from "../../src/worker/index.js";
import { inOrder } from "../../src/worker/in-order.js";

const BALL = "maximize c'x st ||x|| <= r";
const c = [3, 4];

async function all(results) {
  const list = [];
  for await (const result of results) list.push(result);
  return list;
}

test("results come in order and start warm, though the scenarios reuse one object", async () => {
  function* radii() {
    const scenario = { r: 0 };
    for (let k = 0; k < 100; k++) yield Object.assign(scenario, { r: 1 + k / 1000 });
  }
  const results = await all(batch(BALL, { c }, radii(), { jobs: 2 }));
  expect(results.map(({ objective }) => objective)).toEqual(results.map((_, k) => expect.closeTo(5 + k / 200, 6)));
  expect(results).toHaveLength(100);
  expect(results.filter(({ solver }) => solver.warmStart).length).toBeGreaterThan(50);
});

test("a faulty scenario is a result, and leaves nothing to the next", async () => {
  const results = await all(batch(BALL, { c, r: 1 }, [{ c: [0, 2] }, { r: "x" }, 7, { r: -1 }, {}], { jobs: 1 }));
  expect(results.map(({ status }) => status)).toEqual(["optimal", "error", "error", "infeasible", "optimal"]);
  expect([results[0].objective, results[4].objective]).toEqual([expect.closeTo(2, 6), expect.closeTo(5, 6)]);
});

test("a file is read once", async () => {
  const paths = [];
  const readFile = (path) => (paths.push(path), "3\n4\n");
  const results = await all(batch(`param c from "c.csv"\n${BALL}`, {}, Array(9).fill({ r: 2 }), { readFile, jobs: 2 }));
  expect([paths, results[8].objective]).toEqual([["c.csv"], expect.closeTo(10, 6)]);
});

test("the next batch sees what a file holds by then", async () => {
  const content = Uint8Array.from(Buffer.from("3\n4\n"));
  const options = { readFile: () => content, jobs: 1 };
  const solved = async () => all(batch(`param c from "c.csv"\n${BALL}`, {}, [{ r: 1 }, { r: 2 }], options));
  const before = await solved();
  content.set(Buffer.from("6\n8\n"));
  expect([...before, ...(await solved())].map(({ objective }) => Math.round(objective))).toEqual([5, 10, 10, 20]);
});

test("faults of the whole batch are thrown", async () => {
  await expect(all(batch("maximize (x", {}, [{}]))).rejects.toBeInstanceOf(ModelError);
  expect(() => batch(BALL, {}, [], { jobs: 0 })).toThrow(/jobs must be/);
  expect(() => batch(BALL, {}, { r: 1 })).toThrow(/scenarios must be/);
});

test("an abort ends an endless batch, with no result that it cut short", async () => {
  const controller = new AbortController();
  function* endless() {
    for (;;) yield { r: 1 };
  }
  const statuses = new Set();
  for await (const { status } of batch(BALL, { c }, endless(), { signal: controller.signal, jobs: 2 })) {
    statuses.add(status);
    controller.abort();
  }
  expect([...statuses]).toEqual(["optimal"]);
});

test("items are drawn only a bounded way past a slow one", async () => {
  let [drawn, drawnMeanwhile] = [0, 0];
  function* items() {
    while (drawn < 100_000) yield drawn++;
  }
  const work = async (run) => {
    if (run[0] === 0) drawnMeanwhile = await new Promise((resume) => setTimeout(() => resume(drawn), 20));
    return run;
  };
  const values = (await all(inOrder(items(), work, 2))).flat();
  expect([values.length, values.every((value, k) => value === k)]).toEqual([100_000, true]);
  expect(drawnMeanwhile).toBeLessThan(5000);
});
