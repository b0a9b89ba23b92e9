import { dirname } from "node:path";
import { placeOf, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { lineSpan, textOf, type Source, type Span } from "../../diagnostics/span.js";
import { decodeText } from "../../formats/decode.js";
import { namesDefinedBy } from "../../ir/names/known.js";
import { withVariancesSettled } from "../../ir/names/resolve.js";
import type { Statement } from "../../parser/syntax.js";
import type { ModelText } from "../model-text.js";
import { moved, readStatements, toEntries, type Entry } from "./entry.js";

/** The model of a session at one moment. Its paths are relative to the working folder. */
export interface Draft {
  readonly entries: readonly Entry[];
  /** The comments at the top and the bottom of a loaded file. */
  readonly header: readonly string[];
  readonly footer: readonly string[];
  /** Values that no statement gives, such as those of `--data` and `--set`. */
  readonly data: ReadonlyMap<string, unknown>;
  /** An MPS, LP, CBF or SDPA file, which has no statements. */
  readonly imported?: ModelText;
}

/** A text made of statements from elsewhere, with the offset at which each stands. */
export interface Assembly {
  readonly source: Source;
  readonly pieces: readonly { readonly start: number; readonly origin: Span }[];
}

export function emptyDraft(data: ReadonlyMap<string, unknown>): Draft {
  return { entries: [], header: [], footer: [], data };
}

export function draftOf(model: ModelText, data: ReadonlyMap<string, unknown>): Draft {
  const { file, format } = model.options;
  if (format !== "qcqp") return { ...emptyDraft(data), imported: model };
  const source = { text: decodeText(model.source, file), file };
  const { entries, below } = toEntries(source, withVariancesSettled(readStatements(source), [...data.keys()]));
  const here = entries.map((entry, k) => moved(k === 0 ? { ...entry, above: [] } : entry, dirname(file ?? "."), "."));
  return { entries: here, header: entries[0]?.above ?? [], footer: below, data };
}

export function entriesOfKind({ entries }: Draft, ...kinds: Statement["kind"][]): Entry[] {
  return entries.filter(({ statement }) => kinds.includes(statement.kind));
}

export function declaredNames({ entries }: Draft): string[] {
  return entries.flatMap(({ statement }) => namesDefinedBy(statement).map(({ name }) => name));
}

/** As in a result: an unnamed constraint is called by its place among them all. */
export function constraintNames(draft: Draft): string[] {
  return entriesOfKind(draft, "constraint").map(
    ({ statement }, k) => (statement.kind === "constraint" && statement.name?.name) || `#${k + 1}`,
  );
}

/** The model as a `.qcqp` text: definitions, the objective, then constraints. `isNumbered` marks unnamed ones with their names. */
export function assemble(draft: Draft, isNumbered: boolean = false): Assembly {
  const pieces: { start: number; origin: Span }[] = [];
  const linesOf = (lines: readonly string[], indent: string = ""): string =>
    lines.map((line) => `${line && indent + line}\n`).join("");
  let text = linesOf(draft.header);
  const put = ({ statement: { span }, above, beside }: Entry, indent: string = "", ending: string = ""): void => {
    text += linesOf(above, indent) + indent;
    pieces.push({ start: text.length, origin: span });
    text += `${textOf(span)}${ending}${beside ? `  ${beside}` : ""}\n`;
  };
  for (const entry of entriesOfKind(draft, "nonconvex", "param", "data", "var", "let")) put(entry);
  for (const entry of entriesOfKind(draft, "objective")) put(entry);
  const [constraints, names] = [entriesOfKind(draft, "constraint"), constraintNames(draft)];
  if (constraints.length > 0) text += "subject to\n";
  constraints.forEach((entry, k) => {
    // Without a comma, a line that starts with a sign could continue the one above.
    const isBeforeSign = k + 1 < constraints.length && /^[+\-−–]/.test(textOf(constraints[k + 1].statement.span));
    put(entry, "  ", (isBeforeSign ? "," : "") + (isNumbered && names[k].startsWith("#") ? `  ${names[k]}` : ""));
  });
  return { source: { text: text + linesOf(draft.footer) }, pieces };
}

/** Moves a diagnostic from an assembled text to the line that was typed, or the file that was loaded. */
export function traceBack(diagnostic: Diagnostic, { source, pieces }: Assembly): Diagnostic {
  const { code, severity, message, hint, file, sourceLine, line, column, endLine, endColumn } = diagnostic;
  if (file !== source.file || sourceLine === undefined) return diagnostic;
  const [start, end] = [lineSpan(source, line).start + column - 1, lineSpan(source, endLine).start + endColumn - 1];
  const piece = pieces.findLast((candidate) => candidate.start <= start);
  if (!piece) return diagnostic;
  const back = (offset: number): number => Math.min(offset - piece.start + piece.origin.start, piece.origin.end);
  return {
    code,
    severity,
    message,
    hint,
    ...placeOf({ source: piece.origin.source, start: back(start), end: back(end) }),
  };
}
