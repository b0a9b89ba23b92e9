import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ebnf } from "../../grammar/ebnf.js";
import { productions } from "../../grammar/productions.js";
import { railroad } from "../../grammar/railroad.js";

const stored = (name: string) =>
  readFileSync(new URL(`../../grammar/${name}`, import.meta.url), "utf8").replaceAll("\r\n", "\n");
const rules = productions();

test("the stored EBNF and diagrams are the parser's; if not, run `npm run grammar`", () => {
  expect(stored("qcqp.ebnf")).toBe(ebnf(rules));
  expect(stored("railroad.html")).toBe(railroad(rules));
});

test("the EBNF spells out repetition, choice and options", () => {
  expect(ebnf(rules)).toMatch(/^expression += term \{ \( "\+" \| "-" \) term \} ;$/m);
  expect(ebnf(rules)).toMatch(/^range += expression \[ "\.\." expression \] ;$/m);
});

test("the page loads nothing, and every link leads to a rule on it", () => {
  const page = railroad(rules);
  expect(page).not.toMatch(/<script|<link|src=|url\(|https?:/);
  const targets = new Set([...page.matchAll(/href="#(\w+)"/g)].map(([, name]) => name));
  expect(rules.map(({ name }) => name).sort()).toEqual([...targets, "model", "value"].sort());
});
