import { zipSync } from "fflate";
import { complex, matrix, sparse } from "mathjs";
import { describe, expect, test } from "vitest";
import { evaluateExpression } from "../../../src/api/open.js";
import { evaluateSetting } from "../../../src/cli/evaluate.js";
import { toJsonText, toLiteral } from "../../../src/cli/repl/literals.js";
import { readData, readDataEntries } from "../../../src/index.js";
import { restore, snapshot } from "../../../src/worker/snapshot.js";
import { expectRefusal, faultsOf, valueOf } from "../../helpers.js";

const A = {
  re: [
    [1, 3, 0],
    [0, 0, 6],
  ],
  im: [
    [2, -4, 0],
    [0, 5, 0],
  ],
};
const ENTRIES = [
  [complex(1, 2), complex(3, -4), 0],
  [0, complex(0, 5), 6],
];
const V = { re: [1, 3], im: [2, -4] };
const declared = (value, model = "param A complex") => evaluateExpression({ text: "A" }, { model, data: { A: value } });

function npy(type, shape, numbers) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape}), }\n`;
  const start = Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, "latin1");
  return Buffer.concat([start, Buffer.from(numbers.buffer)]);
}

const INTERLEAVED = [1, 2, 3, -4, 0, 0, 0, 0, 0, 5, 6, 0];
const CSR = zipSync({
  "format.npy": npy("|S3", "", Uint8Array.from(Buffer.from("csr"))),
  "shape.npy": npy("<i4", "2,", Int32Array.of(2, 3)),
  "indptr.npy": npy("<i4", "3,", Int32Array.of(0, 2, 4)),
  "indices.npy": npy("<i4", "4,", Int32Array.of(0, 1, 1, 2)),
  "data.npy": npy("<c16", "4,", Float64Array.of(1, 2, 3, -4, 0, 5, 6, 0)),
});

// A as SciPy's savemat writes it: dense, and sparse with compression.
const DENSE_MAT =
  "TUFUTEFCIDUuMCBNQVQtZmlsZSBQbGF0Zm9ybTogcG9zaXgsIENyZWF0ZWQgb246IE1vbiBEZWMgMjEgMTE6MTg6MjkgMjAyNgAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABSU0OAAAAmAAAAAYAAAAIAAAABggAAAAAAAAFAAAACAAAAAIAAAADAAAAAQABAEEAAAAJAAAAMAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAIQAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAYQAkAAAAwAAAAAAAAAAAAAEAAAAAAAAAAAAAAAAAAABDAAAAAAAAAFEAAAAAAAAAAAAAAAAAAAAAA";
const SPARSE_MAT =
  "TUFUTEFCIDUuMCBNQVQtZmlsZSBQbGF0Zm9ybTogcG9zaXgsIENyZWF0ZWQgb246IE1vbiBEZWMgMjEgMTE6MTg6MjkgMjAyNgAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABSU0PAAAATQAAAHic42NgYFgBxGxAzAHErECCBURD+UxAzAzEjEDoCBUXYEAARihGFmeE6gGZwwnECnDVH+whNIcDAwqQcEBVxwCVFzgAoUXg6gFnXATk";
const mtx = (text) => readData(`%%MatrixMarket matrix ${text}\n`, "A.mtx");

describe.each([
  ["lists of mathjs numbers", () => ENTRIES],
  ["a mathjs matrix", () => matrix(ENTRIES)],
  ["a sparse mathjs matrix", () => sparse(ENTRIES)],
  ["the JSON of mathjs", () => readData(JSON.stringify(ENTRIES), "A.json")],
  ["a complex128 array", () => readData(npy("<c16", "2, 3", Float64Array.from(INTERLEAVED)), "A.npy")],
  ["a complex64 array", () => readData(npy("<c8", "2, 3", Float32Array.from(INTERLEAVED)), "A.npy")],
  ["a sparse matrix of SciPy", () => readData(CSR, "A.npz")],
  ["a dense MAT-file", () => readDataEntries(Buffer.from(DENSE_MAT, "base64"), "A.mat").A],
  ["a sparse MAT-file", () => readDataEntries(Buffer.from(SPARSE_MAT, "base64"), "A.mat").A],
  ["Matrix Market entries", () => mtx("coordinate complex general\n2 3 4\n1 1 1 2\n1 2 3 -4\n2 2 0 5\n2 3 6 0")],
  ["a Matrix Market array", () => mtx("array complex general\n2 3\n1 2\n0 0\n3 -4\n0 5\n0 0\n6 0")],
  ["a setting", () => evaluateSetting({ text: "[1 + 2im, 3 - 4im, 0; 0, 5im, 6]", file: "-" }, new Map()).value],
])("%s", (_name, make) => {
  test("is complex without a declaration", () => expect(valueOf("A", { A: make() })).toEqual(A));

  test("is the same in a worker", () => {
    expect(valueOf("A", restore(structuredClone(snapshot({ A: make() }))))).toEqual(A);
  });
});

test.each([
  [
    "coordinate complex hermitian\n2 2 2\n1 1 2 0\n2 1 1 -1",
    [
      [0, 1],
      [-1, 0],
    ],
  ],
  [
    "array complex hermitian\n2 2\n2 0\n1 -1\n0 0",
    [
      [0, 1],
      [-1, 0],
    ],
  ],
  [
    "coordinate complex symmetric\n2 2 2\n1 1 2 0\n2 1 1 -1",
    [
      [0, -1],
      [-1, 0],
    ],
  ],
])("the other triangle of %j is filled in", (text, im) => {
  expect(valueOf("A", { A: mtx(text) })).toEqual({
    re: [
      [2, 1],
      [1, 0],
    ],
    im,
  });
});

test.each([
  [
    { re: 1, im: 2 },
    { re: 1, im: 2 },
  ],
  [V, V],
  [{ im: Float64Array.from(V.im), re: V.re }, V],
  [A, A],
  [
    [
      { re: 1, im: 2 },
      { re: 3, im: -4 },
    ],
    V,
  ],
  [readData(JSON.stringify(A), "A.json"), A],
  [readData("real,imag\n1,2\n3,-4\n", "A.csv"), V],
  [
    [1, 2],
    [1, 2],
  ],
])("a parameter that is declared complex takes %j", (given, value) => expect(declared(given).value).toEqual(value));

test("labels stay with both parts, and a declared shape is bound", () => {
  expect(declared({ re: { p: 1, q: 3 }, im: { q: -4, p: 2 } }, "param A[n] complex")).toEqual({
    value: V,
    labels: { rows: ["p", "q"] },
  });
});

test("without the declaration, re and im stay labels, with a warning", () => {
  expect(valueOf("A", { A: { re: 1, im: 2 } })).toEqual([1, 2]);
  expect(faultsOf("var x[2]\nminimize ||x - A||", { A: { re: 1, im: 2 } })).toMatchObject([
    { severity: "warning", says: expect.stringContaining("param A complex") },
  ]);
});

test("parts of different shapes are refused", () => {
  const source = "param A complex\nvar x\nminimize ||x - A||";
  expectRefusal(source, "data-shape", "A", ["real part of 2×1", "imaginary part of 3×1"], {
    A: { re: [1, 2], im: [1, 2, 3] },
  });
});

test("a matrix that is Hermitian but for rounding is taken as Hermitian", () => {
  const R = {
    re: [
      [2, 1],
      [1, 3],
    ],
    im: [
      [1e-17, 1],
      [-1 - 2e-16, 0],
    ],
  };
  expect(faultsOf("param R complex\nvar X[2, 2] hermitian psd\nminimize trace(R X)", { R })).toEqual([]);
});

test("a saved value reads back whole, as text and as JSON", () => {
  const table = readData(JSON.stringify(ENTRIES), "A.json");
  expect(valueOf(toLiteral(table))).toEqual(A);
  expect(valueOf("A", { A: readData(toJsonText(table), "A.json") })).toEqual(A);
});

test("a family of matrices may be given as its two parts", () => {
  const data = { Q: { re: [A.im, A.re], im: [A.re, A.im] } };
  expect(evaluateExpression({ text: "Q[2]" }, { model: "param Q[m, r, c] complex", data }).value).toEqual(A);
});
