import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { knownOptimum } from "../pipeline/known-optimum.js";

test("the matrices that an engine gets hardly depend on the user's units", () => {
  for (let seed = 1; seed <= 20; seed++) {
    const [plain, wild] = [0, 6].map((decades) => {
      const { source, data } = knownOptimum(seed, { decades, isUnique: true, largest: 6 });
      return compile(source).toScs(data).data;
    });
    for (const field of ["A_x", "b", "c"]) {
      const [a, b] = [plain, wild].map((data) => Math.hypot(...data[field]));
      expect(Math.abs(Math.log(a / b)), `seed ${seed}, ${field}`).toBeLessThan(0.5);
    }
  }
});

test("a huge bound that never binds leaves the other rows as they were", () => {
  const rowsOf = (bound) => compile(`var x[2] <= ${bound}\nminimize sum(x) st [1 2; 3 1]x >= [4, 5]`).toScs().data;
  expect(Math.max(...rowsOf(1e15).b)).toBeLessThanOrEqual(1000.001);
  rowsOf(1e15)
    .b.slice(2)
    .forEach((entry, i) => expect(entry).toBeCloseTo(rowsOf("inf").b[i], 0));
});
