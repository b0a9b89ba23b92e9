import { fail } from "../../../diagnostics/diagnostic.js";
import { LIMITS } from "../../../diagnostics/limits.js";
import { excerpt, type Source, type Span } from "../../../diagnostics/span.js";
import { quote, type Path } from "../../../ir/data/entries.js";
import { endOf, failAtEnd, isBlank } from "../../reading/lines.js";
import { isDigit, parseNumber } from "../../reading/number.js";
import { checkLimit } from "../../reading/triplets.js";

const COMMENT = /(?:\/\/|#)[^\r\n]*|\/\*[^]*?\*\//y;
const WORD = /[^\s,:[\]{}"/#]+/y;
const CONSTANTS = new Map<string, unknown>([
  ["null", null],
  ["true", true],
  ["false", false],
  ["NaN", NaN],
]);

/**
 * JSON as programs and people write it: with comments, trailing commas, NaN and Infinity. Objects become Maps, which
 * keep the order of keys such as "2024". `JSON.parse` does none of this, misses duplicate keys and gives no places.
 */
export class JsonParser {
  private readonly text: string;

  constructor(
    private readonly source: Source,
    private position: number = 0,
  ) {
    this.text = source.text;
    this.skipBlanks();
  }

  /** The whole text. `onMember` learns where each member of an outermost object starts. */
  document(onMember?: (key: string, start: number) => void): unknown {
    if (this.position >= this.text.length) fail("data-shape", endOf(this.source), "the file is empty");
    const value = this.text[this.position] === "{" ? this.object(0, onMember) : this.value(0);
    if (this.position < this.text.length) this.expected("the end of the file");
    return value;
  }

  /** The whole text as values that each start a line, as in JSON Lines. */
  sequence(): { values: unknown[]; starts: number[] } {
    if (this.position >= this.text.length) fail("data-shape", endOf(this.source), "the file is empty");
    const [values, starts]: [unknown[], number[]] = [[], []];
    do {
      checkLimit(starts.push(this.position), "dimension", "lines", this.word());
      values.push(this.value(0));
    } while (
      this.position < this.text.length &&
      /[\r\n][ \t]*$/.test(this.text.slice(Math.max(0, this.position - 40), this.position))
    );
    if (this.position < this.text.length) this.expected("the end of the file");
    return { values, starts };
  }

  /** Where the entry at `path` stands inside the value here, which has been parsed before. */
  locate(path: Path): Span {
    for (const step of path) {
      const closer = this.take("[") ? "]" : this.take("{") ? "}" : undefined;
      for (let k = 0; closer && this.text[this.position] !== closer; k++) {
        if ((closer === "}" ? this.key() : k) === step) break;
        this.value(0);
        this.take(",");
      }
    }
    const start = this.position;
    if (this.text[start] === '"') return { source: this.source, start, end: this.stringEnd() };
    return this.word();
  }

  private skipBlanks(): void {
    for (const { text } = this; this.position < text.length;) {
      const code = text.charCodeAt(this.position);
      if (isBlank(code)) this.position++;
      else if (code !== 47 && code !== 35) return;
      else {
        COMMENT.lastIndex = this.position;
        if (!COMMENT.test(text)) return;
        this.position = COMMENT.lastIndex;
      }
    }
  }

  private moveTo(position: number): void {
    this.position = position;
    this.skipBlanks();
  }

  private take(mark: string): boolean {
    if (this.text[this.position] !== mark) return false;
    this.moveTo(this.position + 1);
    return true;
  }

  private word(): Span {
    WORD.lastIndex = this.position;
    return {
      source: this.source,
      start: this.position,
      end: WORD.test(this.text) ? WORD.lastIndex : this.position + 1,
    };
  }

  private expected(what: string): never {
    if (this.position >= this.text.length) failAtEnd(this.source, what);
    const hint = /['‘’“”„]/.test(this.text[this.position]) ? 'JSON takes straight double quotes: "' : undefined;
    return fail("data-syntax", this.word(), `expected ${what}, but found ${quote(excerpt(this.word()))}`, hint);
  }

  private value(depth: number): unknown {
    if (depth > LIMITS.nesting)
      fail("too-large", this.word(), `brackets nest deeper than the limit of ${LIMITS.nesting}`);
    const first = this.text[this.position];
    if (first === "[") return this.array(depth);
    if (first === "{") return this.object(depth);
    if (first === '"') return this.string();
    const { start, end } = this.word();
    const number = parseNumber(this.text, start, end);
    const value = Number.isNaN(number) ? CONSTANTS.get(this.text.slice(start, end)) : number;
    if (value === undefined) this.expected("a value");
    // In [1,05] the comma is far more likely a decimal mark than a separator.
    if (first === "0" && isDigit(this.text.charCodeAt(start + 1))) {
      fail(
        "data-syntax",
        this.word(),
        "a number may not start with an extra 0",
        "JSON takes a decimal point, not a comma",
      );
    }
    this.moveTo(end);
    return value;
  }

  private items(closer: string, readItem: () => void): void {
    this.moveTo(this.position + 1);
    while (!this.take(closer)) {
      readItem();
      if (!this.take(",") && this.text[this.position] !== closer) this.expected(`a comma or ${closer}`);
    }
  }

  private array(depth: number): unknown[] {
    const entries: unknown[] = [];
    this.items("]", () => {
      if (entries.length >= LIMITS.nonzeros)
        fail("too-large", this.word(), `a list is longer than the limit of ${LIMITS.nonzeros}`);
      entries.push(this.value(depth + 1));
    });
    return entries;
  }

  private object(depth: number, onMember?: (key: string, start: number) => void): Map<string, unknown> {
    const members = new Map<string, unknown>();
    this.items("}", () => {
      const start = this.position;
      if (members.size >= LIMITS.dimension)
        fail("too-large", this.word(), `an object has more keys than the limit of ${LIMITS.dimension}`);
      const key = this.key();
      if (members.has(key)) {
        fail(
          "data-syntax",
          new JsonParser(this.source, start).locate([]),
          `the key ${quote(key)} occurs twice in this object`,
        );
      }
      onMember?.(key, this.position);
      members.set(key, this.value(depth + 1));
    });
    return members;
  }

  private key(): string {
    const key = this.text[this.position] === '"' ? this.string() : this.expected("a key in double quotes");
    return this.take(":") ? key : this.expected("a colon");
  }

  private stringEnd(): number {
    const { text } = this;
    let p = this.position + 1;
    while (p < text.length && !'"\r\n'.includes(text[p])) p += text[p] === "\\" ? 2 : 1;
    return text[p] === '"' ? p + 1 : fail("data-syntax", this.word(), "this quote is not closed on its line");
  }

  private string(): string {
    const span = { source: this.source, start: this.position, end: this.stringEnd() };
    const written = this.text.slice(span.start, span.end);
    this.moveTo(span.end);
    if (!written.includes("\\")) return written.slice(1, -1);
    try {
      return (JSON.parse(written) as string).normalize("NFC");
    } catch {
      return fail(
        "data-syntax",
        span,
        "this string has an escape that JSON does not know",
        "write a backslash as \\\\",
      );
    }
  }
}
