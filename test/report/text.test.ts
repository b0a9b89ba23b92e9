import { describe, expect, test } from "vitest";
import { check } from "../../src/index.js";
import { renderDiagnostic } from "../../src/report/diagnostic.js";
import { formatNumber, printable, printableLines, toJson, widthOf } from "../../src/report/text.js";
import { PLAIN } from "./support.js";

test.each([
  [2.9999999999999996, "3"],
  [-0, "0"],
  [1 / 3, "0.333333"],
  [1234567.8, "1234568"],
  [-2.5e-7, "-2.5e-7"],
  [1.23456789e12, "1.23457e12"],
  [-Infinity, "-inf"],
])("%d is shown as %s", (value, text) => expect(formatNumber(value)).toBe(text));

test("controls are replaced in text, and escaped in JSON", () => {
  const label = "a\x1b[2J\x9b\u202e\rb\n";
  expect(printable(label)).toBe("a�[2J�� b ");
  expect(printableLines(label)).toBe("a�[2J���b\n");
  expect(toJson(label)).toBe('"a\\u001b[2J\\u009b\\u202e\\rb\\n"\n');
});

test("wide characters take two cells, and combining ones none", () => {
  expect(["ab", "收益", "x\u0303", "β"].map(widthOf)).toEqual([2, 4, 1, 1]);
});

describe("diagnostics", () => {
  const rendered = (source: string) =>
    check(source, {}, { file: "a.qcqp" })
      .map((item) => renderDiagnostic(item, PLAIN))
      .join("\n");

  test("the evidence stands at the mark", () => {
    expect(rendered("param C = [1 1.01; 1.01 1]\nvar w[2]\nminimize sum(w)\nst w'Cw <= 0.04")).toMatchInlineSnapshot(`
      "error[not-convex]: this constraint is not convex
        --> a.qcqp:4:4
         |
       4 | st w'Cw <= 0.04
         |    ^^^^ C has the eigenvalue -0.01 (its largest is 2.01), mostly along w[1], w[2]
         |
      hint: if C is a rounded covariance matrix, write psd(C) in its place; if it is meant not to be convex, add the statement nonconvex, or --nonconvex (the option nonconvex), to seek its global optimum
      "
    `);
  });

  test("the mark stays in place after tabs and wide characters", () => {
    const [, , , source, mark] = rendered("var 收益\n\tminimize 收益 +\tnope").split("\n");
    expect([source, mark]).toEqual([" 2 |     minimize 收益 +    nope", `   | ${" ".repeat(23)}^^^^`]);
  });

  test("a long line is cut around the mark", () => {
    const [, , , source, mark] = rendered(`var x\nminimize ${"x + ".repeat(500)}nope${" + x".repeat(500)}`).split("\n");
    expect(source).toMatch(/^ 2 \| ….{98}…$/);
    expect(mark.indexOf("^^^^")).toBe(source.indexOf("nope"));
  });

  test("controls in the source never come out", () => {
    expect(rendered("var x\nminimize x \x1b + nope # \x9b\u202e").replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});
