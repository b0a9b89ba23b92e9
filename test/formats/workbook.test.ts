import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import { readEntries, readTable } from "../../src/formats/data/read.js";
import { loadWorkbookReader } from "../../src/formats/data/workbook/decode.js";
import { faultOf, sampleBytes, summaryOf } from "./support.js";

// XlsxWriter wrote it: a merged title, dates, percentages and two formulas, and then a second sheet.
const BOOK = sampleBytes("book.xlsx");
const RETURNS = "AAA, BBB; 2024-01-02: 0.0125 0.025; 2024-01-03: 1.234 NaN";
const SHEET = "xl/worksheets/sheet1.xml";

function edited(part, from, to) {
  const files = unzipSync(BOOK);
  const text = strFromU8(files[part]);
  expect(text).toMatch(from);
  return zipSync({ ...files, [part]: strToU8(text.replace(from, to)) });
}

beforeAll(loadWorkbookReader);

test("the first sheet is read by default, and any by its name", () => {
  expect(summaryOf(readTable(BOOK, "b.xlsx"))).toEqual({ text: RETURNS, warnings: [] });
  expect(summaryOf(readTable(BOOK, "b.xlsx#My caps")).text).toBe("cap; bbb: 4; aaa: 3");
  expect([...readEntries(BOOK, "b.xlsx").keys()]).toEqual(["Returns", "My caps"]);
  expect(readTable(BOOK, "b.xlsx").origin).toEqual({ file: "b.xlsx#Returns", lines: [4, 5], columns: [3, 4] });
});

test.each([
  ["dates from 1904", "xl/workbook.xml", "<workbookPr ", '<workbookPr date1904="1" ', "2028-01-03: 0.0125"],
  ["a time of day", SHEET, "<v>45293</v>", "<v>45293.5</v>", "2024-01-02T12:00:00: 0.0125"],
  ["a hidden first sheet", "xl/workbook.xml", 'name="Returns"', 'name="Returns" state="hidden"', "bbb: 4"],
  [
    "a decimal comma in a text",
    SHEET,
    /<c r="D4".*?<\/c>/,
    '<c r="D4" t="str"><v>2,5</v></c>',
    "0.0125 2.5; 2024-01-03: 1.234",
  ],
])("%s", (_, part, from, to, text) =>
  expect(summaryOf(readTable(edited(part, from, to), "b.xlsx")).text).toContain(text),
);

test.each([
  ["formulas that are all 0", /( t="e")?(><f>[^<]*<\/f>)<v>[^<]*/g, "$2<v>0", "never have been calculated"],
  ["a hidden row", '<row r="5"', '<row r="5" hidden="1"', "hidden"],
])("a warning of %s", (_, from, to, said) => {
  const bytes = edited(SHEET, from, to);
  expect(summaryOf(readTable(bytes, "b.xlsx")).warnings).toEqual([expect.stringContaining(said)]);
});

test.each([
  ["an unknown sheet", () => BOOK, "b.xlsx#Return", { code: "data-shape", hint: expect.stringContaining("Returns") }],
  [
    "a formula with no value",
    () => edited(SHEET, "<v>0.025</v>", "<v></v>"),
    "b.xlsx",
    { code: "data-value", line: 4 },
  ],
  [
    "an empty first sheet",
    () => edited(SHEET, /<row.*<\/row>/, ""),
    "b.xlsx",
    { hint: expect.stringContaining("#My caps") },
  ],
  ["a cut file", () => BOOK.subarray(0, 3000), "b.xlsx", { code: "file-encoding" }],
  ["a lost part", () => edited("xl/workbook.xml", /.*/s, ""), "b.xlsx", { code: "file-encoding" }],
  ["the old format", () => Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0), "b.xls", { hint: expect.stringContaining(".xlsx") }],
])("%s is refused", (_, content, path, fault) =>
  expect(faultOf(() => readTable(content(), path))).toMatchObject(fault),
);
