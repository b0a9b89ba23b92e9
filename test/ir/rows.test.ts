import { describe, expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { plainRow, RowStore } from "../../src/ir/rows.js";
import { expectClose, seeded, solved } from "../helpers.js";

describe("a store of rows", () => {
  test("gives back each form, across blocks and with repeated columns", () => {
    const random = seeded(3);
    let columns = [];
    const forms = Array.from({ length: 600 }, (_, i) => {
      const length = i === 300 ? 70_000 : [0, 1, 3, 40, 700][Math.floor(5 * random())];
      if (i === 300 || random() < 0.5) columns = Array.from({ length }, (_, k) => i + 2 * k);
      return { columns, weights: columns.map(() => 1 + random()), constant: i % 3 };
    });
    const store = new RowStore();
    const rows = forms.map((form, i) => store.add(form, -i, i, i));
    const wanted = forms.map((body, i) => ({ body, lower: -i, upper: i, entry: i }));
    expect(JSON.stringify(rows.map(plainRow)) === JSON.stringify(wanted)).toBe(true);
    rows.forEach((row, i) => {
      const [index, values] = [new Int32Array(row.length + 1), new Float64Array(row.length + 1)];
      row.copyTo(index, values, 1);
      expect(forms[i].columns.every((j, k) => index[k + 1] === j && values[k + 1] === forms[i].weights[k])).toBe(true);
    });
  });
});

describe("a constraint long enough to be stored", () => {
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
