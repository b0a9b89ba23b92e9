import { expect, test } from "vitest";
import { check, solve, type SourceOptions } from "../../src/index.js";
import { expectClose } from "../helpers.js";

type Files = Record<string, string>;

/** The model stands in a folder, so that a path in it differs from the path that is opened. */
const within = (files: Files): SourceOptions => ({
  file: "models/a.qcqp",
  readFile: (path) => files[path.replace(/^models\//, "")],
});

const TOTAL = "var x; minimize x st x >= sum(c)";
const FROM = (file: string, declared = "c") => `param ${declared} from "${file}"; ${TOTAL}`;
const MARKET = (kind: string) => `%%MatrixMarket matrix coordinate real ${kind}\n2 2 2\n2 1 1\n1 2 1\n`;
const DEEP = { "c.json": "[[[1, 2, 3], [4, 5, 6]], [[0, 0, 0], [0, 0, 0]]]" };
const PARTS = { "c.csv": "re,im\n3,4\n6,8\n" };

/** The words of a hint, a model and its files before and after it is followed, and the optimum that was meant. */
const DATA_HINTS: [words: string, before: [string, Files], after: [string, Files?], optimum: number][] = [
  ['param NAME from "c.csv"', [`data "c.csv"; ${TOTAL}`, { "c.csv": "1\n2\n" }], [FROM("c.csv")], 3],
  ['param NAME from "c.json"', [`data "c.json"; ${TOTAL}`, { "c.json": "[1, 2]" }], [FROM("c.json")], 3],
  ["sep=;", [FROM("c.csv"), { "c.csv": "1,5\n2\n" }], [FROM("c.csv"), { "c.csv": "sep=;\n1,5\n2\n" }], 3.5],
  [
    "write NA",
    [FROM("c.csv"), { "c.csv": "1,2\n3\n" }],
    [FROM("c.csv").replace("sum(c)", "sum(dropmissing(c))"), { "c.csv": "1,2\n3,NA\n" }],
    3,
  ],
  [
    "quotes round a cell",
    [FROM("c.csv"), { "c.csv": "k,v\na,1\nb, c,2\n" }],
    [FROM("c.csv"), { "c.csv": 'k,v\na,1\n"b, c",2\n' }],
    3,
  ],
  [
    "quotes round its label",
    [FROM("c.csv"), { "c.csv": "k,v\na,1\n#b,2\n" }],
    [FROM("c.csv"), { "c.csv": 'k,v\na,1\n"#b",2\n' }],
    3,
  ],
  [
    "call it general",
    [FROM("c.mtx"), { "c.mtx": MARKET("symmetric") }],
    [FROM("c.mtx"), { "c.mtx": MARKET("general") }],
    2,
  ],
  ["c[2, 2, 3]", [FROM("c.json", "c[2, 3]"), DEEP], [FROM("c.json", "c[2, 2, 3]").replace("(c)", "(c[1])")], 21],
  [
    "param c complex",
    [FROM("c.csv"), PARTS],
    ['param c complex from "c.csv"; var x; minimize x st x >= sum(abs(c))'],
    15,
  ],
  [
    "two dimensions",
    [FROM("c.csv"), { "c.csv": "day,asset,r\n2024-01-02,A,1\n2024-01-02,B,2\n2024-01-03,A,3\n2024-01-03,B,4\n" }],
    [FROM("c.csv", "c[days, assets]").replace("(c)", "(c[:, 2])")],
    6,
  ],
];

const hintsOf = (source: string, options: SourceOptions) =>
  check(source, {}, options)
    .map(({ hint }) => hint)
    .join("\n");

async function expectMeant(source: string, options: SourceOptions, optimum: number) {
  const { objective, diagnostics } = await solve(source, {}, options);
  expectClose(objective, optimum);
  expect(diagnostics).toEqual([]);
}

test.each(DATA_HINTS)("following %s gives the data that was meant", async (words, before, after, optimum) => {
  expect(hintsOf(before[0], within(before[1]))).toContain(words);
  await expectMeant(after[0], within(after[1] ?? before[1]), optimum);
});

const ROWS = "NAME\nROWS\n N obj\n L cap\nCOLUMNS\n";
const WHOLE = " M 'MARKER' 'INTORG'\n x obj -1 cap 1\n M 'MARKER' 'INTEND'\n";

/** A file with § for a fault, the fault, the words of its hint, the text that follows them, and the optimum. */
const FILE_HINTS: [
  format: "mps" | "lp",
  file: string,
  fault: string,
  words: string,
  mended: string,
  optimum: number,
][] = [
  [
    "mps",
    `*SENSE:Maximize\nNAME\n§${ROWS.slice(5)} x obj 1 cap 1\nRHS\n r cap 4\nENDATA\n`,
    "",
    "OBJSENSE MAX",
    "OBJSENSE MAX\n",
    4,
  ],
  ["mps", `${ROWS}${WHOLE}RHS\n r cap 4\n§ENDATA\n`, "", "the bound PL", "BOUNDS\n PL b x\n", -4],
  [
    "mps",
    `${ROWS} x obj -3 cap 1\n y obj -3\nRHS\n r cap 4\n§\n x x 2\n x y 1\n y y 2\nENDATA\n`,
    "QMATRIX",
    "QUADOBJ",
    "QUADOBJ",
    -3,
  ],
  ["lp", "Maximize\n obj: §\nSubject To\n c: § <= 4\nEnd\n", "ship-A", "write _", "ship_A", 4],
];

test.each(FILE_HINTS)(
  "a hint on an %s file leads to the model that was meant, %#",
  async (format, file, fault, words, mended, optimum) => {
    expect(hintsOf(file.replaceAll("§", fault), { format })).toContain(words);
    await expectMeant(file.replaceAll("§", mended), { format }, optimum);
  },
);
