import type { IToken } from "chevrotain";
import type { Code } from "../diagnostics/catalogue.js";
import { type Diagnostic, error, placeOf, warning } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Source, Span } from "../diagnostics/span.js";
import { endOf } from "./tokens.js";

export type Where = Span | IToken;

/** A syntax error after which the rest of the statement cannot be read. */
export class Fault {
  constructor(
    readonly code: Code,
    readonly where: Where,
    readonly message: string,
    readonly hint?: string,
  ) {}
}

export function tooDeep(where: Where): Fault {
  const message = `this expression is nested more than ${LIMITS.nesting} deep`;
  return new Fault("too-large", where, message, 'name its inner parts with "let"');
}

/** The diagnostics of one text. */
export class Report {
  /** Counts every error, also one that repeats an earlier message and is not kept. */
  faults: number = 0;
  private readonly errors: Diagnostic[] = [];
  private warnings: Diagnostic[] = [];

  constructor(readonly source: Source) {}

  get isFull(): boolean {
    return this.errors.length >= LIMITS.diagnostics;
  }

  /** In the order of the text. Warnings give way to errors when there are too many. */
  get diagnostics(): Diagnostic[] {
    const kept = [...this.errors, ...this.warnings].slice(0, LIMITS.diagnostics);
    return kept.sort((one, other) => one.line - other.line || one.column - other.column);
  }

  span(first: Where, last: Where = first): Span {
    const start = "image" in first ? first.startOffset : first.start;
    return { source: this.source, start, end: "image" in last ? endOf(last) : last.end };
  }

  error(code: Code, where: Where, message: string, hint?: string): void {
    this.faults += 1;
    // A keyword taken for a name is one fault, however often the name is used.
    const isRepeat = code === "reserved-word" && this.errors.some((earlier) => earlier.message === message);
    if (!this.isFull && !isRepeat) this.errors.push(error(code, this.span(where), message, hint));
  }

  fault({ code, where, message, hint }: Fault): void {
    this.error(code, where, message, hint);
  }

  /** How a faulty statement was read is of no interest. */
  dropWarnings(span: Span): void {
    const { line, endLine } = placeOf(span);
    this.warnings = this.warnings.filter((each) => each.line <= line || each.line > endLine);
  }

  warn(code: Code, where: Where, message: string, hint: string): void {
    if (this.warnings.length < LIMITS.diagnostics) this.warnings.push(warning(code, this.span(where), message, hint));
  }
}
