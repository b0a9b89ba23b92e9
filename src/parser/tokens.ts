import { createToken, EOF, type IToken, Lexer, type TokenType } from "chevrotain";

/** What stands between a token and the one before it. */
export type Spacing = "none" | "space" | "line";

/** What an opening bracket holds, not counting the brackets inside it. */
export interface Contents {
  /** The place of the closing bracket among the tokens. */
  close: number;
  /** A relation that belongs to no `for` clause of this bracket. */
  hasRelation: boolean;
  hasClause: boolean;
  hasSemicolon: boolean;
}

export interface Token extends IToken {
  readonly spacing: Spacing;
  contents: Contents | undefined;
}

/** The label is what the published grammar shows: a spelling in quotes, or a class of tokens in capitals. */
function kind(name: string, label: string, ...categories: TokenType[]): TokenType {
  return createToken({ name, label, categories, pattern: Lexer.NA });
}

function spelt(name: string, label: string, pattern: RegExp, ...categories: TokenType[]): TokenType {
  return createToken({ name, label, categories, pattern });
}

type Matcher = (text: string, offset: number) => RegExpExecArray | null;

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/**
 * Chevrotain drops the `u` flag of a pattern, so Unicode classes need a function, and a function must list the
 * characters it may start with. Past Latin-1 those are kept in buckets of 255, and one code stands for its bucket.
 */
function unicode(name: string, label: string, exec: Matcher, ascii: RegExp, ...categories: TokenType[]): TokenType {
  const latin = Array.from({ length: 256 }, (_, code) => code);
  const starts = latin.filter((code) => code > 127 || ascii.test(String.fromCharCode(code)));
  for (let code = 256; code <= 0xffff; code += 255) starts.push(code);
  return createToken({
    name,
    label,
    categories,
    pattern: exec,
    start_chars_hint: [...starts, 0xffff],
    line_breaks: false,
  });
}

export const StartsValue = kind("StartsValue", "VALUE");
export const EndsValue = kind("EndsValue", "VALUE");
/** An operator that needs a value on its left. */
export const Infix = kind("Infix", "OPERATOR");
export const Sign = kind("Sign", '"+" | "-"');
export const Relation = kind("Relation", "RELATION", Infix);
export const Multiplier = kind("Multiplier", '"*" | "/" | ".*" | "./"', Infix);
export const Opener = kind("Opener", "BRACKET", StartsValue);
export const Closer = kind("Closer", "BRACKET", EndsValue);
export const Keyword = kind("Keyword", "KEYWORD");
/** A keyword that begins a statement. */
export const Heading = kind("Heading", "KEYWORD", Keyword);
/** Whatever ends a statement. Parsing resumes here after a fault. */
export const Boundary = kind("Boundary", "BOUNDARY");

export const Space = createToken({
  name: "Space",
  pattern: /[ \t-\r\u0085\u00a0\u00ad\u1680\u2000-\u200f\u2028-\u202f\u205f-\u2064\u3000\ufeff]+/,
  group: Lexer.SKIPPED,
});
export const Comment = createToken({ name: "Comment", pattern: /#[^\r\n]*/, group: "comments" });
export const ForeignComment = spelt("ForeignComment", "COMMENT", /(\/\/|%)[^\r\n]*|\/\*([^]*?\*\/|[^]*)/, EndsValue);
export const Numeral = spelt(
  "Numeral",
  "NUMBER",
  /(\d+(\.(?![.*/^])\d*)?|\.\d+)([eE][-+−–]?\d+)?|[∞½]|𝟏|𝟙/,
  StartsValue,
  EndsValue,
);
export const Quoted = spelt("Quoted", "TEXT", /["“”„][^"“”\r\n]*["“”]/, StartsValue, EndsValue);
export const UnclosedText = spelt("UnclosedText", "TEXT", /["“”„][^\r\n]*/, StartsValue, EndsValue);
export const SubjectTo = spelt(
  "SubjectTo",
  '"st" | "s.t." | "subject to"',
  /([Ss]ubject[ \t\u00a0]+[Tt]o|SUBJECT +TO|[Ss]uch[ \t\u00a0]+[Tt]hat)(?!\w)|[Ss]\. ?[Tt]\.|s\.t(?!\w)/,
  Heading,
  Boundary,
);
/** Modifier letters, such as ᵀ and ᵢ, are left out. `${1}` is a hole of the template tag. */
export const Word = unicode(
  "Word",
  "NAME",
  // The classes of Unicode take milliseconds to compile, which a text in ASCII is spared.
  (text, offset) =>
    matchAt(/[A-Za-z_]\w*(?![\w\x80-\uffff])/y, text, offset) ??
    matchAt(/[\p{Lu}\p{Ll}\p{Lt}\p{Lo}_][\p{Lu}\p{Ll}\p{Lt}\p{Lo}\p{M}\d_₀-₉ー々]*|\$\{\d+\}/uy, text, offset),
  /[A-Za-z_$]/,
  StartsValue,
  EndsValue,
);
const ORDER = /\d+(\.\d+)?|∞|[*∗]|(\\?[Ii]nf(ty|inity)?|[Ff](ro)?|nuc)(?!\w)/.source;
export const Bars = spelt("Bars", '"||"', new RegExp(`(\\|\\||[‖∥])(_(${ORDER}|[{(] *(${ORDER}) *[})])|[₀-₉]+|∞)?`));
export const Bar = spelt("Bar", '"|"', /[|∣]/);
export const Prime = spelt("Prime", `"'"`, /\.?['’′ʼ]|\^?[ᵀ⊤]|\^\\top\b|\^\{\\top\}/, EndsValue);
export const Superscript = spelt("Superscript", "SUPERSCRIPT", /[⁻⁺]?[⁰¹²³⁴-⁹]+/, EndsValue);
export const Caret = spelt("Caret", '"^" | ".^"', /\.?\^|\*\*/, Infix);
export const Times = spelt("Times", '"*"', /[*·⋅×∗∙]/, Multiplier);
export const Divide = spelt("Divide", '"/"', /[/÷∕⁄]/, Multiplier);
export const DotTimes = spelt("DotTimes", '".*"', /\.\*|⊙/, Multiplier);
export const DotDivide = spelt("DotDivide", '"./"', /\.\//, Multiplier);
export const Plus = spelt("Plus", '"+"', /\+/, Sign);
export const Minus = spelt("Minus", '"-"', /[-−–‐‑]/, Sign);
export const Reversed = spelt("Reversed", '"=<" | "=>"', /=[<>]/, Relation);
export const Succeeds = spelt("Succeeds", '">>"', />>(?!=)|[⪰≽]/, Relation);
export const Precedes = spelt("Precedes", '"<<"', /<<(?!=)|[⪯≼]/, Relation);
export const AtMost = spelt("AtMost", '"<="', /< ?=|[≤⩽≦]/, Relation);
export const AtLeast = spelt("AtLeast", '">="', /> ?=|[≥⩾≧]/, Relation);
export const Unequal = spelt("Unequal", '"!="', /[!~]=|<>|≠/, Relation);
export const Less = spelt("Less", '"<"', /</, Relation);
export const Greater = spelt("Greater", '">"', />/, Relation);
export const Equals = spelt("Equals", '"="', /==?|:=/, Relation);
export const Dots = spelt("Dots", '".."', /\.\.(?!\.)/, Infix);
export const Comma = spelt("Comma", '","', /,/);
export const Semicolon = spelt("Semicolon", '";"', /;/);
export const Colon = spelt("Colon", '":"', /:/);
export const OpenRound = spelt("OpenRound", '"("', /\(/, Opener);
export const CloseRound = spelt("CloseRound", '")"', /\)/, Closer);
export const OpenSquare = spelt("OpenSquare", '"["', /\[/, Opener);
export const CloseSquare = spelt("CloseSquare", '"]"', /\]/, Closer);
export const OpenBrace = spelt("OpenBrace", '"{"', /\{/, Opener);
export const CloseBrace = spelt("CloseBrace", '"}"', /\}/, Closer);
export const OpenAngle = spelt("OpenAngle", '"<"', /[⟨〈]/, Opener);
export const CloseAngle = spelt("CloseAngle", '">"', /[⟩〉]/, Closer);
export const In = spelt("In", '"in"', /[∈∊]/, Keyword, Infix);
export const For = spelt("For", '"for"', /∀/, Keyword, Infix);
export const Stray = unicode(
  "Stray",
  "CHARACTER",
  (text, offset) => matchAt(/\.{3}|[^]/uy, text, offset),
  /[^\w\s]/,
  EndsValue,
);

/** In the order in which the lexer tries them. */
export const SPELT: TokenType[] = [
  Space,
  Comment,
  ForeignComment,
  Numeral,
  Quoted,
  UnclosedText,
  SubjectTo,
  Word,
  Bars,
  Bar,
  Prime,
  Superscript,
  Caret,
  Times,
  Divide,
  DotTimes,
  DotDivide,
  Plus,
  Minus,
  Reversed,
  Succeeds,
  Precedes,
  AtMost,
  AtLeast,
  Unequal,
  Less,
  Greater,
  Equals,
  Dots,
  Comma,
  Semicolon,
  Colon,
  OpenRound,
  CloseRound,
  OpenSquare,
  CloseSquare,
  OpenBrace,
  CloseBrace,
  OpenAngle,
  CloseAngle,
  In,
  For,
  Stray,
];

// The kinds below depend on where a token stands, and are given to it after lexing.

export const Param = kind("Param", '"param"', Heading);
export const Data = kind("Data", '"data"', Heading);
export const Var = kind("Var", '"var"', Heading);
export const Let = kind("Let", '"let"', Heading);
export const Sense = kind("Sense", '"minimize" | "maximize" | "min" | "max"', Heading);
export const Nonconvex = kind("Nonconvex", '"nonconvex"', Heading);
export const Kind = kind("Kind", "KIND", Keyword, EndsValue);
export const Complex = kind("Complex", '"complex"', Keyword, EndsValue);
/** The `in` of `x in [0, 1]`. */
export const Within = kind("Within", '"in"', Keyword, Infix);
export const Axis = kind("Axis", '", axis"', Keyword);
/** The `=` after `axis`, which is no relation. */
export const Assign = kind("Assign", '"="', Infix);
export const From = kind("From", '"from"', Keyword);
export const If = kind("If", '"if"', Keyword, Infix);
export const And = kind("And", '"and"', Keyword);
export const Or = kind("Or", '"or"', Keyword);
export const Not = kind("Not", '"not"', Keyword);
/** `st` where a name or a value should be. */
export const Misplaced = kind("Misplaced", "KEYWORD", Keyword, EndsValue);
/** The name of a constraint. */
/** A word that is not to be taken for a keyword. */
export const PlainWord = kind("PlainWord", "NAME", Word);
export const Label = kind("Label", "NAME");
export const OpenNorm = kind("OpenNorm", '"||"', Opener);
export const CloseNorm = kind("CloseNorm", '"||" | "||_1" | "||_2" | "||_inf" | "||_0" | "||_F" | "||_*"', Closer);
export const OpenAbs = kind("OpenAbs", '"|"', Opener);
export const CloseAbs = kind("CloseAbs", '"|"', Closer);
export const OpenInterval = kind("OpenInterval", '"["', Opener);
export const OpenIndex = kind("OpenIndex", '"["', Opener);
export const OpenCondition = kind("OpenCondition", '"("', Opener);
export const Unclosed = kind("Unclosed", "BRACKET", StartsValue);
export const Unopened = kind("Unopened", "BRACKET", EndsValue);
/** The comma in `for i in 1..n, j in 1..n`. */
export const NextLoop = kind("NextLoop", '","');
export const NextItem = kind("NextItem", "SPACE");
export const NextRow = kind("NextRow", "NEWLINE");
export const NextStatement = kind("NextStatement", 'NEWLINE | ";" | ","', Boundary);

export const VOCABULARY: TokenType[] = [
  ...SPELT,
  StartsValue,
  EndsValue,
  Infix,
  Sign,
  Relation,
  Multiplier,
  Opener,
  Closer,
  Keyword,
  Heading,
  Boundary,
  Param,
  Data,
  Var,
  Let,
  Sense,
  Nonconvex,
  Kind,
  Complex,
  Within,
  Axis,
  Assign,
  From,
  If,
  And,
  Or,
  Not,
  Misplaced,
  PlainWord,
  Label,
  OpenNorm,
  CloseNorm,
  OpenAbs,
  CloseAbs,
  OpenInterval,
  OpenIndex,
  OpenCondition,
  Unclosed,
  Unopened,
  NextLoop,
  NextItem,
  NextRow,
  NextStatement,
];

function categoriesOf(type: TokenType): TokenType[] {
  return (type.CATEGORIES ?? []).flatMap((parent) => [parent, ...categoriesOf(parent)]);
}

/** The categories of each kind, by its number. */
const MEMBERSHIP: Set<TokenType>[] = [];
for (const type of [EOF, ...VOCABULARY]) MEMBERSHIP[type.tokenTypeIdx as number] = new Set(categoriesOf(type));

/** Whether there is a token, and it is of this kind or category. */
export function is(token: IToken | undefined, category: TokenType): boolean {
  return token !== undefined && (token.tokenType === category || MEMBERSHIP[token.tokenTypeIdx].has(category));
}

export function isWord(token: IToken | undefined, word: string): boolean {
  return token?.tokenType === Word && token.image === word;
}

export function retag(token: Token, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx as number;
}

export function makeToken(tokenType: TokenType, image: string, startOffset: number, spacing: Spacing): Token {
  return {
    image,
    startOffset,
    tokenType,
    tokenTypeIdx: tokenType.tokenTypeIdx as number,
    spacing,
    contents: undefined,
  };
}

export function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}
