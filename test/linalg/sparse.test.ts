import fc from "fast-check";
import { expect, test } from "vitest";
import { mixRowPairs } from "../../src/canon/row-pairs.js";
import { emptyMatrix } from "../../src/linalg/algebra.js";
import { denseMatrix, sparseMatrix } from "../../src/linalg/matrix.js";
import { toDense, toSparse, transposeSparse } from "../../src/linalg/sparse.js";

const entry = fc.constantFrom(0, 0, 0, 1, -1, 2, 5);
const matrices = fc
  .tuple(fc.nat(6), fc.nat(6))
  .chain(([rows, cols]) =>
    fc
      .array(entry, { minLength: rows * cols, maxLength: rows * cols })
      .map((values) => denseMatrix(rows, cols, Float64Array.from(values))),
  );

test("a transpose has each entry in the mirrored place, times the factor, whatever the shape", () => {
  fc.assert(
    fc.property(matrices, (A) => {
      const { rows, cols, values } = toDense(transposeSparse(toSparse(A), -2));
      expect([rows, cols]).toEqual([A.cols, A.rows]);
      A.values.forEach((value, p) => expect(values[(p % A.cols) * cols + Math.floor(p / A.cols)]).toBe(0 - 2 * value));
    }),
    { seed: 1 },
  );
});

test.each([-1, 2])("a row index of %i is refused before the kernel writes anything", (row) => {
  expect(() =>
    transposeSparse(sparseMatrix(2, 1, Int32Array.of(0, 1), Int32Array.of(row), Float64Array.of(1))),
  ).toThrow();
});

test("mixing pairs of rows changes those rows alone, and drops what cancels", () => {
  fc.assert(
    fc.property(matrices, fc.nat(1), (G, offset) => {
      const firsts = [offset, offset + 3].filter((row) => row + 1 < G.rows);
      const program = {
        P: emptyMatrix(G.cols, G.cols),
        c: new Float64Array(G.cols),
        offset: 0,
        rows: transposeSparse(toSparse(G)),
        h: new Float64Array(G.rows),
        cones: { zero: G.rows, nonnegative: 0, curved: [] },
      };
      const [mixes, inverses] = [Float64Array.of(1, 1, 1, -1), Float64Array.of(0.5, 0.5, 0.5, -0.5)];
      const { rows } = mixRowPairs(program, { firsts, mixes, inverses }).program;
      const expected = G.values.map((value, p) => {
        const i = Math.floor(p / G.cols);
        if (firsts.includes(i)) return value + G.values[p + G.cols];
        return firsts.includes(i - 1) ? G.values[p - G.cols] - value : value;
      });
      expect(toDense(transposeSparse(rows)).values).toEqual(expected);
      expect(rows.values).not.toContain(0);
    }),
    { seed: 2 },
  );
});
