import { getEventListeners } from "node:events";
import { bignumber, fraction, matrix, sparse, unit } from "mathjs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as library from "../../dist/index.js";
import { ModelError, solve, sweep } from "../../dist/worker.js";
import { cube, DEAF, DISC } from "./models.js";

const faultOf = (work: Promise<unknown>) =>
  work.then(
    () => undefined,
    (fault) => fault,
  );

describe("solve", () => {
  test("gives the answer, and the next one for the same model starts warm", async () => {
    const first = await solve(DISC, { r: 5 });
    expect(first.objective).toBeCloseTo(25, 8);
    expect(first.constraints.disc.dual).toBeCloseTo(0.5, 8);
    await solve("minimize (z - 1)^2");
    const second = await solve(DISC, { r: 5.01 });
    expect(second.objective).toBeCloseTo(25.05, 8);
    expect(second.solver.warmStart).toBe(true);
  });

  test("gives each of many concurrent calls its own answer", async () => {
    const radii = Array.from({ length: 30 }, (_, k) => k + 1);
    const results = await Promise.all(radii.map((r) => solve(DISC, { r })));
    results.forEach(({ objective }, k) => expect(objective).toBeCloseTo(5 * radii[k], 6));
  });

  test("reads another format from bytes", async () => {
    const bytes = Buffer.from("Maximize\n obj: 2 x\nSubject To\n cap: x <= 4\nEnd\n");
    expect((await solve(bytes, undefined, { format: "lp" })).objective).toBeCloseTo(8, 8);
  });

  test("throws the library's own ModelError, with every fault", async () => {
    const source = "var x\nminimize x +\nsubject to\n  x >= floor";
    const [remote, local] = await Promise.all(
      [solve, library.solve].map((run) => faultOf(run(source, {}, { file: "m.qcqp" }))),
    );
    expect(remote).toBeInstanceOf(library.ModelError);
    expect(remote.diagnostics.length).toBeGreaterThan(1);
    expect([remote.message, remote.diagnostics]).toEqual([local.message, local.diagnostics]);
  });

  test.each([
    [DISC, [1], {}],
    [DISC, {}, { solver: "best" }],
    [DISC, {}, { timelimit: 1 }],
    [DISC, {}, null],
    [DISC, {}, { signal: true }],
    [() => DISC, {}, {}],
  ])("refuses bad arguments as the library does (%#)", async (...values) => {
    const [remote, local] = await Promise.all(
      [solve, library.solve].map((run) => faultOf(Reflect.apply(run, undefined, values))),
    );
    expect(remote).toBeInstanceOf(ModelError);
    expect(remote.message).toBe(local.message);
  });

  test("ends with what a callback throws, and works afterwards", async () => {
    const fault = new Error("from the callback");
    await expect(
      solve(
        DISC,
        { r: 1 },
        {
          solver: "ipm",
          onProgress: () => {
            throw fault;
          },
        },
      ),
    ).rejects.toBe(fault);
    expect((await solve(DISC, { r: 1 })).status).toBe("optimal");
  });
});

describe("data", () => {
  const SUM = "var x\nminimize (x - sum(a))^2";
  const circular: Record<string, unknown> = {};
  circular.self = circular;
  const deep = Array.from({ length: 100_000 }).reduce((inner) => [inner], 1);

  test.each([
    [
      "a dense mathjs matrix",
      matrix([
        [1, 2],
        [3, 4],
      ]),
    ],
    [
      "a sparse mathjs matrix",
      sparse([
        [4, 0],
        [0, 6],
      ]),
    ],
    ["big numbers and fractions", [bignumber(2.5), fraction(1, 2), 7n]],
    [
      "a Map",
      new Map([
        ["p", 4],
        ["q", 6],
      ]),
    ],
    ["a key __proto__", JSON.parse('{ "__proto__": 4, "constructor": 6 }')],
    ["a part of a typed array", new Float64Array([9, 4, 6, 9]).subarray(1, 3)],
    ["a Proxy", new Proxy([4, 6], {})],
    ["triplets", { rows: 2, cols: 2, i: [0, 1], j: new Int32Array([1, 0]), v: [4, 6] }],
    ["a table from readData", library.readData("name,value\np,4\nq,6", "a.csv")],
  ])("crosses as %s", async (_, a) => {
    expect((await solve(SUM, { a })).variables.x).toBeCloseTo(10, 8);
  });

  test.each([
    ["a function", [1, Math.sin]],
    ["a symbol", Symbol("s")],
    ["a unit", [unit("2 m")]],
    ["a date", new Date(0)],
    ["a promise", Promise.resolve(1)],
    ["a hole", Object.assign(new Array(2), [1])],
    ["a cycle", circular],
    ["deep lists", deep],
    ["a huge list", new Array(1e9)],
  ])("with %s gets the library's diagnostic, unless no model uses it", async (_, a) => {
    const [remote, local] = await Promise.all([solve, library.solve].map((run) => faultOf(run(SUM, { a }))));
    expect(remote).toBeInstanceOf(ModelError);
    expect(remote.diagnostics).toEqual(local.diagnostics);
    expect((await solve(SUM, { a: 10, unused: a })).variables.x).toBeCloseTo(10, 8);
  });

  test("keeps __proto__ as a name in both directions", async () => {
    const { variables } = await solve(
      "var __proto__\nminimize (__proto__ - constructor)^2",
      new Map([["constructor", 2]]),
    );
    expect(Object.entries(variables)).toEqual([["__proto__", expect.closeTo(2, 8)]]);
    expect(
      (await solve("var x\nminimize (x - __proto__)^2", JSON.parse('{ "__proto__": 3 }'))).variables.x,
    ).toBeCloseTo(3, 8);
  });

  test("is copied at the call, also when the call has to wait for a thread", async () => {
    const [list, bytes] = [[0], Buffer.from([0])];
    const calls = Array.from({ length: 12 }, (_, k) => {
      list[0] = bytes[0] = k;
      return solve("var x\nminimize (x - sum(a) - sum(b))^2", { a: list, b: bytes });
    });
    (await Promise.all(calls)).forEach(({ variables }, k) => expect(variables.x).toBeCloseTo(2 * k, 8));
  });

  test("comes from the caller's readFile, which may wait or fail", async () => {
    const source = `param a from "a.csv"\n${SUM}`;
    const paths: string[] = [];
    const readFile = async (path: string) => (paths.push(path), Buffer.from("4\n6\n"));
    expect((await solve(source, {}, { file: "models/m.qcqp", readFile })).variables.x).toBeCloseTo(10, 8);
    expect(paths).toEqual(["models/a.csv"]);
    await expect(
      solve(
        source,
        {},
        {
          readFile: () => {
            throw new Error("it is gone");
          },
        },
      ),
    ).rejects.toThrow("cannot read a.csv: it is gone");
    await expect(solve(source)).rejects.toThrow("reads no file by itself");
  });
});

describe("stopping", () => {
  test("an abort brings back the best point so far", async () => {
    // With the timers held, the thread has all the time it needs on a busy machine.
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const controller = new AbortController();
    const result = await solve(
      cube(16),
      {},
      { signal: controller.signal, solver: "ipm", onProgress: () => controller.abort() },
    );
    expect(result.status).toBe("stopped");
    expect(result.variables.x).toHaveLength(16 ** 3);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  });

  test("an abort ends work that never looks up, and hurts no other call", async () => {
    const other = solve(cube(12));
    const result = await solve(DEAF, {}, { signal: AbortSignal.timeout(500) });
    expect(result).toMatchObject({
      status: "stopped",
      variables: {},
      diagnostics: [{ code: "stopped", message: "the solve was cancelled" }],
    });
    expect((await other).status).toBe("optimal");
    expect((await solve(DISC, { r: 1 })).objective).toBeCloseTo(5, 8);
  });

  test("an abort ends a call that has not begun, waits for a thread, or waits for a file", async () => {
    expect((await solve(DISC, { r: 1 }, { signal: AbortSignal.abort() })).status).toBe("stopped");
    const [early, late] = [new AbortController(), new AbortController()];
    const hang = (signal: AbortSignal) =>
      solve(`data "d.json"\n${DISC}`, {}, { signal, readFile: () => new Promise(() => undefined) });
    const holders = Array.from({ length: 8 }, () => hang(late.signal));
    const [waiting, patient] = [hang(early.signal), solve(DISC, { r: 2 })];
    early.abort();
    expect((await waiting).status).toBe("stopped");
    late.abort();
    for (const holder of holders) expect((await holder).status).toBe("stopped");
    expect((await patient).objective).toBeCloseTo(10, 8);
  });

  test("the time limit is enforced from outside, and an endless one is none", async () => {
    const { status, diagnostics } = await solve(DEAF, {}, { timeLimit: 0.1 });
    expect([status, diagnostics[0].message]).toEqual(["stopped", "the time limit passed before an answer was found"]);
    expect((await solve(cube(8), {}, { timeLimit: Infinity })).status).toBe("optimal");
  });
});

describe("sweep", () => {
  test("reports each point as it comes", async () => {
    const seen: number[][] = [];
    const points = await sweep(
      DISC,
      {},
      { name: "r", from: 1, to: 3, steps: 3 },
      { onPoint: ({ value }, done, steps) => seen.push([value, done, steps]) },
    );
    expect(seen).toEqual([
      [1, 1, 3],
      [2, 2, 3],
      [3, 3, 3],
    ]);
    points.forEach(({ value, result }) => expect(result.objective).toBeCloseTo(5 * value, 8));
  });

  test("keeps its finished points after an abort", async () => {
    const controller = new AbortController();
    const points = await sweep(
      DEAF,
      {},
      { name: "n", from: 1, to: 3000, steps: 2 },
      { signal: controller.signal, onPoint: () => controller.abort() },
    );
    expect(points.map(({ value, result }) => [value, result.status])).toEqual([[1, "optimal"]]);
  });

  test("goes on after a point that overran its time limit", async () => {
    const points = await sweep(DEAF, {}, { name: "n", from: 3000, to: 1, steps: 2 }, { timeLimit: 3 });
    expect(points.map(({ value, result }) => [value, result.status])).toEqual([
      [3000, "stopped"],
      [1, "optimal"],
    ]);
    expect(points[1].result.variables.x).toBeCloseTo(0.5, 8);
  });

  test("refuses a bad range", async () => {
    await expect(sweep(DISC, { r: 1 }, { name: "r", from: 1, to: NaN })).rejects.toBeInstanceOf(ModelError);
    await expect(sweep(DISC, { r: 1 }, undefined as never)).rejects.toBeInstanceOf(ModelError);
  });
});
