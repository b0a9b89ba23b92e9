import { describe, expect, test } from "vitest";
import { placeOf } from "../../src/diagnostics/diagnostic.js";
import { readMps } from "../../src/formats/mps/read.js";
import { describeModel, faultOf, PLAN, sample } from "./support.js";

const read = (text) => readMps({ text, file: "m.mps" });
const HEAD = "ROWS\n N obj\n L c\nCOLUMNS\n x obj 1 c 1\n y c 2\n";
const withSections = (sections) => read(`${HEAD}${sections}\nENDATA\n`);
const linesOf = (sections) => describeModel(withSections(sections));

describe("MPS files", () => {
  test("every section", () => {
    const model = read(sample("plan.mps"));
    expect(describeModel(model)).toEqual(PLAN.toSpliced(5, 0, "size: second-order(t, x, y)"));
    expect(model.warnings).toEqual([]);
    expect(placeOf(model.constraints[0].span).line).toBe(7);
  });

  test.each([
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["tabs", (text) => text.replace(/ +/g, "\t")],
    ["no indentation", (text) => text.replace(/^ +/gm, "").replace("rhs ", "RHS ").replace("rhs ", "RHS ")],
    ["indented headers", (text) => text.replace(/^(?=ROWS|COLUMNS|BOUNDS|ENDATA)/gm, " ")],
    ["no set names", (text) => text.replace(/ (rhs|rng|bnd) /g, " ")],
    ["the sense on one line", (text) => text.replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE")],
    ["CPLEX's OBJSEN", (text) => text.replace("OBJSENSE", "OBJSEN")],
    ["Fortran exponents", (text) => text.replace("2.5", "0.25D+1")],
    ["comments after $", (text) => text.replace("blend     1\n", "blend     1  $ tonnes of it\n")],
    ["OBJNAME and an extra N row", (text) => text.replace("ROWS\n", "OBJNAME\n    profit\nROWS\n N  other\n")],
  ])("%s", (_, change) => {
    expect(describeModel(read(change(sample("plan.mps"))))).toEqual(describeModel(read(sample("plan.mps"))));
  });

  test("fixed columns allow spaces in names, and a blank name repeats the column", () => {
    const text = [
      "ROWS",
      " N  COST",
      " G  ROW 1",
      "COLUMNS",
      "    MY X      COST               2.0",
      "              ROW 1              3.0",
      "RHS",
      "              ROW 1              6.0",
      "BOUNDS",
      " UP BND 1     MY X               4.0",
      "ENDATA",
    ].join("\n");
    expect(describeModel(read(text))).toEqual(["minimize 2 MY X", "ROW 1: 6 <= 3 MY X", "MY X.bounds: 0 <= MY X <= 4"]);
  });

  test.each([
    ["L", -2, "3 <= x <= 5"],
    ["G", -2, "5 <= x <= 7"],
    ["E", 2, "5 <= x <= 7"],
    ["E", -2, "3 <= x <= 5"],
    ["E", 1e30, "5 <= x"],
  ])("a range on %s of %d", (type, range, row) => {
    expect(
      describeModel(read(`ROWS\n ${type} c\nCOLUMNS\n x c 1\nRHS\n r c 5\nRANGES\n r c ${range}\nENDATA`))[0],
    ).toBe(`c: ${row}`);
  });

  test.each([
    [" MI b x\n UP b x -2", "x.bounds: x <= -2"],
    [" FX b x 3", "x.bounds: 3 <= x <= 3"],
    [" LO b x -1e20\n UP b x Inf", "y.bounds: 0 <= y"],
    [" FR x 0", "y.bounds: 0 <= y"],
  ])("bounds %j", (bounds, line) => expect(linesOf(`BOUNDS\n${bounds}`)[2]).toBe(line));

  test.each([
    "QUADOBJ\n x x 2\n y x 1",
    "QSECTION obj\n x x 2\n x y 1",
    "QMATRIX\n x x 2\n x y 1\n y x 1",
    "QCMATRIX obj\n x x 1\n x y 0.5\n y x 0.5",
    "ENDATA\nNAME again\nQUADOBJ\n x x 2 y 1",
  ])("x² + xy as %j", (section) => expect(linesOf(section)[0]).toBe("minimize form(x,y; 1 0.5; 0.5 0) + x"));

  test("QSECTION on a row has the ½", () =>
    expect(linesOf("QSECTION c\n y y 6")[1]).toBe("c: form(y; 3) + x + 2 y <= 0"));

  test.each([
    ["BOUNDS\n UP b x -2", "stays 0", "x.bounds: 0 <= x <= -2"],
    ["RHS\n a c 1\n b c 2", "ignored", "c: x + 2 y <= 1"],
    ["QUADOBJ\n x y 1\n y x 1", "lists both", "minimize form(x,y; 0 0.5; 0.5 0) + x"],
    ["QMATRIX\n x y 1", "not symmetric", "minimize form(x,y; 0 0.25; 0.25 0) + x"],
    ["BOUNDS\n UP b z 1", "new variable", "z.bounds: 0 <= z <= 1"],
    [" y c 3", "added", "c: x + 5 y <= 0"],
  ])("%j is read with a warning", (section, said, line) => {
    const model = withSections(section);
    expect(model.warnings.map(({ message }) => message)).toEqual([expect.stringContaining(said)]);
    expect(describeModel(model)).toContain(line);
  });

  test.each([
    [" z nope 1", "file-reference", 7, "nope"],
    [" z c 1,5", "file-syntax", 7, "1,5"],
    [" z c 1e999", "file-syntax", 7, "finite"],
    ["BOUNDS\n LO b x 1e30", "file-syntax", 8, "nothing can meet"],
    ["BOUNDS\n UP b x", "file-syntax", 8, "number"],
    ["BOUNSD", "file-syntax", 7, "not a section"],
    ["CSECTION k 0 RQUAD\n x", "file-syntax", 7, "at least 2"],
  ])("%j is refused", (section, code, line, said) => {
    expect(faultOf(() => withSections(section))).toMatchObject({
      code,
      line,
      file: "m.mps",
      message: expect.stringContaining(said),
    });
  });

  test("a file without ENDATA is refused", () =>
    expect(faultOf(() => read(HEAD))).toMatchObject({ code: "file-truncated", line: 6 }));
});
