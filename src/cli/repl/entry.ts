import { realpathSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { isError, ModelError } from "../../diagnostics/diagnostic.js";
import { textOf, type Source, type Span } from "../../diagnostics/span.js";
import { filesOf } from "../../api/files.js";
import { parse } from "../../parser/parse.js";
import type { ParamStatement, Statement, VarStatement } from "../../parser/syntax.js";

/** A statement, whose span is in the line or the file that it came from, with its comments. */
export interface Entry {
  readonly statement: Statement;
  /** Comments and empty lines. */
  readonly above: readonly string[];
  readonly beside?: string;
  /** Whether the session wrote it, to keep variables that an objective had implied. */
  readonly isImplied?: boolean;
}

/** Throws the faults of syntax. Warnings are left to the check of the whole model. */
export function readStatements(source: Source, interactive: boolean = false): readonly Statement[] {
  const { program, diagnostics } = parse(source, { interactive });
  if (diagnostics.some(isError)) throw new ModelError(diagnostics);
  return program.statements;
}

function commentIn(line: string): string | undefined {
  return line.includes("#") ? line.slice(line.indexOf("#")).trimEnd() : undefined;
}

/** Between statements there are only comments, separators and `subject to`. `below` is what follows the last one. */
export function toEntries({ text }: Source, statements: readonly Statement[]): { entries: Entry[]; below: string[] } {
  const kept = statements.filter(({ kind }) => kind !== "subject-to");
  const gaps = Array.from({ length: kept.length + 1 }, (_, k) =>
    text.slice(kept[k - 1]?.span.end ?? 0, kept[k]?.span.start).split(/\r\n?|\n/),
  );
  const ownLines = (k: number): string[] =>
    gaps[k]
      .slice(k === 0 ? 0 : 1)
      .flatMap((line, place, all) => commentIn(line) ?? (line.trim() === "" && place < all.length - 1 ? [""] : []));
  const entries = kept.map((statement, k) => ({ statement, above: ownLines(k), beside: commentIn(gaps[k + 1][0]) }));
  return { entries, below: ownLines(kept.length) };
}

export function entryOf(text: string): Entry {
  return { statement: readStatements({ text })[0], above: [] };
}

/** The entry with parts of its text, given in order, replaced. */
export function edited(
  entry: Entry,
  edits: readonly (readonly [part: Pick<Span, "start" | "end">, text: string])[],
): Entry {
  if (edits.length === 0) return entry;
  const { span } = entry.statement;
  const text = edits.reduceRight(
    (whole, [{ start, end }, part]) => whole.slice(0, start - span.start) + part + whole.slice(end - span.start),
    textOf(span),
  );
  return { ...entry, statement: entryOf(text).statement };
}

/** Takes one declaration out of a `param` or `var` statement that has several. */
export function withoutDeclaration(entry: Entry, { declarations }: ParamStatement | VarStatement, k: number): Entry {
  const { span } = declarations[k];
  const isLast = k === declarations.length - 1;
  const part = isLast
    ? { start: declarations[k - 1].span.end, end: span.end }
    : { start: span.start, end: declarations[k + 1].span.start };
  return edited(entry, [[part, ""]]);
}

/** A path that is relative to one folder, as seen from another. */
function rebase(path: string, from: string, to: string): string {
  const [start, end] = [realpathSync.native(from), realpathSync.native(to)];
  if (isAbsolute(path) || start === end) return path;
  return relative(end, resolve(start, path.replaceAll("\\", "/"))).replaceAll(sep, "/");
}

/** The entry as it must be written in another folder to name the same files. */
export function moved(entry: Entry, from: string, to: string): Entry {
  return edited(
    entry,
    filesOf({ statements: [entry.statement] }, new Map()).flatMap(({ value, span }) => {
      const path = rebase(value, from, to);
      return path === value ? [] : [[span, `"${path}"`] as const];
    }),
  );
}
