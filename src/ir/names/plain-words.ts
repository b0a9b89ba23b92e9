import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { PlainReading, Statement } from "../../parser/syntax.js";
import { readingsOf } from "./known.js";

const HINTS: Readonly<Record<string, string>> = {
  in: 'for an interval, end it with ";" or a line end; for the product, write it with *',
  nonconvex: 'for the statement, put ";" before and after it; for the product, write it with *',
};

/** The plain readings whose word is a known name, or splits into some. */
export function plainReadingsOf(statements: readonly Statement[], known: ReadonlySet<string>): PlainReading[] {
  return statements.flatMap((line) => {
    const reading = line.kind === "constraint" || line.kind === "nonconvex" ? line.asName : undefined;
    if (!reading) return [];
    const loops = reading.statement.kind === "constraint" ? (reading.statement.clause?.loops ?? []) : [];
    const around = { indices: new Set(loops.map(({ index }) => index.name)), mustBeData: false };
    return readingsOf(reading.word.name, known, around).length === 1 ? [reading] : [];
  });
}

/** Each plain reading takes the place of the statements that it covers. Both lists are in the order of the text. */
export function withReadings(statements: readonly Statement[], readings: readonly PlainReading[]): Statement[] {
  let next = 0;
  return statements.flatMap((line) => {
    const { source, start } = line.span;
    while (readings[next]?.statement.span.source === source && readings[next].statement.span.end <= start) next += 1;
    const plain = readings[next]?.statement;
    if (plain?.span.source !== source || start < plain.span.start) return [line];
    return start === plain.span.start ? [plain] : [];
  });
}

export function warnOfPlainWord({ word: { name, span } }: PlainReading): Diagnostic {
  return warning("two-readings", span, `"${name}" is made of known names, and so is read as a factor`, HINTS[name]);
}
