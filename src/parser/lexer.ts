import { type IToken, Lexer, type TokenType } from "chevrotain";
import { markAngles } from "./angles.js";
import { markLoops } from "./loops.js";
import { markWords } from "./words.js";
import type { Norm } from "./syntax.js";
import * as T from "./tokens.js";

export interface Lexed {
  readonly tokens: T.Token[];
  readonly comments: readonly IToken[];
}

/** Words that are never names. The other keywords are recognised by where they stand. */
const RESERVED = new Map<string, TokenType>([
  ["param", T.Param],
  ["var", T.Var],
  ["let", T.Let],
  ["st", T.SubjectTo],
  ["for", T.For],
  ["if", T.If],
]);
const SENSE = /^(min|max)imi[sz]e$/i;
const LINE_END = /[\n-\r\u0085\u2028\u2029]/;
const HAS_WIDTH = /[^\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2064\ufeff]/;

let lexer: Lexer | undefined;

export function createLexer(validate: boolean): Lexer {
  return new Lexer(T.SPELT, {
    positionTracking: "onlyOffset",
    skipValidations: !validate,
    ensureOptimizations: validate,
  });
}

function spacingOf(between: string): T.Spacing {
  if (between === "") return "none";
  if (between === " ") return "space";
  if (LINE_END.test(between)) return "line";
  return HAS_WIDTH.test(between) ? "space" : "none";
}

function typeOf({ tokenType, image }: IToken): TokenType {
  if (tokenType !== T.Word) return tokenType;
  return RESERVED.get(image) ?? (SENSE.test(image) ? T.Sense : T.Word);
}

/** Every character belongs to some token, so lexing cannot fail. */
export function lex(text: string): Lexed {
  lexer ??= createLexer(false);
  const { tokens, groups } = lexer.tokenize(text);
  let end = 0;
  // Replaced in place, so that a long text never holds two sets of tokens.
  tokens.forEach((token, place) => {
    const spacing = place === 0 ? "line" : spacingOf(text.slice(end, token.startOffset));
    end = T.endOf(token);
    tokens[place] = T.makeToken(typeOf(token), token.image, token.startOffset, spacing);
  });
  return { tokens: markAngles(markLoops(markWords(tokens as T.Token[]))), comments: groups.comments };
}

/** Compatibility folding turns 𝑥 into x, x₁ into x1, and the micro sign into μ. */
export function nameOf({ image }: IToken): string {
  return /^\w+$/.test(image) ? image : image.normalize("NFKC");
}

/** The value of a numeral or a superscript. */
export function numberOf({ image }: IToken): number {
  const plain = Number(image);
  if (!Number.isNaN(plain)) return plain;
  if (image === "½") return 0.5;
  return image === "∞" ? Infinity : Number(image.normalize("NFKC").replace(/[−–]/, "-"));
}

/** The order that is written after the closing bars of a norm, if any. */
export function orderOf({ image }: IToken): Norm["order"] | undefined {
  if (/inf|∞/i.test(image)) return Infinity;
  if (/f/i.test(image)) return "frobenius";
  if (/[*∗]|nuc/.test(image)) return "nuclear";
  const digits = /[\d.]+/.exec(image.normalize("NFKC"));
  return digits ? Number(digits[0]) : undefined;
}
