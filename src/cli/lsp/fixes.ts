import type { Code } from "../../diagnostics/catalogue.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { lineSpan, textOf, type Source, type Span } from "../../diagnostics/span.js";

export interface Fix {
  readonly title: string;
  readonly span: Span;
  readonly text: string;
}

const writeFor = (purposes: string): RegExp =>
  new RegExp(`(?:^|; )write (?<text>(?:(?!; (?:write|for|to) ).)+?) (?<purpose>${purposes})(?=$|[;,])`, "g");
const forWrite = (purposes: string): RegExp => new RegExp(`; (?<purpose>${purposes}), write (?<text>.+)$`, "g");
const orFor = (purposes: string): RegExp => new RegExp(`, or (?<text>.+) (?<purpose>${purposes})$`, "g");

/** The hints whose text stands for exactly the place that their diagnostic marks. Others give a pattern to follow. */
const PROPOSALS: Partial<Record<Code, readonly RegExp[]>> = {
  "unknown-name": [/^did you mean (?<text>[^?\s]+)\?/g, /^write (?<text>[^\s[]+\[[^\]]+\])(?:$| for an entry;)/g],
  "bad-relation": [/^write (?<text>[<>]=)(?:$|, with a small margin)/g],
  "round-bracket-index": [writeFor("to index"), orFor("to multiply"), /^to index, write (?<text>.+\])$/g],
  "bad-index": [/^write (?<text>1\.\.\S+), or \[/g, orFor("for that one value")],
  "missing-operator": [writeFor("for the order of the norm|for the total"), orFor("for a power")],
  "bad-brackets": [writeFor("for an entry"), orFor("for a product")],
  syntax: [writeFor("for a norm")],
  "two-readings": [
    writeFor(
      "if that is meant|for an entry|for one entry|for (?:a|the) transpose|for a product|for the inner product|" +
        "for that of each (?:row|column)|for the total(?: of each row)?|for the worst \\S+ of them|to square each|" +
        "for a root inside a norm|to divide by both|for the root|for every step(?: up to it)?",
    ),
    forWrite(
      "for the (?:product|number|power|transpose|matrix|one number|one value|two ends|square of the whole)|" +
        "for all of them|to compare|to keep this level|to multiply|to divide",
    ),
    /^write (?<text>\S+\.\.\S+)$/g,
  ],
};

const LETTER = /[\p{L}\p{N}_]/u;

/** Directly inside square brackets, a space parts two entries. */
function isInSquareBrackets({ source, start }: Span): boolean {
  const open: string[] = [];
  for (const [mark] of source.text.slice(0, start).matchAll(/#.*|"[^"\n]*"|[[\]()]/g)) {
    if (mark === "[" || mark === "(") open.push(mark);
    else if (mark === "]" || mark === ")") open.pop();
  }
  return open.at(-1) === "[";
}

/** A hint shortens what it quotes, and knows nothing of what stands around its place. */
function fits({ span, text }: Fix): boolean {
  const [written, before] = [textOf(span), span.source.text[span.start - 1] ?? ""];
  if (/…|\.\.\./.test(text) || /[\r\n#]|".*\s\s.*"/.test(written) || text === written) return false;
  if (LETTER.test(before) && text[0] !== written[0] && /[\p{L}\p{N}_([]/u.test(text[0])) return false;
  if (LETTER.test(span.source.text[span.end] ?? "") && text.at(-1) !== written.at(-1) && LETTER.test(text.slice(-1)))
    return false;
  return !/[\p{L}\p{N}_')\]] [\p{L}\p{N}_(]/u.test(text) || !isInSquareBrackets(span);
}

/** `x_i` and `x1` become `x[i]` and `x[1]`. A hint with other letters is an example. */
function isAboutItsPlace({ code, hint }: Diagnostic, { span, text }: Fix): boolean {
  if (code !== "unknown-name" && code !== "round-bracket-index" && code !== "bad-brackets") return true;
  const letters = (written: string): string => written.normalize("NFKC").replace(/[\s_()[\],*]/g, "");
  // For `Qrisk` with Q forgotten, the nearest name is risk, which would drop a factor.
  if (hint?.startsWith("did you mean")) return !textOf(span).startsWith(text) && !textOf(span).endsWith(text);
  return letters(text) === letters(textOf(span));
}

/** The fixes whose place is not quite the one that is marked. */
function respellings({ code, message, column, hint = "" }: Diagnostic, span: Span): Omit<Fix, "title">[] {
  const { text } = span.source;
  if (code === "ambiguous-name")
    return (/^\S+ could be (.+) or (.+)$/.exec(message)?.slice(1) ?? []).map((product) => ({ span, text: product }));
  if (code === "bad-brackets" && textOf(span) === ":" && /^write \S*\[.*\.\..*\]$/.test(hint))
    return [{ span, text: ".." }];
  if (code === "bad-comment" && textOf(span) !== "/*" && text.slice(span.start - column + 1, span.start).trim() === "")
    return [{ span, text: "#" }];
  if (code === "unknown-shape" && /^\s*var\s/.test(text.slice(span.start - column + 1, span.start)))
    return (/^say which, with var (.+) or var (.+)$/.exec(hint)?.slice(1) ?? [])
      .filter((head) => head.startsWith(`${textOf(span)}[`))
      .map((head) => ({ span, text: head }));
  const number = /^write ([\d.e+-]+)(?:$| for one number)/.exec(hint)?.[1];
  if (number === undefined) return [];
  if (code === "bad-character" && textOf(span) === "%") {
    const digits = /(?<![\p{L}\p{N}_.+-])[+-]?([\d.]+)$/u.exec(
      text.slice(Math.max(0, span.start - 40), span.start),
    )?.[1];
    return digits && !Number.isNaN(Number(digits))
      ? [{ span: { ...span, start: span.start - digits.length }, text: number }]
      : [];
  }
  const written = /^[\d.]+(?:(?:_|[^\S\r\n])\d{3})*(?:\.\d+)?/.exec(text.slice(span.start, span.start + 40))?.[0] ?? "";
  const isWhole = code === "bad-number" && written.replace(/[_\s]/g, "") === number;
  return isWhole ? [{ span: { ...span, end: span.start + written.length }, text: number }] : [];
}

/** The edits that a diagnostic's hint proposes, one for each meaning. */
export function fixesOf(diagnostic: Diagnostic, source: Source): Fix[] {
  const { code, hint = "", line, column, endLine, endColumn } = diagnostic;
  const [start, end] = [lineSpan(source, line).start + column - 1, lineSpan(source, endLine).start + endColumn - 1];
  const span = { source, start, end };
  const proposed = (PROPOSALS[code] ?? [])
    .flatMap((pattern) => [...hint.matchAll(pattern)])
    .map(({ groups: { text, purpose } = {} }) => ({
      title: `Write ${text}${purpose ? ` ${purpose}` : ""}`,
      span,
      text,
    }))
    .filter((fix) => isAboutItsPlace(diagnostic, fix));
  const respelt = respellings(diagnostic, span).map((fix) => ({ ...fix, title: `Write ${fix.text}` }));
  return [...proposed, ...respelt].filter(fits);
}
