import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readEntries, readTable } from "../../src/formats/data/read.js";
import { faultOf, summaryOf } from "./support.js";

const read = (content, file = "t.csv") => summaryOf(readTable(content, file));
const saying = (...words) => words.map((word) => expect.stringContaining(word));

describe("files as their sources write them", () => {
  const FRENCH = `This file was made up for a test, using no database.  It
contains a factor, built from portfolios that were formed on July 1, 1926, and so on.

Missing data are indicated by -99.99 or -999.

  Average Returns -- Monthly
,Mom   
192701,   0.36
192702, -99.99

Annual Factors:
January-December

,Mom   
  1927,  24.0

Copyright 2024 Nobody
`;

  test.each([
    ["as text", FRENCH],
    ["in its archive", zipSync({ "F-F.CSV": Buffer.from(FRENCH), "__MACOSX/._F-F.CSV": Uint8Array.of(0) })],
    [
      "with blanks between the columns",
      FRENCH.replace("Monthly", "Monthly\n").replace(/(?<=^|\d),(?=Mom| +[-\d])/gm, " "),
    ],
  ])("a factor library %s", (_, content) => {
    expect(read(content)).toEqual({ text: "Mom; 192701: 0.36; 192702: NaN", warnings: saying("second table") });
  });

  test.each([
    ["FRED", "observation_date,R\n2024-01-01,.\n2024-01-02,3.9", "R; 2024-01-01: NaN; 2024-01-02: 3.9"],
    [
      "a terminal's gaps",
      "Dates,A,B\n1/2/2024,#N/A N/A,1\n1/3/2024,2,#N/A Invalid Security",
      "A, B; 1/2/2024: NaN 1; 1/3/2024: 2 NaN",
    ],
    ["volumes", "t,v\nA,1.2M\nB,950K\nC,7", "v; A: 1200000; B: 950000; C: 7"],
    ["volumes alone", "t,v\nA,1.2B\nB,950M", "v; A: 1200000000; B: 950000000"],
    ["volumes with decimal commas", "t;p;v\nA;1,5;1,20M", "p, v; A: 1.5 1200000"],
    ["tenors above rates", "Date,1M,3M\n2024-01-02,5.5,5.4", "1M, 3M; 2024-01-02: 5.5 5.4"],
    ["a company called 3M", "x,name\n1,Apple\n2,3M", "x; Apple: 1; 3M: 2"],
    ["one ticker of yfinance", "Price,Close,High\nTicker,A,A\nDate,,\n2024-01-02,1,2", "Close, High; 2024-01-02: 1 2"],
    [
      "several tickers",
      "Price,Close,Close,Low,Low\nTicker,A,B,A,B\nDate,,,,\n2024-01-02,1,2,3,4",
      "Close A, Close B, Low A, Low B; 2024-01-02: 1 2 3 4",
    ],
    ["merged names", ",A,,B,\n,lo,hi,lo,hi\nx,1,2,3,4", "A lo, A hi, B lo, B hi; x: 1 2 3 4"],
    ["months", "Month,A\n202401,1\n202402,2", "A; 202401: 1; 202402: 2"],
    ["months as floats", "Month,A\n202401.0,1\n202402.0,2", "A; 202401.0: 1; 202402.0: 2"],
    ["a margin", "Title,,,\n,,Month,A\n,,202401,1\n,,202402,2", "A; 202401: 1; 202402: 2"],
    ["dates after row numbers", ",date,A\n0,20240102,1\n1,20240103,2", "A; 20240102: 1; 20240103: 2"],
    ["months as a header", "name,202401,202402\nA,1,2\nB,3,4", "202401, 202402; A: 1 2; B: 3 4"],
    ["numbered columns above months", ",1,2\n202401,5,6\n202402,7,8", "1, 2; 202401: 5 6; 202402: 7 8"],
    ["numeric tickers above dates", "Date,7203,6758\n2024-01-02,2500,1300", "7203, 6758; 2024-01-02: 2500 1300"],
    ["tickers that are mostly numbers", "asset,mu\nAAPL,1\n7203,2\n6758,3", "mu; AAPL: 1; 7203: 2; 6758: 3"],
    ["ids", "permno,mu\n10107,1\n14593,2", "mu; 10107: 1; 14593: 2"],
    ["amounts", "wage,age\n52000,30\n48000,41", "wage, age; 52000 30; 48000 41"],
    [
      "rows with only a label",
      "d,A\n2024-01-01\n2024-01-02,1\n2024-01-03",
      "A; 2024-01-01: NaN; 2024-01-02: 1; 2024-01-03: NaN",
    ],
    ["a declared code", "# missing value: -1\nk,v\na,-1\nb,2", "v; a: NaN; b: 2"],
    ["a code declared below", "k,v\na,-9999\nb,2\n\nNote: -9999 = no data", "v; a: NaN; b: 2"],
    ["a count of gaps", "Note: 3 days are missing\nk,v,w\na,3,1", "v, w; a: 3 1"],
    ["an empty line in a table", "k,v\na,1\nb,2\n\nc,3", "v; a: 1; b: 2; c: 3"],
    ["a matrix with empty lines throughout", "1,2\n\n3,4\n\n5,6", "1 2; 3 4; 5 6"],
  ])("%s", (_, content, text) => expect(read(content)).toEqual({ text, warnings: [] }));

  test.each([
    ["months under any heading", "when,A\n202401,1\n202402,2", "A; 202401: 1; 202402: 2", "as labels"],
    ["codes with zeros", "k,A\n005930,1\n000660,2", "A; 005930: 1; 000660: 2", "as labels"],
    ["numbered hours", "hour,A\n0,5\n1,6", "hour, A; 0 5; 1 6", "not as labels"],
    ["numbered periods", "period,A\n1,5\n2,6", "period, A; 1 5; 2 6", "not as labels"],
    [
      "numeric tickers above returns",
      "7203,6758\n0.1,0.2\n0.3,0.4\n0.5,0.6",
      "7203, 6758; 0.1 0.2; 0.3 0.4; 0.5 0.6",
      "as a header",
    ],
    ["whole millions", "k,v\na,5M\nb,10M", "v; a: 5000000; b: 10000000", "the number 5000000"],
    ["an undeclared code", "k,v\na,-999\nb,-999\nc,1", "v; a: -999; b: -999; c: 1", "often means a missing"],
    [
      "a row of codes",
      "Name,A\nCode,992816\n2024-01-02,1\n2024-01-03,2",
      "A; 2024-01-02: 1; 2024-01-03: 2",
      "codes or units",
    ],
    ["codes above returns", "A,B\n14593,10107\n0.1,0.2\n0.3,0.4", "A, B; 0.1 0.2; 0.3 0.4", "codes or units"],
    ["a mean under dates", "d,A\n2024-01-02,1\n2024-01-03,3\nMean,2", "A; 2024-01-02: 1; 2024-01-03: 3", '"Mean"'],
    [
      "another row among dates",
      "d,A\nStart,9\n2024-01-02,1\n2024-01-03,3",
      "A; Start: 9; 2024-01-02: 1; 2024-01-03: 3",
      "has no date",
    ],
    ["two bare matrices", "1,0\n0,1\n\n3,4", "1 0; 0 1", "second table"],
    ["a stray empty line", "1,2,3\n\n4,5,6\n7,8,9", "1 2 3; 4 5 6; 7 8 9", "one matrix"],
    [
      "a remark beside dates",
      "d,A,note\n2024-01-02,1,ok\n2024-01-03,2,ok",
      "A; 2024-01-02: 1; 2024-01-03: 2",
      "holds text",
    ],
    ["two matrices under comments", "# Q\n1 0\n0 1\n# A\n3 4\n5 6", "1 0; 0 1", "second table"],
    ["the same labels again", "a,1\nb,2\n\na,3\nb,4", "a: 1; b: 2", "second table"],
    ["the same header again", "k,v\na,1\nk,v\nb,2", "v; a: 1", "second table"],
    ["a title further down", "k,v\na,1\nb,2\n\nRisks\nc,3", "v; a: 1; b: 2", "second table"],
    ["two tables side by side", "k,a,,k,b\nx,1,,y,5\ny,2,,x,6", "a, b; x: 1 5; y: 2 6", "another order"],
    [
      "dates for each series",
      "A,,,B,\nDate,PX,,Date,PX\n1/2/2024,1,,1/3/2024,5\n1/3/2024,2,,1/4/2024,6",
      "A, B; 1/2/2024: 1 NaN; 1/3/2024: 2 5; 1/4/2024: NaN 6",
      "different dates",
    ],
  ])("%s, with a warning", (_, content, text, said) => expect(read(content)).toEqual({ text, warnings: saying(said) }));

  test("tenors in a column are not millions", () =>
    expect(faultOf(() => read("k,tenor,rate\na,1M,5\nb,3M,6")).message).toContain('"1M"'));
});

describe("long tables", () => {
  test.each([
    ["date,name,v\n2024-01-03,A,2\n2024-01-02,A,1\n2024-01-03,B,3", "A, B; 2024-01-02: 1 NaN; 2024-01-03: 2 3"],
    ["PERMNO,date,RET\n7,20240102,1\n7,20240103,2\n9,20240102,3", "7, 9; 20240102: 1 3; 20240103: 2 NaN"],
    ["from,to,cost\na,x,1\na,y,2\nb,x,3\nb,y,4", "x, y; a: 1 2; b: 3 4"],
  ])("%j has a wide form, and warns of the long one", (content, text) => {
    const table = readTable(content, "t.csv");
    expect(summaryOf(table.wide)).toEqual({ text, warnings: [] });
    expect(table.warnings[0].hint).toContain("two dimensions");
  });

  test.each([
    ["d,k,v\n2024-01-02,A,1\n2024-01-02,A,2\n2024-01-03,B,3", '"2024-01-02", "A" once'],
    ["d,k,v,w\n2024-01-02,A,1,1\n2024-01-02,B,2,2\n2024-01-03,B,3,3", "one column of values"],
  ])("%j has none", (content, said) => {
    const { wide, warnings } = readTable(content, "t.csv");
    expect([wide, warnings[0].hint]).toEqual([undefined, ...saying(said)]);
  });
});

describe("JSON gives what CSV does", () => {
  const [first, second] = [1704153600000, 1704240000000];
  const records = [
    { Date: first, A: 1.234, B: null },
    { Date: second, A: 2, B: 3 },
  ];
  const json = JSON.stringify;

  test.each([
    ["records", json(records)],
    ["lines", `${records.map((record) => json(record)).join("\r\n")}\n`],
    [
      "split",
      json({
        columns: ["A", "B"],
        index: [first, second],
        data: [
          [1.234, null],
          [2, 3],
        ],
      }),
    ],
    [
      "table",
      json({ schema: { primaryKey: ["index"] }, data: records.map((record, index) => ({ index, ...record })) }),
    ],
    ["columns", json({ Date: { 0: first, 1: second }, A: { 0: 1.234, 1: 2 }, B: { 0: null, 1: 3 } })],
    ["index", json({ ...records })],
    ["lists", json({ day: ["2024-01-02", "2024-01-03"], A: [1.234, 2], B: [null, 3] })],
    [
      "a grid",
      json([
        ["day", "A", "B"],
        ["2024-01-02", 1.234, "NA"],
        ["2024-01-03", "2", 3],
      ]),
    ],
  ])("%s", (_, content) => {
    expect(read(content, "t.json")).toEqual(read("Date,A,B\n2024-01-02,1.234,\n2024-01-03,2,3"));
  });

  test.each([
    ['[{"id": 7, "x": 1}, {"id": 9, "x": 2}]', "x; 7: 1; 9: 2", []],
    ['[{"k": "1", "x": 1}, {"k": "2", "x": 2}]', "x; 1: 1; 2: 2", []],
    ['[{"k": "a", "kind": "u", "x": 1}, {"k": "b", "kind": "v", "x": 2}]', "x; a: 1; b: 2", ['"kind"']],
    ['{"name": "mu", "index": ["a", "b"], "data": [1, 2]}', "mu; a: 1; b: 2", []],
    ['{"A": {"2024-01": 1, "2024-02": 2}}', "2024-01, 2024-02; A: 1 2", ["transposed"]],
    ['{"2024-01": {"A": 1, "B": 2}}', "A, B; 2024-01: 1 2", []],
  ])("%s", (content, text, said) => expect(read(content, "t.json")).toEqual({ text, warnings: saying(...said) }));

  test("a fault is placed at its entry", () => {
    const lines = '{"k": "a", "x": 1}\n{"k": "b", "x": 2}\n{"k": "c", "x": "two"}';
    expect(faultOf(() => read(lines, "t.jsonl"))).toMatchObject({ code: "data-value", line: 3, column: 17 });
    expect(faultOf(() => readEntries(lines, "t.jsonl")).message).toContain("needs a name");
  });
});
