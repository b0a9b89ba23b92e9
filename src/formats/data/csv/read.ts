import { fail, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import { lineSpan, type Source } from "../../../diagnostics/span.js";
import { checkTableSize } from "../../../ir/data/entries.js";
import type { Table } from "../../../ir/data/table.js";
import { wholeFile } from "../../bytes.js";
import { checkLimit } from "../../reading/triplets.js";
import { kindOf } from "./cell.js";
import { chooseColumns } from "./columns.js";
import { isNumbering, splitHeader } from "./header.js";
import { withoutDetails, withoutNotes, withoutTotal } from "./margins.js";
import { detectSeparator } from "./separator.js";
import { hasNumber, NO_SEPARATOR, Reporter, sheetRow, splitRows, type SheetRow } from "./sheet.js";
import { readValues } from "./values.js";

const SEPARATOR_LINE = /^"?sep=([^"\n\ufeff])"?[,; \t]*$/im;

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

/** A quote that keeps a spreadsheet from running a label as a formula is not part of the label. */
function labelOf(cell: string): string {
  return cell.replace(/^'(?=[-=+@])/, "").replace(/\s+/g, " ");
}

/** Reads delimited text as people save it. `docs/data.md` lists the rules. */
export function readCsv(source: Required<Source>, isTsv: boolean): Table {
  const warnings: Diagnostic[] = [];
  const reporter = new Reporter(source, (found) => warnings.push(found));
  checkLimit(
    Math.max(countOf(source.text, "\n"), countOf(source.text, "\r")) - 1,
    "dimension",
    "rows",
    wholeFile(source.file),
  );
  const { content, comments } = separateComments(source.text);
  const declared = SEPARATOR_LINE.exec(content.trimStart().split("\n", 1)[0]);
  const text = declared ? content.replace(declared[0], "") : content;
  const separator = declared?.[1] ?? detectSeparator(text, isTsv, reporter);
  if (separator !== " ") checkLimit(countOf(text, separator), "nonzeros", "cells", wholeFile(source.file));
  const rows = splitRows(text, separator, source).map((row) =>
    comments.has(row.line - 1) ? { ...row, followsGap: false } : row,
  );
  if (!rows.some(hasNumber)) {
    fail(
      "data-shape",
      lineSpan(source, rows.at(-1)?.line ?? 1),
      rows.length === 0 ? "the file is empty" : "the file has no rows of numbers",
    );
  }
  const split = splitHeader(withoutTotal(withoutNotes(withoutDetails(rows, reporter), reporter), reporter), reporter);
  const { body } = split;
  const header = split.header ?? commentedHeader(comments.get(body[0].line - 1), body[0], separator);
  warnOfCommentedRow(comments, body[0], separator, reporter);
  const { values, labels } = chooseColumns({ header, body }, reporter);
  if (values.length === 0) fail("data-shape", reporter.span(body[0]), "the file has no column of numbers");
  checkTableSize("the table", body.length, values.length, body.length * values.length, reporter.span(body[0]));
  const names = header && values.map((column) => labelOf(header.cells[column]));
  const hasNames =
    names !== undefined && !(names[0] === "0" && isNumbering(names)) && !(labels === undefined && isNumbering(names));
  return {
    kind: "table",
    matrix: readValues(body, values, separator, reporter),
    rowIsVector: true,
    ...(labels !== undefined && { rowLabels: body.map(({ cells }) => labelOf(cells[labels])) }),
    ...(hasNames && { columnLabels: names }),
    origin: { file: source.file, lines: body.map(({ line }) => line), columns: values.map((column) => column + 1) },
    warnings,
  };
}
