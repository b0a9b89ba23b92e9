import { unzipSync, zipSync, zlibSync } from "fflate";
import { describe, expect, test, vi } from "vitest";
import { readEntries, readTable } from "../../src/formats/data/read.js";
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

test("square matrices show which index counts them, and one that is unusual for the writer earns a warning", () => {
  const fromMatlab = Buffer.from(sampleBytes("arrays.mat"));
  fromMatlab.write("MATLAB 5.0 MAT-file, Platform");
  const [unusual, usual] = [read("arrays.mat#P"), readTable(fromMatlab, "a.mat#P")];
  expect([numbersOf(unusual), numbersOf(usual), usual.warnings]).toEqual([Q, Q, undefined]);
  expect(unusual.warnings[0].message).toContain("P[k] is read as P(:, :, k)");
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
