import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Source, type Span } from "../../diagnostics/span.js";
import { parseNumber } from "./number.js";

/** Control characters count as blanks, as do the no-break space and a stray byte-order mark. */
export function isBlank(code: number): boolean {
  return code <= 32 || code === 0xa0 || code === 0xfeff;
}

export function isLineEnd(code: number): boolean {
  return code === 10 || code === 13;
}

/** The last character that is not blank: where a message about a missing end points. */
export function endOf(source: Source): Span {
  let end = source.text.length;
  while (end > 0 && isBlank(source.text.charCodeAt(end - 1))) end -= 1;
  return { source, start: Math.max(0, end - 1), end };
}

export function failAtEnd(source: Source, due: string): never {
  return fail("file-truncated", endOf(source), `the file ends where ${due} is due`, "it may have been cut short");
}

/** More fields than any line of these formats has. */
const MOST_FIELDS = 16;

/** Steps through the lines of a text and cuts each into fields at blanks, without making strings. */
export class Lines {
  /** The number of fields on the current line. */
  count: number = 0;
  lineStart: number = 0;
  lineEnd: number = -1;
  readonly starts: Int32Array = new Int32Array(MOST_FIELDS);
  readonly ends: Int32Array = new Int32Array(MOST_FIELDS);
  private readonly text: string;
  private readonly commentCode: number;

  /** A line whose first field starts with `commentMark` is skipped. */
  constructor(
    readonly source: Source,
    commentMark: string,
  ) {
    this.text = source.text;
    this.commentCode = commentMark.charCodeAt(0);
  }

  /** Moves to the next line that has content, if there is one. */
  next(): boolean {
    while (this.lineEnd < this.text.length) {
      this.split(this.lineEnd + 1);
      if (this.count > 0 && !this.isComment()) return true;
    }
    this.count = 0;
    return false;
  }

  protected isComment(): boolean {
    return this.text.charCodeAt(this.starts[0]) === this.commentCode;
  }

  private split(from: number): void {
    const { text, starts, ends } = this;
    const length = text.length;
    let count = 0;
    let p = from;
    while (p < length) {
      const code = text.charCodeAt(p);
      if (isLineEnd(code)) break;
      const start = p++;
      if (isBlank(code)) continue;
      while (p < length && !isBlank(text.charCodeAt(p))) p++;
      if (count < MOST_FIELDS) starts[count++] = start;
      ends[count - 1] = p;
    }
    this.lineStart = from;
    this.lineEnd = p;
    this.count = count;
  }

  /** The characters that follow the current line. */
  remaining(): number {
    return this.text.length - this.lineEnd;
  }

  field(k: number): string {
    return this.text.slice(this.starts[k], this.ends[k]);
  }

  fieldStartsWith(k: number, prefix: string): boolean {
    return this.text.startsWith(prefix, this.starts[k]);
  }

  /** One field, or the whole line. */
  span(k?: number): Span {
    return { source: this.source, start: this.starts[k ?? 0], end: this.ends[k ?? this.count - 1] };
  }

  /** A field as a message shows it. */
  quote(k: number): string {
    return `"${excerpt(this.span(k))}"`;
  }

  /** Demands one of the given numbers of fields; `shape` says what the line should hold. */
  expect(shape: string, count: number, otherCount: number = count): void {
    if (this.count === count || this.count === otherCount) return;
    fail("file-syntax", this.span(), `expected ${shape}, but found "${excerpt(this.span())}"`);
  }

  /** NaN if the field is not a number. */
  tryNumber(k: number): number {
    return parseNumber(this.text, this.starts[k], this.ends[k]);
  }

  number(k: number): number {
    const value = this.tryNumber(k);
    if (Number.isNaN(value)) fail("file-syntax", this.span(k), `expected a number, but found ${this.quote(k)}`);
    return value;
  }

  finite(k: number): number {
    const value = this.number(k);
    if (!Number.isFinite(value)) fail("file-syntax", this.span(k), `${this.quote(k)} must be a finite number here`);
    return value;
  }

  whole(k: number): number {
    const value = this.tryNumber(k);
    if (Number.isInteger(value) && value >= 0) return value;
    return fail("file-syntax", this.span(k), `expected a whole number, 0 or more, but found ${this.quote(k)}`);
  }
}
