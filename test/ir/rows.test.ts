import { describe, expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { Front } from "../../src/api/front.js";
import { keepRow, plainRow, StoredRow, withBounds } from "../../src/ir/rows.js";
import { FormStore } from "../../src/ir/store.js";
import { expectClose, seeded, solved } from "../helpers.js";

describe("a store of rows", () => {
  test("gives back each form, as it grows", () => {
    const random = seeded(3);
    let columns = [];
    const forms = Array.from({ length: 600 }, (_, i) => {
      const length = i === 300 ? 70_000 : [0, 1, 3, 40, 700][Math.floor(5 * random())];
      if (i === 300 || random() < 0.5) columns = Array.from({ length }, (_, k) => i + 2 * k);
      return { columns, weights: columns.map(() => 1 + random()), constant: i % 3 };
    });
    const store = new FormStore();
    const rows = forms.map((body, i) => keepRow({ body, lower: -i, upper: i, entry: i }, store));
    const wanted = forms.map((body, i) => ({ body, lower: -i, upper: i, entry: i }));
    expect(JSON.stringify(rows.map(plainRow)) === JSON.stringify(wanted)).toBe(true);
    for (const [first, end] of [
      [7, 8],
      [290, 310],
    ]) {
      const run = forms.slice(first, end);
      const length = run.reduce((sum, form) => sum + form.columns.length, 1);
      const [index, values] = [new Int32Array(length), new Float64Array(length)];
      store.copyTo(first, end, index, values, 1);
      expect(`${index.subarray(1)}` === `${run.flatMap((form) => form.columns)}`).toBe(true);
      expect(`${values.subarray(1)}` === `${run.flatMap((form) => form.weights)}`).toBe(true);
    }
  });

  test("keeps the marks of a row, and leaves a row with terms as it is", () => {
    const row = { body: { columns: [2], weights: [3], constant: 1 }, lower: 0, upper: 4, entry: 5, inner: true };
    expect(plainRow(withBounds(keepRow(row, new FormStore()), 1, 2))).toEqual({ ...row, lower: 1, upper: 2 });
    const curved = { ...row, body: { columns: [-1], weights: [1], constant: 0 } };
    expect(keepRow(curved, new FormStore())).toBe(curved);
  });

  const SOURCES = [
    ["qcqp", "var x[3] >= 0, b binary\nvar z complex\nz == 1im\n0 <= x[1] <= x[2] <= x[3] <= b"],
    ["qcqp", "var u[500]\n0 <= cumsum(u) <= 4\nu - mean(u) <= 1"],
    ["qcqp", "var x\nminimize x + 0 log(x)"],
    ["lp", "Minimize\n x\nSubject To\n c: x + y >= 1\nBounds\n x <= 3\nEnd\n"],
    ["mps", "NAME\nROWS\n N o\n G c\nCOLUMNS\n x o 1 c 1\nRHS\n r c 1\nENDATA\n"],
    ["sdpa", "1\n1\n-2\n1\n1 1 1 1 1\n1 1 2 2 2\n"],
    ["cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n1 1\nL+ 1\nCON\n1 1\nL- 1\nACOORD\n1\n0 0 1\n"],
  ];

  test.each(SOURCES)("holds every linear row of a model in %s", (format, text) => {
    const { model } = new Front(text, { format }).build(new Map(), new Map());
    const rows = model.constraints.flatMap((constraint) => constraint.rows);
    expect(rows.length).toBeGreaterThan(0);
    expect(rows.filter((row) => !(row instanceof StoredRow))).toEqual([]);
  });
});

describe("a stored constraint", () => {
  const a = Array.from({ length: 300 }, (_, k) => k + 1);
  const each = (value) => a.map(value);

  test("has its duals and slacks, also when it is kept for the next solve", async () => {
    const model = compile("var x[300]\nminimize w a'x st c: 2x + 1 >= a, d: x <= 200");
    for (const w of [1, 2, 3]) {
      const { constraints } = await model.solve({ a, w });
      expectClose(
        constraints.c.dual,
        each((v) => (w * v) / 2),
        1e-4,
      );
      expectClose(
        constraints.d.slack,
        each((v) => 200 - (v - 1) / 2),
        1e-4,
      );
    }
  });

  test("gives signs, and is named in a conflict", async () => {
    expectClose((await solved("var x[300] >= 0\nminimize 1/x[300] + sum(x)")).objective, 2, 1e-5);
    const { conflict } = await compile("var x[300]\nc: x >= a\nd: x[299] <= 0").solve({ a });
    expect(conflict).toEqual(["c[299]", "d"]);
  });

  test("may be complex, or bound binary variables", async () => {
    const { variables } = await solved("var z[300] complex\nz == (1 + 2im) a", { a });
    expectClose(
      variables.z.im,
      each((v) => 2 * v),
      1e-4,
    );
    expectClose((await solved("var x[300] binary\nmaximize (a - 290.5)'x", { a })).objective, 50);
  });
});
