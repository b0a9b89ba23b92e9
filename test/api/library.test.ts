import { matrix, sparse } from "mathjs";
import { describe, expect, test } from "vitest";
import { check, compile, ModelError, qcqp, readData, readDataEntries, solve } from "../../src/index.js";

const BALL = "maximize c'x st x'Qx + q'x <= b3";
const DATA = {
  c: [3, 4],
  Q: [
    [1, 0],
    [0, 1],
  ],
  q: [0, 0],
  b3: 25,
};
const close = (value) => expect.closeTo(value, 9);

test.each([
  ["arrays", DATA],
  ["typed arrays", { ...DATA, c: Float32Array.of(3, 4), Q: [Int32Array.of(1, 0), Int32Array.of(0, 1)] }],
  ["mathjs matrices", { ...DATA, c: matrix([3, 4]), Q: sparse(DATA.Q) }],
  ["triplets", { ...DATA, Q: { rows: 2, cols: 2, i: [0, 1], j: [0, 1], v: [1, 1] } }],
  ["a map", new Map(Object.entries(DATA))],
  ["the entries of a JSON file", readDataEntries(JSON.stringify(DATA), "ball.json")],
])("the defining model takes %s", async (_, data) => {
  expect(await solve(BALL, data)).toMatchObject({
    status: "optimal",
    objective: close(25),
    variables: { x: [close(3), close(4)] },
  });
});

test("a result is the same through JSON, and data is left as it was", async () => {
  const data = { ...structuredClone(DATA), u: [Infinity, 10] };
  const result = await solve(`${BALL}, top: x <= u\nlet twice = 2x`, data);
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  expect(result.constraints.top).toEqual({ dual: [0, 0], slack: [null, close(6)] });
  expect(result.expressions).toEqual({ twice: [close(6), close(8)] });
  expect(data).toEqual({ ...DATA, u: [Infinity, 10] });
});

test("the holes of a template are data, never source", async () => {
  const ball = (c, b) => qcqp`maximize ${c}'x st x'${DATA.Q}x <= ${b}`;
  expect((await ball([3, 4], 25).solve()).objective).toEqual(close(25));
  expect((await ball([6, 8], 1).solve()).objective).toEqual(close(10));
  await expect(ball([3, 4], "25, x >= 100").solve()).rejects.toThrow(ModelError);
});

test("a name of data may be spelled with a look-alike letter", async () => {
  expect((await solve("maximize μ'x st x'x <= 1", { "\u00b5": [3, 4] })).objective).toEqual(close(5));
});

test("data that was forgotten in the objective is named as the likely cause", () => {
  expect(check(BALL, { ...DATA, c: undefined })[0].hint).toContain("if one of c, x is meant as data");
});

test("labels travel from a table to the result", async () => {
  const result = await solve("maximize c'x st x'x <= 25", { c: readData("crop,price\nrye,3\noats,4\n", "prices.csv") });
  expect(result.labels.x).toEqual({ rows: ["rye", "oats"] });
});

describe("files", () => {
  const source = "param c from \"c.csv\"\nmaximize c'x st x'x <= 25";

  test("are not read unless the caller says how", () => {
    expect(check(source)).toMatchObject([
      { code: "unreadable-file", line: 1, hint: expect.stringContaining("readFile") },
    ]);
  });

  test("are found beside the model, may be awaited, and are read anew for each solve", async () => {
    const files = new Map([["models/c.csv", "3\n4\n"]]);
    const model = compile(source, { file: "models/ball.qcqp", readFile: async (path) => files.get(path) });
    expect((await model.solve()).objective).toEqual(close(25));
    files.set("models/c.csv", "6\n8\n");
    expect((await model.solve()).objective).toEqual(close(50));
  });
});

test.each([[{ solver: "best" }], [{ tolerance: 0 }], [{ timeLimit: NaN }], [{ timelimit: 1 }], [null]])(
  "the options %o are refused",
  async (options) => {
    await expect(solve(BALL, DATA, options)).rejects.toMatchObject({ diagnostics: [{ code: "bad-option" }] });
  },
);

test("check never throws", () => {
  for (const args of [
    [undefined],
    [42, 7],
    [BALL, [1]],
    [BALL, DATA, null],
    [
      BALL,
      {
        get c() {
          throw new Error("no");
        },
      },
    ],
  ]) {
    expect(check(...args)).toMatchObject([{ severity: "error" }]);
  }
  expect(check(BALL, DATA)).toEqual([]);
});

describe("a sweep", () => {
  const model = compile("param b = 1\nmaximize 3x + 4y st x^2 + y^2 <= b");

  test("includes both ends, and an infeasible point is a row", async () => {
    const points = await model.sweep({}, { name: "b", from: -4, to: 16, steps: 5 });
    expect(points.map(({ value, result }) => [value, result.objective ?? result.status])).toEqual([
      [-4, "infeasible"],
      [1, close(5)],
      [6, close(5 * Math.sqrt(6))],
      [11, close(5 * Math.sqrt(11))],
      [16, close(20)],
    ]);
    expect(points[4].result.solver.warmStart).toBe(true);
  });

  test("keeps the points that it has when it is aborted", async () => {
    const controller = new AbortController();
    const onPoint = (_, done) => done === 3 && controller.abort();
    expect(
      await model.sweep({}, { name: "b", from: 1, to: 10, steps: 10 }, { signal: controller.signal, onPoint }),
    ).toHaveLength(3);
  });

  test("refuses a name that the model does not use", async () => {
    await expect(model.sweep({}, { name: "B", from: 1, to: 2 })).rejects.toMatchObject({
      diagnostics: [{ hint: "did you mean b?" }],
    });
  });
});

test("inspect lists the parts of a model and evaluates it anywhere", () => {
  const parts = compile("param r = 5, c[n] = [3, 4]\nmaximize c'x st ball: x'x <= r^2").inspect();
  expect(parts.parameters).toContainEqual({ name: "r", shape: [], value: 5, isDimension: false });
  expect(parts.variables).toEqual([{ name: "x", shape: [2] }]);
  expect(parts.evaluate({ x: [6, 0] })).toEqual({ objective: 18, slacks: { ball: -11 } });
});
