import { expect, test } from "vitest";
import { highlight } from "../../src/parser/highlight.js";

const kinds = (text: string) => highlight(text).map(({ kind, start, end }) => `${kind} ${text.slice(start, end)}`);

test("a word is a keyword only where the parser takes it for one", () => {
  expect(kinds('max max(data) # best\ndata "a"')).toEqual([
    ...["keyword max", "name max", "bracket (", "name data", "bracket )", "comment # best"],
    ...["keyword data", 'text "a"'],
  ]);
});

test("unfinished text is still coloured", () => {
  expect(kinds("cap: ‖x’ ≤ 2 @")).toEqual([
    "name cap",
    "operator :",
    "bracket ‖",
    "name x",
    "operator ’",
    "relation ≤",
    "number 2",
  ]);
});
