import { describe, expect, test } from "vitest";
import { readCbf } from "../../src/formats/cbf/read.js";
import { describeModel, faultOf, sample } from "./support.js";

const read = (text) => readCbf({ text });
const HEAD = "VER\n3\nOBJSENSE\nMAX\n";

describe("CBF files", () => {
  test("every cone", () => {
    expect(describeModel(read(sample("cones.cbf")))).toEqual([
      "minimize x0 + 2.5 x2 + -4",
      "#1: 1 <= x0 + x1 <= 1",
      "#2: 2 x3 <= 6",
      "#3: exponential(x1, 1, x0)",
      "#4: power 0.25,0.75(x2, 2, x4)",
      "#5: rotated(x0, 0.5)",
      "x.cone3: second-order(x2, x3, x4)",
      "x.bounds: 0 <= x0",
    ]);
  });

  test.each([
    ["EXP*", "exponential(-1 x1 + x2, -1 x2, x0)"],
    ["@0:POW*", "power 0.2,0.8(5 x0, 1.25 x1, x2)"],
    ["GMEANABS", "power 0.5,0.5(x0, x1, x2)"],
  ])("%s is mapped to a primal cone", (cone, line) => {
    expect(describeModel(read(`${HEAD}POW*CONES\n1 2\n2\n1\n4\nVAR\n3 1\n${cone} 3`))[1]).toBe(`x.cone1: ${line}`);
  });

  test.each([
    ["VAR\n1 1\nF 1\nINT\n1\n1", "file-reference", 10],
    ["PSDVAR\n1\n0", "file-syntax", 7],
    ["VAR\n1e12 1\nF 1e12", "too-large", 6],
    ["VAR\n4000000 1\nL+ 4000000", "file-truncated", 6],
    ["VAR\n1 1\nF 1\nOBJACOORD\n40000000\n0 1", "file-truncated", 9],
    ["VAR\n2 1\nF 2\nOBJACOORD\n2\n0 1.5", "file-truncated", 10],
    ["VAR\n2 1\nF 2\nOBJACOORD\n1\n0 1\n1 1", "file-syntax", 11],
    ["VAR\n2 1\nF 2\nOBJACOORD\n1\n2 1", "file-reference", 10],
    ["VAR\n2 1\nF 2\nCON\n1 1\nL+ 1", "file-truncated", 10],
    ["VAR\n3 1\nF 2", "file-syntax", 6],
    ["VAR\n2 1\nEXP 2", "file-syntax", 7],
    ["VAR\n3 1\n@0:POW 3", "file-reference", 7],
  ])("%j is refused", (rest, code, line) => expect(faultOf(() => read(HEAD + rest))).toMatchObject({ code, line }));
});
