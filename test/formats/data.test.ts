import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { NOWHERE } from "../../src/diagnostics/span.js";
import { readEntries, readTable } from "../../src/formats/data/read.js";
import { toLabels } from "../../src/ir/data/entries.js";
import { toTable } from "../../src/ir/data/input.js";
import { faultOf, rowsOf } from "./support.js";

describe("JSON", () => {
  const text = `// made up
    { "title": "A plan", "names": ["a", "b"], "b": -Infinity,
      "Q": [[1, null], [NaN, 4e0],], /* years keep their order */ "by": { "2024": 1, "2023": 2 },
      "bad": [[1, 2],
              [3, "4"]], "__proto__": 5 }`;
  const entries = structuredClone(readEntries(text, "d.json"));
  const use = (name) => toTable(entries.get(name), name, NOWHERE);

  test("entries are numbers, labels and tables", () => {
    expect([entries.get("b"), entries.get("__proto__"), toLabels(entries.get("names"))]).toEqual([
      -Infinity,
      5,
      ["a", "b"],
    ]);
    expect(rowsOf(use("Q").matrix)).toEqual([
      [1, NaN],
      [NaN, 4],
    ]);
    expect(use("by")).toMatchObject({ rowLabels: ["2024", "2023"], origin: { file: "d.json" } });
  });

  test("an unusable entry fails only when used, at its place in the file", () => {
    expect(faultOf(() => use("title"))).toMatchObject({ code: "data-value", file: "d.json", line: 2 });
    expect(faultOf(() => use("bad"))).toMatchObject({
      line: 5,
      column: 19,
      message: expect.stringContaining("bad[2, 2]"),
    });
  });

  test("a file may be one table", () => {
    const table = readTable('[{ "k": "a", "v": 1, "w": 2 }, { "w": 4, "k": "b", "v": 3 }]', "t.txt");
    expect([rowsOf(table.matrix), table.rowLabels, table.columnLabels]).toEqual([
      [
        [1, 2],
        [3, 4],
      ],
      ["a", "b"],
      ["v", "w"],
    ]);
  });

  test.each([
    ['{ "a": 1,\n  "a": 2 }', "data-syntax", 2, 3],
    ['{ "a": [1 2] }', "data-syntax", 1, 11],
    ["{ 'a': 1 }", "data-syntax", 1, 3],
    ['{ "a": [1,', "file-truncated", 1, 10],
    ["[1]", "data-shape", 1, 1],
    ["[".repeat(20_000), "too-large", 1, 202],
  ])("fault %#", (faulty, code, line, column) =>
    expect(faultOf(() => readEntries(faulty, "d.json"))).toMatchObject({ code, line, column }),
  );
});

describe("Matrix Market", () => {
  const read = (rest) => readTable(`%%MatrixMarket matrix ${rest}`, "m.mtx").matrix;

  test.each([
    [
      "array real general\n% by columns\n2 2\n1\n2\n3\n4",
      "dense",
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "array integer symmetric\n2 2\n1\n2\n3",
      "dense",
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      "array real skew-symmetric\n2 2\n5",
      "dense",
      [
        [0, -5],
        [5, 0],
      ],
    ],
    ["coordinate real general\n1 3 1\n1 3 2.5", "sparse", [[0, 0, 2.5]]],
    [
      "coordinate pattern symmetric\n2 2 2\n1 1\n2 1",
      "sparse",
      [
        [1, 1],
        [1, 0],
      ],
    ],
    [
      "coordinate real skew-symmetric\n2 2 1\n2 1 5",
      "sparse",
      [
        [0, -5],
        [5, 0],
      ],
    ],
  ])("%j", (rest, kind, rows) => expect([read(rest).kind, rowsOf(read(rest))]).toEqual([kind, rows]));

  test.each([
    ["coordinate complex general\n1 1 1\n1 1 1", "file-syntax", 3],
    ["coordinate real general\n2 2 2\n1 1 1", "file-truncated", 3],
    ["coordinate real general\n2 2 1\n0 1 1", "data-value", 3],
    ["coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", "data-ambiguous", 4],
    ["array real general\n1 1\n1\n2", "data-syntax", 4],
    ["array real general\n1000000 1000000\n1", "too-large", 2],
  ])("%j is refused", (rest, code, line) => expect(faultOf(() => read(rest))).toMatchObject({ code, line }));
});

describe("NumPy", () => {
  function npy(type, shape, numbers, { order = "False", version = 1 } = {}) {
    const header = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${shape}), }\n`;
    const length = version === 1 ? [header.length, 0] : [header.length, 0, 0, 0];
    return Buffer.concat([
      Buffer.from("\x93NUMPY", "latin1"),
      Buffer.from([version, 0, ...length]),
      Buffer.from(header),
      Buffer.from(numbers.buffer),
    ]);
  }

  test.each([
    [
      npy("<f8", "2, 2", Float64Array.of(1, 2, 3, 4.5)),
      [
        [1, 2],
        [3, 4.5],
      ],
    ],
    [
      npy("<i8", "2, 3", BigInt64Array.of(1n, 2n, 3n, 4n, 5n, -6n), { order: "True", version: 2 }),
      [
        [1, 3, 5],
        [2, 4, -6],
      ],
    ],
    [npy(">i2", "2,", Uint8Array.of(1, 0, 255, 255), { version: 3 }), [[256], [-1]]],
    [npy("<f2", "", Uint16Array.of(0xc100)), [[-2.5]]],
    [gzipSync(npy("|b1", "2,", Uint8Array.of(1, 0))), [[1], [0]]],
  ])("array %#", (bytes, rows) => expect(rowsOf(readTable(bytes, "a.npy").matrix)).toEqual(rows));

  test.each([
    [npy("<f8", "3,", Float64Array.of(1, 2)), "file-truncated"],
    [npy("<f8", "1, 1, 1, 1", Float64Array.of(1)), "data-shape"],
    [npy("|O", "1,", Float64Array.of(1)), "data-value"],
    [npy("<f8", "100000, 100000", Float64Array.of(1)), "too-large"],
  ])("fault %#", (bytes, code) =>
    expect(faultOf(() => readTable(bytes, "a.npy"))).toMatchObject({ code, file: "a.npy" }),
  );
});
