import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Source, type Span } from "../../diagnostics/span.js";
import { failAtEnd, isBlank, isLineEnd } from "../reading/lines.js";
import { isDigit, parseNumber } from "../reading/number.js";

export type Relation = "<=" | ">=" | "=";

const ENDS_NAME = new Uint8Array(128);
for (const mark of "+-*^<>=:[]\\") ENDS_NAME[mark.charCodeAt(0)] = 1;

const SUBSCRIPT = /\[(?:[^\s[\]^*\\]|\[[^\s[\]^*\\]{0,255}\]){0,255}\]/y;
const LABEL = /([^\s\\<>=]+)[ \t]*:/y;
const RELATION = /<=?|>=?|=[<>=]?/y;
const HYPHENATED = /-[\p{L}\p{N}_][^\s+*^<>=:[\]\\]*/uy;
const INFINITY = /inf(?:inity)?(?![^\s<>=\\])/iy;

/** The words, numbers and marks of an LP file. Between calls it stands at the start of one, or at the end. */
export class Scanner {
  position: number = 0;
  /** Just past the last thing taken. */
  previousEnd: number = 0;
  /** Whether a line ended between that and what comes next. */
  startsLine: boolean = true;
  private readonly text: string;

  constructor(readonly source: Source) {
    this.text = source.text;
    this.moveTo(0);
  }

  /** Takes everything before `end`, and skips the blanks and comments after it. */
  moveTo(end: number): void {
    const { text } = this;
    let p = end;
    this.startsLine = end === 0;
    while (p < text.length) {
      const code = text.charCodeAt(p);
      if (isBlank(code)) {
        if (isLineEnd(code)) this.startsLine = true;
        p++;
      } else if (text[p] === "\\") {
        while (p < text.length && !isLineEnd(text.charCodeAt(p))) p++;
      } else if (text[p] === "/" && text[p + 1] === "*") {
        const close = text.indexOf("*/", p + 2);
        p = close < 0 ? text.length : close + 2;
      } else break;
    }
    this.previousEnd = end;
    this.position = p;
  }

  atEnd(): boolean {
    return this.position >= this.text.length;
  }

  sees(mark: string): boolean {
    return this.text.startsWith(mark, this.position);
  }

  take(mark: string): boolean {
    if (this.text[this.position] !== mark) return false;
    this.moveTo(this.position + 1);
    return true;
  }

  /** The match of a sticky pattern here, which is not taken. */
  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    return pattern.exec(this.text);
  }

  takeMatch(pattern: RegExp): RegExpExecArray | null {
    const found = this.peek(pattern);
    if (found) this.moveTo(this.position + found[0].length);
    return found;
  }

  seesLabel(): boolean {
    return this.peek(LABEL) !== null;
  }

  takeLabel(): string | undefined {
    return this.takeMatch(LABEL)?.[1];
  }

  takeRelation(): Relation | undefined {
    const mark = this.takeMatch(RELATION)?.[0];
    if (mark === undefined) return undefined;
    return mark.includes("<") ? "<=" : mark.includes(">") ? ">=" : "=";
  }

  /** The product of a run of signs, or 0 if there is none. */
  takeSigns(): number {
    for (let sign = 0; ;) {
      if (this.take("+")) sign ||= 1;
      else if (this.take("-")) sign = -sign || -1;
      else return sign;
    }
  }

  private afterDigits(from: number): number {
    let p = from;
    while (isDigit(this.text.charCodeAt(p))) p++;
    return p;
  }

  /** An unsigned number. In `2e3x` the exponent belongs to the number, and in `2ex` the name is `ex`. */
  takeNumber(): number | undefined {
    const { text, position } = this;
    if (!isDigit(text.charCodeAt(text[position] === "." ? position + 1 : position))) return undefined;
    let end = this.afterDigits(position);
    if (text[end] === ".") end = this.afterDigits(end + 1);
    if (text[end] === "e" || text[end] === "E") {
      const exponent = text[end + 1] === "+" || text[end + 1] === "-" ? end + 2 : end + 1;
      if (isDigit(text.charCodeAt(exponent))) end = this.afterDigits(exponent);
    }
    this.moveTo(end);
    return parseNumber(text, position, end);
  }

  /** A signed number or infinity. If there is none, nothing is taken. */
  takeValue(): number | undefined {
    const { previousEnd } = this;
    const sign = this.takeSigns();
    const size = this.takeNumber() ?? (this.takeMatch(INFINITY) ? Infinity : undefined);
    if (size !== undefined) return sign < 0 ? 0 - size : size;
    if (sign !== 0) this.moveTo(previousEnd);
    return undefined;
  }

  /** A bracket that closes before the next blank is part of a name, as in `x[1,2]`. */
  takeName(): string | undefined {
    const { text, position } = this;
    if (isDigit(text.charCodeAt(position))) return undefined;
    let end = position;
    while (end < text.length) {
      const code = text.charCodeAt(end);
      if (isBlank(code)) break;
      if (code >= 128 || ENDS_NAME[code] === 0) {
        end++;
        continue;
      }
      SUBSCRIPT.lastIndex = end;
      if (end === position || text[end] !== "[" || !SUBSCRIPT.test(text)) break;
      end = SUBSCRIPT.lastIndex;
    }
    if (end === position) return undefined;
    this.moveTo(end);
    return text.slice(position, end);
  }

  /** The `-B` of `ship_A-B`, once `ship_A` is taken. */
  hyphenatedTail(): string | undefined {
    return this.position === this.previousEnd && this.sees("-") ? this.peek(HYPHENATED)?.[0] : undefined;
  }

  /** From `start` to the end of the last thing taken. */
  spanFrom(start: number): Span {
    return { source: this.source, start, end: Math.max(start, this.previousEnd) };
  }

  /** The text from here to the next blank. */
  nextWord(): Span {
    return { source: this.source, start: this.position, end: this.position + (this.peek(/\S*/y)?.[0].length ?? 0) };
  }

  expected(what: string, hint?: string): never {
    if (this.atEnd()) failAtEnd(this.source, what);
    if (this.hyphenatedTail()) hint ??= "a hyphen ends a name in an LP file; write _ in its place";
    return fail("file-syntax", this.nextWord(), `expected ${what}, but found "${excerpt(this.nextWord())}"`, hint);
  }
}
