import { describe, expect, test } from "vitest";
import { readTable } from "../../src/formats/data/read.js";
import { faultOf, rowsOf } from "./support.js";

function read(text, file = "t.csv") {
  const { matrix, rowLabels, columnLabels, origin, warnings } = readTable(text, file);
  return { rows: rowsOf(matrix), rowLabels, columnLabels, origin, warnings: warnings.map(({ message }) => message) };
}

const CLEAN = "asset,low,high\nBonds,0.5,1200.25\nReal estate,-2,3\n";
const EXPECTED = {
  rows: [
    [0.5, 1200.25],
    [-2, 3],
  ],
  rowLabels: ["Bonds", "Real estate"],
  columnLabels: ["low", "high"],
};

describe("a table as people save it", () => {
  test.each([
    ["clean", CLEAN],
    ["old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["tabs", CLEAN.replaceAll(",", "\t")],
    ["semicolons and decimal commas", "asset;low;high\nBonds;0,5;1.200,25\nReal estate;-2;3"],
    ["a sep line", `sep=|\n${CLEAN.replaceAll(",", "|")}`],
    ["blanks", 'asset   low  high\n Bonds  0.5  1200.25 \n"Real estate" -2\t3'],
    ["padded quotes", 'asset, low, high\n "Bonds" , "0.5", "1,200.25"\nReal estate , -2 , 3'],
    ["signs and brackets", "asset;low;high\nBonds;50 %;$1'200.25\nReal estate;(2.00);3 €"],
    ["a Unicode minus and spaced thousands", "asset;low;high\nBonds;0,5;1\u00a0200,25\nReal estate;−2;３"],
    ["empty rows and columns", ",,,,\n,asset,low,,high,\n\n,Bonds,0.5,,1200.25,\n,,,,\n,Real estate,-2,,3,\n"],
    ["a title", `Returns, made up\n\n${CLEAN}`],
    ["a padded title", `Returns 2024,,\n${CLEAN}`],
    ["comments", `# made up, "all of it\n${CLEAN}# the end`],
    ["a header in a comment", `# ${CLEAN}`],
    ["notes", `${CLEAN}\nSource: made up, 2024\nAll rights reserved.`],
    ["a header one cell short", CLEAN.replace("asset,", "")],
    ["a pandas index", ",asset,low,high\n0,Bonds,0.5,1200.25\n1,Real estate,-2,3"],
    ["labels last", "low,high,asset\n0.5,1200.25,Bonds\n-2,3,Real estate"],
    ["group names above", `,range,range\n${CLEAN}`],
    ["a Markdown table", "| asset | low | high |\n|---|--:|--:|\n| Bonds | 0.5 | 1200.25 |\n| Real estate | -2 | 3 |"],
    ["a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  ])("%s", (_, text) => expect(read(text)).toMatchObject({ ...EXPECTED, warnings: [] }));

  test.each([
    ["details above", `Exported,2024-01-31\nRows,2\n\n${CLEAN}`, "skipped"],
    ["units", CLEAN.replace("\n", "\n,kg,kg\n"), "skipped"],
    ["dashes for units", CLEAN.replace("\n", "\n,-,-\n"), "skipped"],
    ["a row in a comment", `${CLEAN}#Gold,1,2`, "comment"],
    ["a total", `${CLEAN}Total,-1.5,1203.25`, "sum of the rows"],
    ["a second column of text", "asset,kind,low,high\nBonds,debt,0.5,1200.25\nReal estate,land,-2,3", "holds text"],
  ])("%s, with a warning", (_, text, said) => {
    expect(read(text)).toMatchObject({ ...EXPECTED, warnings: [expect.stringContaining(said)] });
  });
});

describe("what is a label and what is data", () => {
  test.each([
    [
      "1,2\n3,4",
      [
        [1, 2],
        [3, 4],
      ],
      undefined,
      undefined,
    ],
    [
      "1,5\n2,5",
      [
        [1, 5],
        [2, 5],
      ],
      undefined,
      undefined,
    ],
    ["0,05\n1,5", [[0.05], [1.5]], undefined, undefined],
    ["rate\n0,5\n2", [[0.5], [2]], undefined, ["rate"]],
    [
      "1 2\n3 4",
      [
        [1, 2],
        [3, 4],
      ],
      undefined,
      undefined,
    ],
    [
      "1,5 2,5\n3,5 4",
      [
        [1.5, 2.5],
        [3.5, 4],
      ],
      undefined,
      undefined,
    ],
    ["Asset 12345,1\nAsset 23456,2", [[1], [2]], ["Asset 12345", "Asset 23456"], undefined],
    ["Returns 2024\n1\n2", [[1], [2]], undefined, ["Returns 2024"]],
    [
      "My matrix, rounded\n1,2,3\n4,5,6",
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      undefined,
      undefined,
    ],
    ["1,,3", [[1, NaN, 3]], undefined, undefined],
    [
      ",2\n3,4",
      [
        [NaN, 2],
        [3, 4],
      ],
      undefined,
      undefined,
    ],
    ['x\n1\n""\n3', [[1], [NaN], [3]], undefined, ["x"]],
    [
      ",0,1\n0,5,6\n1,7,8",
      [
        [5, 6],
        [7, 8],
      ],
      undefined,
      undefined,
    ],
    [
      '"a","b"\n"1",5,6\n"2",7,8',
      [
        [5, 6],
        [7, 8],
      ],
      undefined,
      ["a", "b"],
    ],
    [
      "x,y\n1,5\n2,6",
      [
        [1, 5],
        [2, 6],
      ],
      undefined,
      ["x", "y"],
    ],
    [
      "land,2023,2024\nA,1,2\nB,3,4",
      [
        [1, 2],
        [3, 4],
      ],
      ["A", "B"],
      ["2023", "2024"],
    ],
    ["Stocks,0.12\nBonds,0.05", [[0.12], [0.05]], ["Stocks", "Bonds"], undefined],
    [
      "Time,40,8\nMoney,100,3",
      [
        [40, 8],
        [100, 3],
      ],
      ["Time", "Money"],
      undefined,
    ],
    ["Steel,2000\nWood,50", [[2000], [50]], ["Steel", "Wood"], undefined],
    ["date,p\n45293,1\n45294,2", [[1], [2]], ["45293", "45294"], ["p"]],
    ["31.01.2024;1,5\n01.02.2024;2", [[1.5], [2]], ["31.01.2024", "01.02.2024"], undefined],
    ["ticker,w\n7203,1\n6758,2\nAAA,3", [[1], [2], [3]], ["7203", "6758", "AAA"], ["w"]],
    [
      "d,a,b\nMon,,\nTue,NA,#N/A\nWed,1,2\nThu,,",
      [
        [NaN, NaN],
        [NaN, NaN],
        [1, 2],
        [NaN, NaN],
      ],
      ["Mon", "Tue", "Wed", "Thu"],
      ["a", "b"],
    ],
    [
      "k,EU,NA\nNA,1,2\nEU,3,4\nEU,5,6",
      [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
      ["NA", "EU", "EU"],
      ["EU", "NA"],
    ],
    ["v,k\n1,a\n2,b", [[1], [2]], ["a", "b"], ["v"]],
    ["v,note\n1,ok\n2,ok", [[1], [2]], undefined, ["v"]],
    ["1 234,5\n2,5", [[1234.5], [2.5]], undefined, undefined],
    ["5,5%\n12,25%", [[0.055], [0.1225]], undefined, undefined],
    ["k,v\nA,1\nB,2\nTotal,9", [[1], [2], [9]], ["A", "B", "Total"], ["v"]],
    [
      "on,v\nTRUE,0.7%\nFALSE,inf",
      [
        [1, 0.007],
        [0, Infinity],
      ],
      undefined,
      ["on", "v"],
    ],
    ['a,"1,234"\nb,2.5', [[1234], [2.5]], ["a", "b"], undefined],
    [
      "a;1,234;1.000\nb;2,5;7",
      [
        [1.234, 1000],
        [2.5, 7],
      ],
      ["a", "b"],
      undefined,
    ],
  ])("%j", (text, rows, rowLabels, columnLabels) =>
    expect(read(text)).toMatchObject({ rows, rowLabels, columnLabels }),
  );

  test("the origin gives the line and column of each cell", () => {
    expect(read('Title\n\nk,,a,b\n"two\nlines",,1,2\n\nZ,,,4').origin).toEqual({
      file: "t.csv",
      lines: [4, 7],
      columns: [3, 4],
    });
  });
});

test.each([
  ['k,v\na,"1,234"\nb,7', "data-ambiguous", 2, "1234 or 1.234"],
  ["a;1,5\nb;2.5", "data-ambiguous", 2, "unlike"],
  ["k,v\nBonds,five\nShares,1", "data-value", 2, "five"],
  ["k,a,b\nX,about 1,2\nY,3,4", "data-value", 2, "about 1"],
  ["k,a,b\nX,1 kg,2\nY,3 kg,4", "data-value", 2, "1 kg"],
  ["1,x,3", "data-value", 1, '"x"'],
  ["v\n1\n2\nthree", "data-value", 4, "three"],
  ["k,v\na,1\nb,2\nk,w\na,3\nb,4", "data-value", 4, '"w"'],
  ["1,2\n3\n4,5", "data-shape", 2, "1 cell"],
  ["k,v\na,1,234\nb,5", "data-shape", 2, "3 cells"],
  ['k,v\n"a,1\nb,2', "data-syntax", 2, "quote"],
  ["k,v\n", "data-shape", 1, "no rows"],
  ["", "data-shape", 1, "empty"],
])("%j is refused", (text, code, line, said) => {
  expect(faultOf(() => read(text))).toMatchObject({
    code,
    line,
    file: "t.csv",
    message: expect.stringContaining(said),
  });
});
