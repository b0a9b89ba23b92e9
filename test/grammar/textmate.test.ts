import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { expect, test } from "vitest";
import { highlight } from "../../src/parser/highlight.js";
import { SAMPLES } from "../parser/samples.js";

const extension = new URL("../../grammar/vscode/", import.meta.url);
const examples = new URL("../../examples/", import.meta.url);
const text = (path: string, folder: URL) => readFileSync(new URL(path, folder), "utf8");
const { contributes } = JSON.parse(text("package.json", extension));
const [{ path, scopeName, language }] = contributes.grammars;

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => textmate.parseRawGrammar(text(path, extension), path),
}).loadGrammar(scopeName);

/** The innermost scope of each character. */
function scopes(model: string): string[] {
  let stack = textmate.INITIAL;
  return model.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar!.tokenizeLine(line, stack);
    stack = ruleStack;
    return Array.from({ length: line.length + 1 }, (_, at) =>
      tokens.findLast((token) => token.startIndex <= at)!.scopes.at(-1)!,
    );
  });
}

const SCOPES = {
  keyword: /^(keyword\.(control|other|operator\.word)|storage)/,
  name: /^(variable|entity|constant\.language)/,
  number: /^constant\.numeric/,
  text: /^string/,
  comment: /^comment/,
  operator: /^(keyword\.operator\.arithmetic|punctuation)/,
  relation: /^keyword\.operator\.comparison/,
  bracket: /^(keyword\.operator\.norm|source)/,
};

const files = existsSync(examples) ? readdirSync(examples, { recursive: true, encoding: "utf8" }) : [];
const models = [
  ...SAMPLES.map((model, place) => [`sample ${place + 1}`, model]),
  ...files.filter((name) => name.endsWith(".qcqp")).map((name) => [name, text(name, examples)]),
];

test.each(models)("%s is coloured as the parser reads it", (_, model) => {
  const found = scopes(model);
  const wrong = highlight(model).filter(
    ({ kind, start, end }) => !found.slice(start, end).every((scope) => SCOPES[kind].test(scope)),
  );
  expect(wrong.map(({ kind, start, end }) => `${model.slice(start, end)}: ${kind}, not ${found[start]}`)).toEqual([]);
});

test("labels, functions and constants have scopes of their own", () => {
  const model = "cap: norm(x) <= inf";
  const found = scopes(model);
  expect(["cap", "norm", "inf"].map((word) => found[model.indexOf(word)])).toEqual([
    "entity.name.tag.qcqp",
    "entity.name.function.qcqp",
    "constant.language.qcqp",
  ]);
});

test("the extension ties the grammar and its settings to .qcqp files", () => {
  const [{ id, extensions, configuration }] = contributes.languages;
  expect([id, extensions]).toEqual([language, [".qcqp"]]);
  expect(JSON.parse(text(configuration, extension)).comments.lineComment).toBe("#");
});
