import { describe, expect, test } from "vitest";
import { check, compile } from "../../src/index.js";
import { expectClose, solved } from "../helpers.js";

/** [x₁ 1; 1 x₂] is semidefinite and x₁ ≥ 2, so x₁ + x₂ is least at (2, 1/2). */
const SDPA = `" A comment
* Another
2 = mDIM
2 = nBLOCK
(2, -1) = bLOCKsTRUCT
{+1.0, 1.0D0}
0 1 1 2 -1
0 2 1 1 2
1 1 1 1 1
1 2 1 1 1 * a remark
2 1 2 2 1
`;

/** The least eigenvalue of [2 1; 1 2], once from each side. */
const CBF = `VER
3
OBJSENSE
MIN
PSDVAR
1
2
VAR
1 1
F 1
PSDCON
1
2
CON
1 1
L= 1
OBJFCOORD
3
0 0 0 2
0 1 0 1
0 1 1 2
OBJACOORD
1
0 -10
FCOORD
2
0 0 0 0 1
0 0 1 1 1
BCOORD
1
0 -1
HCOORD
2
0 0 0 0 -1
0 0 1 1 -1
DCOORD
3
0 0 0 2
0 1 0 1
0 1 1 2
`;

const faultOf = (text, format) => check(text, {}, { format }).map(({ code, line }) => [code, line]);

describe("SDPA", () => {
  test.each([
    ["as it is", SDPA],
    ["with Windows line ends", SDPA.replaceAll("\n", "\r\n")],
    ["from the lower triangle", SDPA.replace("0 1 1 2", "0 1 2 1")],
    ["with both triangles", `${SDPA}0 1 2 1 -1\n`],
    ["with its costs on two lines", SDPA.replace(", 1.0D0", "\n1")],
  ])("is read %s", async (_, text) => {
    const { variables, constraints } = await solved(text, {}, { format: "sdpa" });
    expectClose(variables.x, [2, 0.5]);
    expectClose(constraints["#1"].dual, [0.25, -0.5, -0.5, 1], 1e-5);
    expectClose(constraints["#2"].dual, [0.75], 1e-5);
  });

  test.each([
    [`${SDPA}1 1 1 1 1\n`, "file-reference", 12],
    [`${SDPA}0 1 2 1 5\n`, "file-reference", 12],
    [`${SDPA}3 1 1 1 1\n`, "file-reference", 12],
    [`${SDPA}1 1 1 3 1\n`, "file-reference", 12],
    [`${SDPA}1 1 1 2`, "file-truncated", 12],
    [`${SDPA}*RANK1\n*1\n`, "file-unsupported", 12],
    [`${SDPA.replace("-1)", "-2)")}1 2 1 2 1\n`, "file-syntax", 12],
    [SDPA.replace(", 1.0D0", ""), "file-syntax", 7],
    [SDPA.replace("(2,", "(2001,"), "too-large", 5],
    [SDPA.slice(0, SDPA.indexOf("0 1 1 2")), "file-truncated", 6],
  ])("refuses a fault at its line (%#)", (text, code, line) => expect(faultOf(text, "sdpa")).toEqual([[code, line]]));

  test("is written with the same digits", () => {
    const text = compile(SDPA.replace("1 2 -1", "1 2 -0.7"), { format: "sdpa" }).toFormat("sdpa");
    expect(text).toContain("2\n2\n2 -1\n1 1\n0 1 1 2 -0.7\n");
  });

  test("cannot hold an exponential cone", () =>
    expect(() => compile("minimize exp(x) - x").toFormat("sdpa")).toThrow(/exponential cone/));
});

describe("CBF", () => {
  test("has matrix variables and matrix inequalities", async () => {
    const { objective, variables, constraints } = await solved(CBF, {}, { format: "cbf" });
    expectClose(objective, -9);
    expectClose(variables.X1, [0.5, -0.5, -0.5, 0.5]);
    expect(Object.keys(constraints)).toEqual(["#1", "#psd1", "X1.psd"]);
  });

  test("has SVECPSD", async () => {
    const text = `VER\n4\nOBJSENSE\nMIN\nVAR\n1 1\nF 1\nCON\n3 1\nSVECPSD 3\nOBJACOORD\n1\n0 1
      ACOORD\n2\n0 0 1\n2 0 1\nBCOORD\n1\n1 ${3 * Math.SQRT2}\n`;
    expectClose((await solved(text, {}, { format: "cbf" })).objective, 3);
  });

  test.each([
    [CBF.replace("PSDVAR\n1\n2", "PSDVAR\n1\n2001"), "too-large", 7],
    [CBF.replace("0 1 0 1", "0 2 0 1"), "file-reference", 20],
    [CBF.replace("0 1 0 1", "1 1 0 1"), "file-reference", 20],
    [CBF.slice(0, CBF.indexOf("HCOORD")), "file-truncated", 31],
  ])("refuses a fault at its line (%#)", (text, code, line) => expect(faultOf(text, "cbf")).toEqual([[code, line]]));
});

test.each(["sdpa", "cbf"] as const)("a model keeps its optimum through %s", async (format) => {
  const source = `var X[3, 3] psd, u[2]
    minimize 7 + lambda_max(X) + sum_squares(u - 3) + X[1, 3] st trace(X) == 2, X[1, 2] >= 0.3, norm(u) <= X[1, 1]`;
  const { objective } = await solved(source);
  expectClose((await solved(compile(source).toFormat(format), {}, { format })).objective, objective);
});
