import { describe, expect, test } from "vitest";
import { readLp } from "../../src/formats/lp/read.js";
import { describeModel, faultOf, PLAN, sample } from "./support.js";

const read = (text) => readLp({ text });
const withRows = (rows) => read(`min\n x\nst\n${rows}\nend\n`);

describe("LP files", () => {
  test("every section", () => expect(describeModel(read(sample("plan.lp")))).toEqual(PLAN));

  test.each([
    ["MAXIMISE", "such that", "BOUND"],
    ["max", "s.t.", "bounds"],
    ["Maximum", "Subject  to:", "Bounds:"],
  ])("the keywords %s, %s and %s", (sense, rows, bounds) => {
    const text = sample("plan.lp").replace("Maximize", sense).replace("Subject To", rows).replace("Bounds", bounds);
    expect(describeModel(read(text))).toEqual(PLAN);
  });

  test.each([
    ["3x+2e1y-.5z>=-1", "#1: -1 <= 3 x + 20 y + -0.5 z"],
    ["c: x + x - - y + 2 =< 5", "c: 2 x + y <= 3"],
    ["c:\n+1 x\n+2 y\n= 4", "c: 4 <= x + 2 y <= 4"],
    ["c: 5 >= x + y >= -inf", "c: x + y <= 5"],
    ["c: 2 < x", "c: 2 <= x"],
    ["c: >= 1", "c: 1 <= 0"],
    ["c: 0 >= -1", "c: -1 <= 0"],
    ["flow[a,b]: f[1,-2] + e(p1) + t#x.y + a/b <= 1", "flow[a,b]: f[1,-2] + e(p1) + t#x.y + a/b <= 1"],
    ["end: bin + st + max <= 1", "end: bin + st + max <= 1"],
    ["bin + x <= 1", "#1: x + bin <= 1"],
    ["c: - [x^2 + 4 x*y]/2 <= 1 \\ a comment", "c: form(x,y; -0.5 -1; -1 0) <= 1"],
    ["c: [ x[1] ^2 + x[2]*x[2]] <= 1", "c: form(x[1],x[2]; 1 0; 0 1) <= 1"],
    ["c: + [ +1 x x +4 x\n y ] <= 1", "c: form(x,y; 1 2; 2 0) <= 1"],
    ["c: x <= 1\nc: x <= 2", "c#2: x <= 2"],
    ["bounds\n -inf <= x <= 4", "x.bounds: x <= 4"],
    ["bounds\n 4 >= x\n x >= -2", "x.bounds: -2 <= x <= 4"],
    ["bounds\n 1 <= x\n 2 <= y", "y.bounds: 2 <= y"],
    ["bounds\n x = 2\nbin\ngen\nsemi-continuous", "x.bounds: 2 <= x <= 2"],
  ])("%j", (rows, line) => expect(describeModel(withRows(rows))).toContain(line));

  test.each([
    ["Minimize\n obj:\nSubject To\nEnd", "minimize 0"],
    ["Minimize\n obj: 4\nSubject To\nEnd", "minimize 4"],
    ["Maximize -x + 2 Subject To c: x >= 1 End", "maximize -1 x + 2"],
  ])("the objective of %j", (text, line) => expect(describeModel(read(text))[0]).toBe(line));

  test("a bracket without / 2 in the objective is taken as written, with a warning", () => {
    const model = read("min\n [ 3 x^2 ]\nend");
    expect(describeModel(model)[0]).toBe("minimize form(x; 3)");
    expect(model.warnings).toMatchObject([{ code: "file-reading", line: 2 }]);
  });

  test.each([
    ["c: x >= 2 + y\n x <= 3", "file-syntax", 4, "end of the row"],
    ["c: x >= y", "file-syntax", 4, "a number"],
    ["c: x y >= 1", "file-syntax", 4, '"y"'],
    ["c: [ x ^ 3 ] <= 1", "file-syntax", 4, "power"],
    ["c: [ x y x ] <= 1", "file-syntax", 4, "+, - or ]"],
    ["c: [ x ] <= 1", "file-syntax", 4, "inside [ ]"],
    ["c: 1 <= x >= 0", "file-syntax", 4, "range"],
  ])("%j is refused", (rows, code, line, said) => {
    expect(faultOf(() => withRows(rows))).toMatchObject({ code, line, message: expect.stringContaining(said) });
  });

  test("a hyphen inside a word is a minus sign, with one warning", () => {
    const model = withRows("c: ship_A-B >= 1\nd: ship_A-C >= 1");
    expect(describeModel(model)).toContain("c: 1 <= ship_A + -1 B");
    expect(model.warnings).toMatchObject([{ line: 4, message: expect.stringContaining("ship_A-B") }]);
    expect(withRows("c: x - y -z- w + f[1,-2] + 1e-3 v >= 1").warnings).toEqual([]);
    expect(faultOf(() => withRows("bounds\n ship_A-B <= 1")).hint).toContain("hyphen");
  });

  test("a file without End is refused", () => {
    expect(faultOf(() => read("min\n x\nst\n x >= 1\n"))).toMatchObject({ code: "file-truncated", line: 4 });
  });

  test("the format of lp_solve is named", () =>
    expect(faultOf(() => read("max: 3x + 2y;\nx <= 4;")).message).toContain("lp_solve"));
});
