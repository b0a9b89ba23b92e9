import fc from "fast-check";
import { expect, test } from "vitest";
import { ModelError } from "../../src/diagnostics/diagnostic.js";
import { readCbf } from "../../src/formats/cbf/read.js";
import { readEntries, readTable } from "../../src/formats/data/read.js";
import { readLp } from "../../src/formats/lp/read.js";
import { readMps } from "../../src/formats/mps/read.js";
import { sample } from "./support.js";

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
    .flatMap(({ rows, members }) => members ?? rows.map(({ body }) => body))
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

function checkTable({ matrix, rowLabels, columnLabels }) {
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
  (_, text, check) => {
    fc.assert(
      fc.property(mutationsOf(text), (mutated) => {
        try {
          check(mutated);
        } catch (fault) {
          if (!(fault instanceof ModelError)) throw fault;
          expect(fault.diagnostics[0].line).toBeGreaterThanOrEqual(1);
        }
      }),
      { seed: 7, numRuns: 1500 },
    );
  },
  60_000,
);
