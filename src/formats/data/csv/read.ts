import { fail } from "../../../diagnostics/diagnostic.js";
import { lineSpan, type Source } from "../../../diagnostics/span.js";
import type { Table } from "../../../ir/data/table.js";
import { wholeFile } from "../../bytes.js";
import { checkLimit } from "../../reading/triplets.js";
import { withAmounts } from "../grid/amounts.js";
import { kindOf } from "../grid/cell.js";
import { withoutMargin } from "../grid/extent.js";
import { hasNumber, Reporter, sheetRow, type SheetRow } from "../grid/rows.js";
import { findTable, notesAround, tableOf } from "../grid/table.js";
import { detectSeparator } from "./separator.js";
import { NO_SEPARATOR, spanOfCell, splitRows } from "./split.js";

export const SEPARATOR_LINE = /^"?sep=([^"\n\ufeff])"?[,; \t]*$/im;

/** `#,name` is a header, `#1,0.5` and `#N/A,2` are rows, and `%,%` holds units. */
function isComment(line: string): boolean {
  const text = line.trimStart();
  if (text.startsWith("//") || /^%+ +\p{L}+ /u.test(text)) return true;
  return (
    text.startsWith("#") && !/^#(?:[,;\t|]|\d+[,;\t|])/.test(text) && kindOf(text.split(/[,;\t| ]/, 1)[0]) !== "missing"
  );
}

/** Comment lines are emptied, so that line numbers hold, and kept aside in case one is a header. */
function separateComments(text: string): { content: string; comments: Map<number, string> } {
  const comments = new Map<number, string>();
  const lines = text.split(/\r\n?|\n/).map((line, k) => {
    // pandas writes a missing cell of a lone column as an empty quotation.
    if (line === '""') return "NA";
    if (!isComment(line)) return line;
    comments.set(k + 1, line);
    return "";
  });
  return { content: lines.join("\n"), comments };
}

/** NumPy writes its header as a comment: `# a,b,c`. */
function commentedHeader(comment: string | undefined, first: SheetRow, separator: string): SheetRow | undefined {
  if (comment === undefined || separator === " " || separator === NO_SEPARATOR) return undefined;
  const names = comment
    .replace(/^\s*#\s*/, "")
    .trimEnd()
    .split(separator);
  const isHeader =
    names.length === first.cells.length && names.every((name) => kindOf(name) === "text" && !/\s/.test(name));
  return isHeader ? sheetRow(first.line - 1, names, false) : undefined;
}

/** A label may start with `#` too, so a comment that would fit the table does not pass in silence. */
function warnOfCommentedRow(
  comments: ReadonlyMap<number, string>,
  model: SheetRow,
  separator: string,
  reporter: Reporter,
): void {
  for (const [line, comment] of comments) {
    const row = sheetRow(
      line,
      comment.split(separator).map((cell) => cell.trim()),
      false,
    );
    const isLabel = /^#\S/.test(row.cells[0]) && model.kinds[0] === "text";
    if (!isLabel || row.cells.length !== model.cells.length || !hasNumber(row)) continue;
    return reporter.warn(
      row,
      undefined,
      "this line is skipped as a comment",
      "if it is a row, put quotes round its label",
    );
  }
}

function countOf(text: string, mark: string): number {
  let count = 0;
  for (let p = text.indexOf(mark); p >= 0; p = text.indexOf(mark, p + 1)) count++;
  return count;
}

/** A comment is no empty line, unless comments head each of several bare matrices. */
function withRealGaps(rows: readonly SheetRow[], comments: ReadonlyMap<number, string>): readonly SheetRow[] {
  const isCommented = (k: number): boolean => comments.has(rows[k].line - 1);
  if (comments.size === 0 || rows.length === 0) return rows;
  const headsMatrices = isCommented(0) && rows.every(({ kinds }) => !kinds.includes("text"));
  return rows.map((row, k) => {
    if (!isCommented(k)) return row;
    let above = row.line - 1;
    while (comments.has(above)) above--;
    return { ...row, followsGap: k > 0 && (above > rows[k - 1].line || (headsMatrices && !isCommented(k - 1))) };
  });
}

/** Reads delimited text as people save it. */
export function readCsv(
  source: Required<Source>,
  known: { readonly isTsv?: boolean; readonly separator?: string },
): Table {
  const reporter = new Reporter((row, column) => spanOfCell(source, row, column));
  checkLimit(
    Math.max(countOf(source.text, "\n"), countOf(source.text, "\r")) - 1,
    "dimension",
    "rows",
    wholeFile(source.file),
  );
  const { content, comments } = separateComments(source.text);
  const declared = SEPARATOR_LINE.exec(content.trimStart().split("\n", 1)[0]);
  const text = declared ? content.replace(declared[0], "") : content;
  const separator = known.separator ?? declared?.[1] ?? detectSeparator(text, known.isTsv ?? false, reporter);
  if (separator !== " ") checkLimit(countOf(text, separator), "nonzeros", "cells", wholeFile(source.file));
  const rows = withAmounts(
    withoutMargin(withRealGaps(splitRows(text, separator, source), comments), reporter),
    reporter,
  );
  if (!rows.some(hasNumber)) {
    fail(
      "data-shape",
      lineSpan(source, rows.at(-1)?.line ?? 1),
      rows.length === 0 ? "the file is empty" : "the file has no rows of numbers",
    );
  }
  const split = findTable(rows, reporter);
  const [first] = split.body;
  const header = split.header ?? commentedHeader(comments.get(first.line - 1), first, separator);
  warnOfCommentedRow(comments, first, separator, reporter);
  const notes = [...comments.values(), ...notesAround(rows, split)];
  return tableOf({ ...split, header }, { file: source.file, notes, favoursCommas: separator === ";" }, reporter);
}
