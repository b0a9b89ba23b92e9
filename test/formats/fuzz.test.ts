import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { ModelError } from "../../src/diagnostics/diagnostic.js";
import { readCbf } from "../../src/formats/cbf/read.js";
import { readEntries, readTable } from "../../src/formats/data/read.js";
import { loadWorkbookReader } from "../../src/formats/data/workbook/decode.js";
import { readLp } from "../../src/formats/lp/read.js";
import { readMps } from "../../src/formats/mps/read.js";
import { sample, sampleBytes } from "./support.js";

const ODD_WORDS = [
  "",
  "\n",
  " ",
  "0",
  "-1",
  "1e30",
  "1e308",
  "1e999",
  "99999999999",
  "NaN",
  "inf",
  "__proto__",
  ...'[]{}:*^/\\$#",;%'.split(""),
];

/** The text with a few of its words or lines replaced, dropped or repeated, or its end cut off. */
function mutationsOf(text) {
  const edit = fc.tuple(fc.nat(4), fc.nat(9999), fc.nat(9999), fc.constantFrom(...ODD_WORDS));
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) =>
    edits.reduce((current, [kind, a, b, word]) => {
      const pieces = current.split(kind < 3 ? /(?<=[\s,;])(?=\S)|(?<=\S)(?=[\s,;])/ : /(?<=\n)/);
      const [place, other] = [a % pieces.length, pieces[b % pieces.length]];
      if (kind === 2) return current.slice(0, current.length - (a % 40));
      return pieces.toSpliced(place, kind === 3 ? 0 : 1, [word, other, "", other, ""][kind]).join("");
    }, text),
  );
}

function checkModel({ size, terms, objective, constraints }) {
  const forms = constraints
    .flatMap(({ rows, members }) => members?.toArray() ?? rows.map(({ body }) => body))
    .concat(objective?.value ?? []);
  const isSound = ({ columns, weights, constant }) =>
    Number.isFinite(constant) &&
    weights.every((weight) => Number.isFinite(weight) && weight !== 0) &&
    columns.every((column, k) => column < size && ~column < terms.length && (k === 0 || column > columns[k - 1]));
  expect(forms.every(isSound)).toBe(true);
  expect(
    constraints.flatMap(({ rows }) => rows ?? []).every(({ lower, upper }) => lower < Infinity && upper > -Infinity),
  ).toBe(true);
  expect(new Set(constraints.map(({ name }) => name)).size).toBe(constraints.length);
}

function checkTable({ members, matrix = members[0], rowLabels, columnLabels, wide }) {
  if (wide) checkTable(wide);
  expect(matrix.rows * matrix.cols).toBeGreaterThan(0);
  expect([rowLabels?.length ?? matrix.rows, columnLabels?.length ?? matrix.cols]).toEqual([matrix.rows, matrix.cols]);
}

const table = (file) => (text) => checkTable(readTable(text, file));

test.each([
  ["MPS", sample("plan.mps"), (text) => checkModel(readMps({ text }))],
  ["LP", sample("plan.lp"), (text) => checkModel(readLp({ text }))],
  ["CBF", sample("cones.cbf"), (text) => checkModel(readCbf({ text }))],
  [
    "CSV",
    'Prices\n\nasset,a,b\n,kg,kg\nX,1.5,"1,200"\nY,,3\nZ,2%,4\nTotal,1.52,1207\n\nSource: made up\n',
    table("t.csv"),
  ],
  ["bare CSV", "1;2,5\n3;4\n", table("t.csv")],
  ["Matrix Market", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 2\n3 1 -1\n", table("t.mtx")],
  [
    "JSON",
    '{ "a": [ [ 1, 2 ], [ 3, null ] ],\n"b": { "rows": 2, "cols": 2, "i": [ 0 ], "j": [ 1 ], "v": [ 5 ] },\n"c": [ { "k": "x", "v": 1 } ] }',
    (text) => expect(readEntries(text, "d.json")).toBeInstanceOf(Map),
  ],
])(
  "damaged %s gives a sound result or a diagnostic",
  (_, text, check) => expectSound(mutationsOf(text), check, 1500),
  60_000,
);

function expectSound(mutations, check, numRuns) {
  const property = fc.property(mutations, (mutated) => {
    try {
      check(mutated);
    } catch (fault) {
      if (!(fault instanceof ModelError)) throw fault;
      expect(fault.diagnostics[0].line).toBeGreaterThanOrEqual(1);
    }
  });
  fc.assert(property, { seed: 7, numRuns });
}

/** The bytes with a few of them replaced, or their end cut off. */
function byteMutationsOf(bytes) {
  const edit = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.constantFrom(0, 1, 127, 255), fc.nat(255)));
  return fc.tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), fc.nat(9)).map(([edits, cut]) => {
    const mutated = bytes.slice(0, cut === 9 ? edits[0][0] : undefined);
    for (const [place, byte] of edits) mutated[place] = byte;
    return mutated;
  });
}

/** An archive with one of its files mutated and its checksums right, so that the damage reaches the reader. */
function innerMutationsOf(bytes, mutate) {
  const files = unzipSync(bytes);
  return fc
    .constantFrom(...Object.keys(files).filter((name) => !/docProps|theme/.test(name)))
    .chain((name) => mutate(files[name]).map((content) => zipSync({ ...files, [name]: content }, { level: 0 })));
}

const xmlMutationsOf = (bytes) =>
  mutationsOf(strFromU8(bytes).replace(/[<>"]/g, "$&\t")).map((text) => strToU8(text.replaceAll("\t", "")));
const entries = (file) => (bytes) =>
  [...readEntries(bytes, file).values()]
    .filter(({ kind }) => kind === "table" || kind === "family")
    .forEach(checkTable);

beforeAll(loadWorkbookReader);

test.each([
  [
    "two tables",
    mutationsOf(
      "Made up, for a test of the reader.\n-9 means missing\n\n,A,B\n202401,1.2M,-9\n202402,3,4\n\nYears\n,A,B\n2024,5,6\n",
    ),
    table("t.csv"),
  ],
  [
    "levels",
    mutationsOf("Price,Close,Close\nTicker,A,B\nDate,,\ncode,1234,5678\n2024-01-02,1,2\n2024-01-03,3,4\nMean,2,3\n"),
    table("t.csv"),
  ],
  ["series", mutationsOf("A,,B,\nDate,P,Date,P\n1/2/2024,1,1/3/2024,2\n1/3/2024,3,1/4/2024,4\n"), table("t.csv")],
  ["a long table", mutationsOf("date,k,v\n2024-01,A,1\n2024-02,A,2\n2024-01,B,3\n"), table("t.csv")],
  [
    "split",
    mutationsOf('{ "columns": [ "a", "b" ], "index": [ 1704153600000, 7 ], "data": [ [ 1, 2 ], [ 3, null ] ] }'),
    table("t.json"),
  ],
  [
    "JSON Lines",
    mutationsOf('{ "k": "a", "date": 202401, "v": 1 }\n{ "k": "b", "date": 202402, "v": 2 }\n'),
    table("t.jsonl"),
  ],
  ["a MAT-file", byteMutationsOf(sampleBytes("arrays.mat")), entries("a.mat")],
  ["a compressed MAT-file", byteMutationsOf(sampleBytes("structure.mat")), entries("a.mat")],
  ["an archive", byteMutationsOf(sampleBytes("arrays.npz")), entries("a.npz")],
  ["an array in an archive", innerMutationsOf(sampleBytes("arrays.npz"), byteMutationsOf), entries("a.npz")],
  ["a sparse matrix", innerMutationsOf(sampleBytes("sparse.npz"), byteMutationsOf), table("a.npz")],
  ["a workbook", innerMutationsOf(sampleBytes("book.xlsx"), xmlMutationsOf), entries("a.xlsx")],
])("damage to %s gives a sound table or a diagnostic", (_, mutations, check) => expectSound(mutations, check, 200));
