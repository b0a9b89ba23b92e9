/** A text that diagnostics can point into. */
export interface Source {
  readonly text: string;
  readonly file?: string;
}

/** The characters from `start` up to, but not including, `end`. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export interface Position {
  readonly line: number;
  readonly column: number;
}

/** For faults that belong to no text, such as a bad option. */
export const NOWHERE: Span = { source: { text: "" }, start: 0, end: 0 };

export function joinSpans(first: Span, last: Span): Span {
  return { source: first.source, start: first.start, end: last.end };
}

export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

/** The text of a span on one line, shortened to fit inside a message. */
export function excerpt(span: Span, width: number = 40): string {
  const text = span.source.text.slice(span.start, Math.min(span.end, span.start + 4 * width)).replace(/\s+/g, " ");
  return text.length > width ? `${text.slice(0, width - 1)}…` : text;
}

/** The text of a span for a hint that proposes text: whole or left out, since a part of it would be another model. */
export function wholeOrDots(span: Span): string {
  const text = excerpt(span);
  return text.endsWith("…") ? "…" : text;
}

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (const end of source.text.matchAll(/\r\n?|\n/g)) starts.push(end.index + end[0].length);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** Lines and columns count from 1. */
export function positionOf(source: Source, offset: number): Position {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low] + 1 };
}

/** A whole line, without its line end. */
export function lineSpan(source: Source, line: number): Span {
  const starts = lineStarts(source);
  const start = starts[Math.min(line, starts.length) - 1];
  let end = starts[line] ?? source.text.length;
  while (end > start && "\r\n".includes(source.text[end - 1])) end -= 1;
  return { source, start, end };
}
