import { describe, expect, test } from "vitest";
import { solutionCsv, sweepCsv } from "../../src/report/csv.js";
import { sweepSvg } from "../../src/report/plot.js";
import { resultWith } from "./support.js";

const pointAt = (value: number, x: number[], rows?: string[]) => ({
  value,
  result: resultWith({ objective: value, variables: { x }, labels: { x: { rows } } }),
});
const gapAt = (value: number) => ({ value, result: resultWith({ status: "infeasible" }) });

describe("CSV", () => {
  test("a solution keeps text as text, and negative numbers as numbers", () => {
    const result = resultWith({
      objective: -1.5,
      variables: { w: [-1, 2, 3, 4, 5], X: [[1, 2]] },
      constraints: { cap: { dual: -0.5, slack: 0 } },
      labels: { w: { rows: ["=1+1\nx", "-a", "@b", "\tc", 'd, "e"'] } },
    });
    expect(solutionCsv(result).split(/(?<=,|slack|0)\n/)).toEqual([
      "kind,name,row,column,value,dual,slack",
      "status,optimal,,,,,",
      "objective,objective,,,-1.5,,",
      `variable,w,"'=1+1\nx",,-1,,`,
      `variable,w,"'-a",,2,,`,
      `variable,w,"'@b",,3,,`,
      `variable,w,"'\tc",,4,,`,
      'variable,w,"d, ""e""",,5,,',
      "variable,X,1,1,1,,",
      "variable,X,1,2,2,,",
      "constraint,cap,,,,-0.5,0",
      "",
    ]);
  });

  test("a sweep has a column for every entry that some point has", () => {
    expect(sweepCsv("n", [gapAt(-1), pointAt(1, [5], ["A"]), pointAt(2, [6, 7], ["A", "A"])])).toBe(
      "n,status,objective,x[A],x[A]\n-1,infeasible,,,\n1,optimal,1,5,\n2,optimal,2,6,7\n",
    );
  });
});

describe("the plot", () => {
  test("has labelled axes, and a gap where there is no optimum", () => {
    const svg = sweepSvg("risk", [pointAt(0, [1]), pointAt(1, [2]), gapAt(2), pointAt(3, [3]), pointAt(4, [4])]);
    for (const text of ["risk", "objective", "variables", "x[1]", "infeasible"])
      expect(svg).toContain(`>${text}</text>`);
    expect(/<path d="([^"]*)"[^>]*><title>objective/.exec(svg)?.[1].replace(/[^A-Z]/g, "")).toBe("MLML");
  });

  test("keeps labels as text", () => {
    const svg = sweepSvg("<a>", [pointAt(0, [1], ["<script>&\x01"]), pointAt(1, [2])]);
    expect(svg).not.toMatch(/<script|<a>|&(?!#)/);
    expect(svg).toContain("x[&#60;script&#62;&#38;�]");
  });

  test("names the ten of a hundred variables that move most", () => {
    const svg = sweepSvg(
      "a",
      [0, 1].map((value) =>
        pointAt(
          value,
          Array.from({ length: 100 }, (_, k) => k * value),
        ),
      ),
    );
    expect(svg.match(/(?<=>x\[)\d+(?=\]<\/text>)/g)?.join()).toBe("91,92,93,94,95,96,97,98,99,100");
    expect(svg).toContain(">90 others<");
  });

  test.each([[[gapAt(0), gapAt(1)]], [[pointAt(1, [0])]]])("draws %# without a range", (points) => {
    expect(sweepSvg("a", points)).not.toMatch(/NaN|Infinity|undefined/);
  });
});
