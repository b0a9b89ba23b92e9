import { bignumber, fraction, matrix, sparse } from "mathjs";
import { expect, test } from "vitest";
import { NOWHERE } from "../../src/diagnostics/span.js";
import { toLabels } from "../../src/ir/data/entries.js";
import { toTable } from "../../src/ir/data/input.js";
import { faultOf, rowsOf } from "../formats/support.js";

const convert = (value) => toTable(value, "Q", NOWHERE);

test.each([
  ["a number", -Infinity, [[-Infinity]]],
  ["a list", [1, 2n], [[1], [2]]],
  ["a typed array", Int8Array.of(1, -2), [[1], [-2]]],
  [
    "rows",
    [[1, 2], Float32Array.of(3, 4)],
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["mathjs numbers", [bignumber("0.1"), fraction(1, 4)], [[0.1], [0.25]]],
  [
    "a mathjs matrix",
    matrix([
      [1, 2],
      [3, 4],
    ]),
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["a mathjs vector", matrix([1, 2]), [[1], [2]]],
  [
    "a sparse mathjs matrix",
    sparse([
      [0, 2],
      [3, 0],
    ]),
    [
      [0, 2],
      [3, 0],
    ],
  ],
  [
    "triplets",
    { rows: 2, cols: 2, i: [1, 0, 1], j: [0, 1, 0], v: [1, 2, 2] },
    [
      [0, 2],
      [3, 0],
    ],
  ],
])("%s", (_, value, rows) => {
  const table = convert(value);
  expect(rowsOf(table.matrix)).toEqual(rows);
  expect(convert(structuredClone(table))).toEqual(table);
});

test("keys are labels, and rows are matched by key", () => {
  expect(convert({ a: 1, constructor: 2 }).rowLabels).toEqual(["a", "constructor"]);
  expect(convert(new Map([["a", [1, 2]]]))).toMatchObject({ rowLabels: ["a"], matrix: { rows: 1, cols: 2 } });
  const table = convert({ a: { x: 1, y: 2 }, b: { y: 4, x: 3 } });
  expect([rowsOf(table.matrix), table.rowLabels, table.columnLabels]).toEqual([
    [
      [1, 2],
      [3, 4],
    ],
    ["a", "b"],
    ["x", "y"],
  ]);
});

test("data is copied", () => {
  const values = Float64Array.of(1, 2);
  const table = convert(values);
  const copy = convert(table);
  values[0] = table.matrix.values[1] = 9;
  expect([table.matrix.values[0], copy.matrix.values[1]]).toEqual([1, 2]);
});

test.each(
  [
    [
      [
        [1, 2, 3],
        [4, 5, NaN],
      ],
      "data-value",
      "Q[2, 3] is NaN",
    ],
    [Object.assign(Array(2), [1]), "data-value", "Q[2] is undefined"],
    [[1, "2"], "data-value", 'Q[2] is the text "2"'],
    [{ a: 1, b: null }, "data-value", 'Q["b"] is null'],
    [[[[[1]]]], "data-value", "Q[1][1, 1] is a list"],
    [[[[1]], [[1, 2]]], "data-shape", "Q[2] is 1×2, but the first matrix is 1×1"],
    [[[[1]], [1]], "data-shape", "Q[2] is not a matrix"],
    [[[1, 2], [3]], "data-shape", "Q[2] is a row of length 1"],
    [{ a: { x: 1 }, b: { y: 1 } }, "data-shape", 'lacks the key "x"'],
    [[], "data-shape", "empty"],
    [{ rows: 2, cols: 2, i: [0, 2], j: [0, 0], v: [1, 1] }, "data-value", "Q.i[2] is 2"],
    [{ rows: 1e12, cols: 1, i: [], j: [], v: [] }, "too-large", "limit"],
    [Array(100_000).fill(Array(100_000)), "too-large", "limit"],
    [{ kind: "table", matrix: { kind: "dense", rows: 2, cols: 2, values: [1] } }, "data-shape", "well-formed"],
  ].map(([value, code, said]) => ({ make: () => value, code, said })),
)("refuses with: $said", ({ make, code, said }) => {
  expect(faultOf(() => convert(make()))).toMatchObject({ code, message: expect.stringContaining(said) });
});

test("only a list of strings is labels", () => {
  expect([["a", "b"], [], ["a", 1], "ab"].map(toLabels)).toEqual([["a", "b"], undefined, undefined, undefined]);
});
