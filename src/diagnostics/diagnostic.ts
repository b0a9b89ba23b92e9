import type { Code } from "./catalogue.js";
import { lineSpan, positionOf, type Span } from "./span.js";

/** Where something stands in a text. Lines and columns count from 1; `endColumn` is just past the end. */
export interface Place {
  file?: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** The line of text at `line`. Of a very long line, only the part that starts at `sourceColumn`. */
  sourceLine?: string;
  sourceColumn?: number;
}

export interface Diagnostic extends Place {
  code: Code;
  severity: "error" | "warning";
  message: string;
  hint?: string;
}

const LONGEST_SOURCE_LINE = 240;

export function placeOf({ source, start, end }: Span): Place {
  const first = positionOf(source, start);
  const last = positionOf(source, end);
  const place: Place = { line: first.line, column: first.column, endLine: last.line, endColumn: last.column };
  if (source.file !== undefined) place.file = source.file;
  if (source.text === "") return place;
  const line = lineSpan(source, first.line);
  const isLong = line.end - line.start > LONGEST_SOURCE_LINE;
  const from = isLong ? Math.max(line.start, start - LONGEST_SOURCE_LINE / 4) : line.start;
  place.sourceLine = source.text.slice(from, Math.min(line.end, from + LONGEST_SOURCE_LINE));
  if (from > line.start) place.sourceColumn = from - line.start + 1;
  return place;
}

export function error(code: Code, span: Span, message: string, hint?: string): Diagnostic {
  return { code, severity: "error", message, ...(hint === undefined ? {} : { hint }), ...placeOf(span) };
}

export function warning(code: Code, span: Span, message: string, hint?: string): Diagnostic {
  return { ...error(code, span, message, hint), severity: "warning" };
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === "error";
}

function summarize({ file, line, column, message, hint }: Diagnostic): string {
  return `${file === undefined ? "" : `${file}:`}${line}:${column}: ${message}${hint ? ` (${hint})` : ""}`;
}

/** A fault in the model, its data or the options, with every diagnostic that was found. */
export class ModelError extends Error {
  override readonly name: string = "ModelError";
  readonly diagnostics: Diagnostic[];

  constructor(diagnostics: Diagnostic[]) {
    super(diagnostics.filter(isError).map(summarize).join("\n"));
    this.diagnostics = diagnostics;
  }
}

/** Abandons the current piece of work; a caller that can go on catches the error and collects it. */
export function fail(code: Code, span: Span, message: string, hint?: string): never {
  throw new ModelError([error(code, span, message, hint)]);
}
