import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/diagnostics/limits.js";
import { parse } from "../../src/parser/parse.js";
import { read } from "./show.js";

/** The text, the code, the column of the fault, and words from its message or hint. */
const FAULTS: [string, string, number, string][] = [
  ["0 < x < 1", "bad-relation", 3, "write <="],
  ["x != 1", "bad-relation", 3, "choose a side"],
  ["x =< 1", "bad-relation", 3, "write <="],
  ["0 <= x >= 1", "bad-relation", 8, "changes direction"],
  ["sum(x, dims=1) <= 1", "bad-relation", 12, "axis = 1"],
  ["minimize x x >= 0", "bad-relation", 14, '"st"'],
  ["minimize x\n + y <= 3", "bad-relation", 6, '"st"'],
  ["min (x-1)^2, x >= 0", "syntax", 12, '"st"'],
  ["max(x, y)", "syntax", 6, "minimize max(x, y)"],
  ["x <= 1\n+ y <= 3", "two-readings", 1, "move the sign"],
  ["x + y\nz <= 1", "missing-relation", 1, "relation is missing"],
  ["variables x", "missing-relation", 1, '"var"'],
  ["0 <= x, y", "missing-relation", 9, "x, y >= 0"],
  ["x >= 0 and y >= 0", "syntax", 8, "comma"],
  ["x <= 1 000 000", "bad-number", 6, "write 1000000"],
  ["x <= 1,000, y >= 0", "bad-number", 7, "comma"],
  ["0 <= 1,000x <= 5", "bad-number", 7, "comma"],
  ["x <= [1,000, 2,050]", "bad-number", 8, "comma"],
  ["0,5x <= 1", "bad-number", 2, "0.5"],
  ["x <= 1_000", "bad-number", 6, "write 1000"],
  ["x <= 1e999", "bad-number", 6, '"inf"'],
  ["x 2 <= 1", "missing-operator", 1, "x * 2"],
  ["||x||2 <= 1", "missing-operator", 1, "||x||_2"],
  ["||x||_p <= 1", "syntax", 6, "norm(x, p)"],
  ["x + <= 1", "missing-operand", 3, 'after "+"'],
  ["minimize\nst x >= 0", "missing-operand", 1, "minimize"],
  ["x[1:3] <= 1", "bad-brackets", 4, "x[1..3]"],
  ["x(1:3) <= 1", "bad-brackets", 4, "x[1..3]"],
  ["x [1] <= 1", "bad-brackets", 1, "x[1]"],
  ["A[1 2; 3 4] <= 1", "bad-brackets", 2, "A * [...]"],
  ["[1, 2 3] <= x", "bad-brackets", 2, "commas"],
  ["[1..3] <= x", "bad-brackets", 3, "[i for i in 1..n]"],
  ["x.T y <= 1", "bad-character", 2, "x'"],
  ["xᵢ <= 1", "bad-character", 2, "x[i]"],
  ["x <= 5%", "bad-character", 7, "0.05"],
  ["x <= \u001b", "bad-character", 6, "U+001B"],
  ["// a note\nx <= 1", "bad-comment", 1, "#"],
  ["minimize x + % a note\n y", "bad-comment", 14, "#"],
  ["x <= (i % 2)", "bad-comment", 9, "#"],
  ['x <= w["A]', "unclosed-text", 8, "closing quote"],
  ["sum(x[1) <= 1", "unclosed-bracket", 6, '"]"'],
  ["param A = [1 2;\n 3 4\nvar x", "unclosed-bracket", 11, '"]"'],
  ["||x <= 1\n||y|| <= 2", "unclosed-bracket", 1, "norm"],
  ["x) <= 1", "unopened-bracket", 2, "closes nothing"],
  ["||a||x|| - 1|| <= 1", "unopened-bracket", 7, "norm(x)"],
  ["var x, t >= 0", "bad-declaration", 5, "var x >= 0, t >= 0"],
  ["var x(3)", "bad-declaration", 5, "x[3]"],
  ["var x[1..n]", "bad-declaration", 7, "x[n]"],
  ["var 0 <= x == 1", "bad-declaration", 12, "at most one"],
  ["data problem.json", "bad-declaration", 6, "double quotes"],
  ["param c from 'c.csv'", "bad-declaration", 14, "double quotes"],
  ["let r[i] = x", "bad-declaration", 6, "for i in"],
  ["var st", "reserved-word", 5, "keyword"],
  ["param for = 1", "reserved-word", 7, "keyword"],
  ["let var = 1\nx <= var\nvar <= 2", "reserved-word", 5, "keyword"],
  ["x[i] >= 0 for i = n", "bad-clause", 17, "for i in 1..n"],
  ["x[i] >= 0 for i, j in 1..n", "bad-clause", 16, "j in 1..n"],
  ["x[i] >= 0 for i in 1:2:n", "bad-clause", 21, "1..n"],
  ["minimize x[i] for i in n", "bad-clause", 15, "sum("],
  ["minimize cost:\n x\n y", "syntax", 14, "no name"],
];

test.each(FAULTS)("%j is one %s", (text, code, column, words) => {
  const { diagnostics } = read(text);
  expect(diagnostics).toMatchObject([{ code, column, severity: "error" }]);
  expect(`${diagnostics[0].message} ${diagnostics[0].hint}`).toContain(words);
});

describe("recovery", () => {
  test("one run reports every fault and keeps the sound statements", () => {
    const { tree, diagnostics } = read(
      "param a = , b[2]\nvar 0 < x\nminimize sum(x\nst x <= (1\n y + <= 2, y >= 0, z > 1\n z <= 3",
    );
    expect(diagnostics.map(({ line, column }) => `${line}:${column}`)).toEqual([
      "1:9",
      "2:7",
      "3:13",
      "4:9",
      "5:4",
      "5:22",
    ]);
    expect(tree.split(" | ")).toEqual([
      ...["broken param(a, b)", "broken var(x)", "broken objective()", "st"],
      ...["broken constraint()", "broken constraint()", "y >= 0", "broken constraint()", "z <= 3"],
    ]);
  });

  test.each([
    ["var x, t >= lo", "broken var(x, t)"],
    ["var lo < x[n] <= hi", "broken var(x)"],
    ["var x in R^n", "broken var(x)"],
    ["let r = A x +", "broken let(r)"],
    ["param c[n] from c.csv", "broken param(c)"],
  ])("%j still defines its names", (text, tree) => expect(read(text).tree).toBe(tree));

  test("diagnostics are capped, and warnings never crowd out an error", () => {
    expect(read("x < 1\n".repeat(500)).diagnostics).toHaveLength(LIMITS.diagnostics);
    const { diagnostics } = read(`${"0 <= x, y <= 1\n".repeat(500)}x < 1`);
    expect(diagnostics).toHaveLength(LIMITS.diagnostics);
    expect(diagnostics.at(-1)).toMatchObject({ severity: "error", line: 501 });
  });
});

describe("limits", () => {
  const nested = (before: string, after: string, depth: number) =>
    `minimize ${before.repeat(depth)}x${after.repeat(depth)}`;
  const codes = (text: string) => parse({ text }).diagnostics.map(({ code }) => code);

  test.each([
    ["(", ")"],
    ["1 + x*(", ")"],
    ["[", "]"],
    ["-", ""],
    ["2^", ""],
    ["", "'"],
    ["", "[1]"],
  ])("%s x %s nests to the limit and no further", (before, after) => {
    expect(codes(nested(before, after, LIMITS.nesting))).toEqual([]);
    expect(codes(nested(before, after, LIMITS.nesting + 1))).toEqual(["too-large"]);
    expect(codes(nested(before, after, 20_000))).toEqual(["too-large"]);
  });

  test("depth is counted across kinds of nesting", () => {
    expect(codes(nested("(", `${"'".repeat(50)})`, 50))).toEqual(["too-large"]);
    expect(codes(`x >= 0 for i in n if ${"not ".repeat(20_000)}i < 1`)).toEqual(["too-large"]);
    expect(codes("(".repeat(20_000))).toEqual(["too-large"]);
    expect(codes("(\n".repeat(20_000))).toEqual(["too-large"]);
    expect(codes(`data "${"(".repeat(300)}" # ${"[".repeat(300)}`)).toEqual([]);
  });

  test("a text past the limit is refused", () =>
    expect(codes(" ".repeat(LIMITS.sourceLength + 1))).toEqual(["too-large"]));

  test("a long sum stays flat", () => {
    const [objective] = parse({ text: `minimize x${" - x".repeat(99_999)}` }).program.statements;
    expect(objective).toHaveProperty("value.terms.length", 100_000);
  }, 60_000);
});
