import { unzipSync, zipSync, zlibSync } from "fflate";
import { describe, expect, test, vi } from "vitest";
import { readEntries, readTable } from "../../src/formats/data/read.js";
import { compile } from "../../src/index.js";
import { faultOf, rowsOf, sampleBytes } from "./support.js";

vi.mock("../../src/diagnostics/limits.js", async (original) => ({
  LIMITS: { ...(await original()).LIMITS, fileBytes: 2 ** 20 },
}));

// The samples were written by NumPy and SciPy.
const A = [
  [1, 0, 2],
  [0, 3, 0],
];
const Q = [0, 4, 8].map((k) => [
  [k, k + 1],
  [k + 2, k + 3],
]);
const numbersOf = ({ matrix, members }) => (members ? members.map(rowsOf) : rowsOf(matrix));
const read = (path) => readTable(sampleBytes(path.split("#")[0]), path);

function npy(type, shape, numbers) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape}), }\n`;
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, "latin1"),
    Buffer.from(numbers.buffer),
  ]);
}

test.each([
  ["arrays.npz#A", A, "dense"],
  ["arrays.npz#Q", Q, undefined],
  ["arrays.npz#r", [[3]], "dense"],
  ["sparse.npz", A, "sparse"],
  ["arrays.mat#A", A, "dense"],
  ["arrays.mat#S", A, "sparse"],
  ["arrays.mat#c", [[3, 4]], "dense"],
  ["arrays.mat#Q", Q, undefined],
  ["arrays.mat#cell", [A, A.map((row) => row.map((entry) => 2 * entry))], undefined],
  ["structure.mat#A", A, "sparse"],
])("%s", (path, numbers, kind) => {
  const value = read(path);
  expect([numbersOf(value), value.matrix?.kind, value.warnings]).toEqual([numbers, kind, undefined]);
});

test.each([
  ["arrays.npz", "notes"],
  ["arrays.mat", "options"],
])("in %s, texts are labels, and what is no data waits for its use", (file, other) => {
  const entries = readEntries(sampleBytes(file), file);
  expect([entries.get("names"), entries.get(other).kind]).toEqual([["é", "bb"], "unusable"]);
});

test("MATLAB's pages are Q[:, :, k], and Q[k] under a shape that only they fit", () => {
  const data = { P: read("arrays.mat#P") };
  const valueOf = (head, expression) =>
    compile(`${head}\nparam v = ${expression}\nvar t\nminimize t st t >= v`)
      .inspect(data)
      .parameters.find(({ name }) => name === "v").value;
  expect([
    valueOf("", "P[:, :, 3][1, 2]"),
    valueOf("param P[n, n, m]", "P[1, 2, 3]"),
    valueOf("param P[m, n, n]", "P[3][1, 2]"),
  ]).toEqual([9, 9, 9]);
});

test("a cube from MATLAB earns a warning", () => {
  const words = [14, 64, 6, 8, 6, 0, 5, 12, 2, 2, 2, 0, 0x10001, 81, 2, 8, 0x03020100, 0x07060504];
  const bytes = Buffer.concat([
    Buffer.from(`${"MATLAB 5.0 MAT-file, Platform".padEnd(126)}IM`),
    Buffer.from(Uint32Array.from(words).buffer),
  ]);
  const cube = readTable(bytes, "a.mat");
  expect([numbersOf(cube)[1], cube.warnings[0].message]).toEqual([
    [
      [1, 5],
      [3, 7],
    ],
    expect.stringContaining("Q[:, :, k]"),
  ]);
});

const ints = (...numbers) => npy("<i4", `${numbers.length},`, Int32Array.from(numbers));

test.each([
  ["csc", { indptr: ints(0, 1, 2, 3), indices: ints(0, 1, 0), data: ints(1, 3, 2) }],
  ["coo", { row: ints(1, 0, 0), col: ints(1, 2, 0), data: ints(3, 2, 1) }],
  ["dia", { offsets: ints(0, 2), data: npy("<i4", "2, 3", Int32Array.of(1, 3, 9, 9, 9, 2)) }],
])("a sparse matrix in the format %s", (format, parts) => {
  const all = { ...parts, shape: ints(2, 3), format: npy("|S3", "", new TextEncoder().encode(format)) };
  const archive = zipSync(Object.fromEntries(Object.entries(all).map(([name, bytes]) => [`${name}.npy`, bytes])));
  expect(numbersOf(readTable(archive, "s.npz"))).toEqual(A);
});

describe("faults", () => {
  const flipped = (bytes, place) => bytes.map((byte, k) => (k === place ? byte ^ 1 : byte));
  const stored = zipSync({ "A.npy": unzipSync(sampleBytes("arrays.npz"))["A.npy"] }, { level: 0 });
  const half = npy("<f8", "80000,", new Float64Array(80_000));
  const header = sampleBytes("arrays.mat").subarray(0, 128);
  const packed = zlibSync(new Uint8Array(2 ** 21));
  const understated = Buffer.from(zipSync({ "t.csv": new Uint8Array(2 ** 21) }));
  understated.writeUInt32LE(10, understated.lastIndexOf("PK\x01\x02") + 24);

  test.each([
    ["several values", sampleBytes("arrays.npz"), "a.npz", "data-shape", '"A", "Q"'],
    ["an unknown name", sampleBytes("arrays.mat"), "a.mat#Z", "data-shape", 'no "Z"'],
    ["a changed number", flipped(stored, 170), "a.npz", "file-encoding", "damaged"],
    ["a cut archive", stored.subarray(0, 200), "a.npz", "file-encoding", "damaged"],
    ["a cut MAT-file", sampleBytes("arrays.mat").subarray(0, 300), "a.mat#A", "file-encoding", "damaged"],
    [
      "a wrong checksum",
      flipped(sampleBytes("structure.mat"), sampleBytes("structure.mat").length - 1),
      "a.mat#A",
      "file-encoding",
      "damaged",
    ],
    ["version 7.3", Buffer.from("MATLAB 7.3 MAT-file".padEnd(200)), "a.mat", "data-syntax", "version 5"],
    ["an understated size", understated, "t.zip", "too-large", "limit"],
    [
      "a large variable",
      Buffer.concat([header, Buffer.from(Uint32Array.of(15, packed.length).buffer), packed]),
      "a.mat",
      "too-large",
      "limit",
    ],
    ["text for bytes", "PK", "a.npz", "data-syntax", "as bytes"],
  ])("%s", (_, content, path, code, said) => {
    expect(faultOf(() => readTable(content, path))).toMatchObject({ code, message: expect.stringContaining(said) });
  });

  test("the limit holds for the arrays of an archive together", () => {
    const entries = readEntries(zipSync({ "a.npy": half, "b.npy": half }), "a.npz");
    expect([entries.get("a").kind, entries.get("b").diagnostics[0].code]).toEqual(["table", "too-large"]);
  });
});
