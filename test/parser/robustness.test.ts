import fc from "fast-check";
import { expect, test } from "vitest";
import { isError } from "../../src/diagnostics/diagnostic.js";
import { Grammar } from "../../src/parser/grammar.js";
import { highlight } from "../../src/parser/highlight.js";
import { createLexer } from "../../src/parser/lexer.js";
import { isIncomplete, parse, parseExpression } from "../../src/parser/parse.js";
import { SAMPLES } from "./samples.js";

const PIECES = [
  ..."param data var let min max minimize st s.t. for in if and or not from x y cap 1 2.5 1e999 .. <= >= == || ||_1 // ${1}".split(
    " ",
  ),
  ...`()[],;:+-*/^'"<=|#%.@²ᵀ‖∈∞ \n\r\u200b\ud835`,
];
const piece = fc.constantFrom(...PIECES);
const soup = fc
  .tuple(fc.array(piece, { maxLength: 14 }), fc.constantFrom("", " "))
  .map(([pieces, gap]) => pieces.join(gap));
const edit = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(piece, fc.constant("")));
const mutant = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(edit, { minLength: 1, maxLength: 4 }))
  .map(([model, edits]) =>
    edits.reduce(
      (text, [at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut),
      model,
    ),
  );

function checkSpans(node: unknown, start: number, end: number): void {
  if (typeof node !== "object" || node === null || "source" in node) return;
  const span = "span" in node ? (node.span as { start: number; end: number }) : { start, end };
  if (!(start <= span.start && span.start <= span.end && span.end <= end))
    throw new Error("a span lies outside its parent's");
  for (const child of Object.values({ ...node, asName: undefined })) checkSpans(child, span.start, span.end);
}

function check(text: string, interactive: boolean): void {
  const { program, diagnostics } = parse({ text }, { interactive });
  checkSpans(program, 0, text.length);
  if (program.statements.some(({ kind }) => kind === "broken")) expect(diagnostics.some(isError)).toBe(true);
  for (const { line, column, message, hint } of diagnostics) {
    expect(`${line}:${column} ${message} ${hint ?? ""}`).not.toMatch(/undefined|NaN|Expecting/);
  }
  const lone = parseExpression({ text });
  expect(lone.expression === undefined).toBe(lone.diagnostics.some(isError));
  expect(isIncomplete(text)).toBeTypeOf("boolean");
  expect(highlight(text).every(({ start, end }, at, all) => start < end && start >= (all[at - 1]?.end ?? 0))).toBe(
    true,
  );
}

test("the lexer and the grammar pass Chevrotain's validation, which is skipped at run time", () => {
  expect(() => createLexer(true)).not.toThrow();
  expect(() => new Grammar(true)).not.toThrow();
});

test.each(SAMPLES)("sample %# is valid", (text) => expect(parse({ text }).diagnostics).toEqual([]));

test.each([
  ["random characters", fc.string({ unit: "binary" })],
  ["random tokens", soup],
  ["a mutated model", mutant],
])(
  "any text gives a tree or diagnostics: %s",
  (_, texts) => {
    fc.assert(fc.property(texts, fc.boolean(), check), { seed: 2, numRuns: 1000 });
  },
  120_000,
);
