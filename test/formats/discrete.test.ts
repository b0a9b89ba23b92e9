import { expect, test } from "vitest";
import { check, compile, solve } from "../../src/index.js";
import { solved } from "../helpers.js";

const mps = (columns, rest) =>
  `NAME t\nOBJSENSE\n MAX\nROWS\n N obj\n L c\nCOLUMNS\n${columns}\nRHS\n r c 7.5\n${rest}\nENDATA\n`;
const lp = (rest) => `Maximize\n 3 x + y + 2 z\nSubject To\n c: x + y + z <= 7.5\n${rest}\nEnd\n`;
const THREE = " x obj 3 c 1\n y obj 1 c 1\n z obj 2 c 1";
const MARKED = " M 'MARKER' 'INTORG'\n x obj 3 c 1\n M 'MARKER' 'INTEND'\n y obj 1 c 1";
const CAPS = "BOUNDS\n UP b x 2\n UP b y 2\n UP b z 2";
const LP_CAPS = "Bounds\n x <= 2\n y <= 2\n z <= 2";

test.each([
  ["mps", mps(MARKED, "BOUNDS\n PL b x"), 21.5],
  ["mps", mps(THREE, "BOUNDS\n BV b x\n UI b z 9"), 15.5],
  ["mps", mps(THREE, "BOUNDS\n LO b x 8\n SC b x 9"), 15],
  ["mps", mps(THREE, "BOUNDS\n LO b x 2\n SI b x 9"), 22],
  ["mps", mps(THREE, `${CAPS}\nSOS\n S1 SOS s 1\n s x 1\n s y 2\n s z 3`), 6],
  ["mps", mps(THREE, `${CAPS}\nSOS\n S2 s\n x:1\n z:3\n y:2`), 8],
  ["mps", mps(THREE, "BOUNDS\n BV b y\n UP b x 10\n UP b z 1\nINDICATORS\n IF c y 1"), 32],
  ["lp", lp("Generals\n x"), 22],
  ["lp", lp("Binaries\n x z"), 10.5],
  ["lp", lp("Bounds\n 8 <= x <= 9\nSemi-continuous\n x"), 15],
  ["lp", lp(`${LP_CAPS}\nSOS\n s1: S2:: x:1 y:2 z:3\n s2: S1 :: x : 1 y : 2`), 6],
  ["lp", lp(" d: y = 0 -> x <= 1\nBinaries\n y"), 20.5],
  [
    "cbf",
    "VER\n3\nOBJSENSE\nMAX\nVAR\n1 1\nL+ 1\nINT\n1\n0\nCON\n1 1\nL- 1\nOBJACOORD\n1\n0 1\nACOORD\n1\n0 0 2\nBCOORD\n1\n0 -7\n",
    3,
  ],
])("%s file %# is read, and written back", async (format, text, objective) => {
  expect(await solved(text, {}, { format })).toMatchObject({ objective: expect.closeTo(objective), diagnostics: [] });
  for (const target of ["mps", "lp"])
    expect((await solved(compile(text, { format }).toFormat(target), {}, { format: target })).objective).toBeCloseTo(
      objective,
    );
});

test("a marked column without bounds is binary, with a warning", async () => {
  const { objective, diagnostics } = await solve(mps(MARKED, ""), {}, { format: "mps" });
  expect([objective, diagnostics[0].message]).toEqual([9.5, expect.stringContaining("taken as binary")]);
});

test.each([
  ["lp", lp(" d: y = 1 -> x <= 1"), "not a binary variable"],
  ["lp", lp(" d: y = 2 -> x <= 1\nBinaries\n y"), "0 or 1"],
  ["lp", lp(" d: y = 1 <-> x <= 1\nBinaries\n y"), "sets its indicator"],
  ["lp", lp("SOS\n s: S2:: x:1 y:1"), "same weight"],
  ["mps", mps(THREE, "SOS\n x 1"), "expected S1 or S2"],
  ["mps", mps(THREE, "INDICATORS\n IF obj y 1"), "N row"],
])("%s file %# is refused", (format, text, words) => {
  expect(check(text, {}, { format })[0].message).toContain(words);
});

test.each([
  ["var w[3] >= 0\nminimize ||w - [0.5, 0.3, 0.2]||^2 st sum(w) == 1, nnz(w) <= 2", 0.06, true],
  ["var k integer, d in {2, 5, 10}\nminimize (k + 3.3)^2 + (d - 7)^2", 4.09, true],
  ["var x\nminimize (x - 2)^2 st x <= 0 or x >= 3", 1, false],
  ["var z binary, x\nminimize (x - 2)^2 + 0.5z st z == 1 or 3 <= x <= 4", 0.5, false],
])("%s is written in each format that can hold it", async (source, objective, hasBounds) => {
  const model = compile(source);
  for (const format of hasBounds ? ["mps", "lp", "cbf"] : ["mps", "lp"])
    expect((await solved(model.toFormat(format), {}, { format })).objective, format).toBeCloseTo(objective, 4);
  if (!hasBounds) expect(() => model.toFormat("cbf")).toThrow("holds no indicators");
});
