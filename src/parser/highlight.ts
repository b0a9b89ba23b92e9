import type { TokenType } from "chevrotain";
import { LIMITS } from "../diagnostics/limits.js";
import { pairBrackets } from "./brackets.js";
import { layOutModel } from "./layout.js";
import { lex } from "./lexer.js";
import { Report } from "./report.js";
import * as T from "./tokens.js";

export interface Highlight {
  readonly kind: "keyword" | "name" | "number" | "text" | "comment" | "operator" | "relation" | "bracket";
  readonly start: number;
  readonly end: number;
}

/** Whatever is not listed is an operator. */
const KINDS: readonly (readonly [Highlight["kind"], readonly TokenType[]])[] = [
  ["number", [T.Numeral, T.Superscript]],
  ["name", [T.Word, T.Label]],
  ["keyword", [T.Keyword]],
  ["text", [T.Quoted, T.UnclosedText]],
  ["comment", [T.Comment]],
  ["relation", [T.Relation]],
  ["bracket", [T.Opener, T.Closer, T.Unclosed, T.Unopened]],
];

/** The tokens of a text in order, as the parser sees them. What is not part of the language is left out. */
export function highlight(text: string): Highlight[] {
  if (text.length > LIMITS.sourceLength) return [];
  const { tokens, comments } = lex(text);
  pairBrackets(tokens);
  layOutModel(tokens, false, new Report({ text }));
  return [...tokens, ...comments]
    .filter(({ tokenType }) => tokenType !== T.Stray && tokenType !== T.ForeignComment)
    .map((token) => ({
      kind: KINDS.find(([, types]) => types.some((type) => T.is(token, type)))?.[0] ?? "operator",
      start: token.startOffset,
      end: T.endOf(token),
    }))
    .sort((one, other) => one.start - other.start);
}
