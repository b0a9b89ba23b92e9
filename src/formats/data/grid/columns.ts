import { fail, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import { quote } from "../../../ir/data/entries.js";
import { isDistinct, sameLabels } from "../../../ir/data/matching.js";
import { isDate, isNumbering } from "./cell.js";
import { isDateColumn, isMixedCodes, judgeFirstColumn, type Verdict } from "./first-column.js";
import { TIME_HEADING } from "./headings.js";
import { TOTAL } from "./margins.js";
import { cellsIn, extentOf, hasNumber, numericColumns, Reporter, type SheetRow, type Split } from "./rows.js";

export interface Columns {
  readonly values: readonly number[];
  readonly labels?: number;
  /** Further columns of text, dates or codes. */
  readonly skipped: readonly number[];
  /** Warnings that a column of numbers might be labels, or might not. The wide form of a long table has none. */
  readonly doubts: readonly Diagnostic[];
}

/** The number of columns, once every row is known to have them. Empty cells past the last one do not count. */
function checkedWidth({ header, body }: Split, reporter: Reporter): number {
  const model = header ?? body[0];
  const width = body.reduce((most, row) => Math.max(most, extentOf(row)), extentOf(model));
  const odd =
    model.cells.length < width
      ? body.find((row) => extentOf(row) > model.cells.length)
      : body.find(({ cells }) => cells.length < width);
  if (!odd) return width;
  const hint =
    odd.cells.length > model.cells.length
      ? "put quotes round a cell that holds the separator"
      : "write NA for a missing cell; if the file is one column with decimal commas, start it with the line sep=;";
  const count = `${odd.cells.length} cell${odd.cells.length === 1 ? "" : "s"}`;
  return fail(
    "data-shape",
    reporter.span(odd),
    `this row has ${count}, but line ${model.line} has ${model.cells.length}`,
    hint,
  );
}

const DOUBTS: Partial<Record<Verdict, [message: string, hint: string]>> = {
  "likely labels": ["this column is read as labels, not as data", "to use it as data, make it a later column"],
  "likely data": [
    "this column is read as data, not as labels",
    "for labels, head it id; for data, make it a later column",
  ],
};

/** The columns of numbers that are an index, dates or codes. The first column is the one after any row numbers. */
function numericLabels(
  { header, body }: Split,
  columns: readonly number[],
  used: readonly number[],
  doubter: Reporter,
): number[] {
  const found: number[] = [];
  let first = used[0];
  for (const column of columns) {
    const heading = header?.cells[column];
    if (
      found.length === columns.length - 1 ||
      (column !== first && heading !== "" && !TIME_HEADING.test(heading ?? ""))
    )
      continue;
    const cells = cellsIn(body, column);
    const isDates = heading !== undefined && isDateColumn(heading, cells);
    if (!isDates && column !== first) continue;
    const verdict = isDates ? "labels" : judgeFirstColumn(heading, cells);
    if (verdict.endsWith("labels")) found.push(column);
    if (verdict === "labels" && !heading && isNumbering(cells)) first = used[1];
    const doubt = DOUBTS[verdict];
    if (doubt) doubter.warn(header ?? body[0], column, ...doubt);
  }
  return found;
}

/** Text that is more likely a column of faulty numbers than of names. */
function resemblesNumbers(body: readonly SheetRow[], column: number): boolean {
  return (
    body.some(({ kinds }) => kinds[column] === "number") ||
    body.every(
      ({ cells, kinds }) =>
        kinds[column] !== "text" || (/^[-+<>~≈\p{Sc} ]*[\d.]/u.test(cells[column]) && !isDate(cells[column])),
    )
  );
}

/** Sorts the columns into values, one of labels, and those to skip. Text left among the values is refused later. */
export function chooseColumns(split: Split, reporter: Reporter): Columns {
  const { header, body } = split;
  const all = Array.from({ length: checkedWidth(split, reporter) }, (_, column) => column);
  const used = all.filter((column) => header?.cells[column] || body.some(({ cells }) => cells[column] !== ""));
  const gap = used.find((column, k) => k > 0 && column > used[k - 1] + 1);
  // In a lone row, an empty cell is a missing entry of a vector.
  if (!header && body.length === 1 && !body[0].kinds.includes("text")) return { values: all, skipped: [], doubts: [] };
  if (!header && gap !== undefined)
    reporter.warn(body[0], undefined, `column ${reporter.numberOf(gap - 1)} is empty, and is skipped`);
  const numeric = new Set(numericColumns(body));
  const filled = body.filter(hasNumber);
  const { index = [] } = split;
  const isCount = (column: number): boolean =>
    body.every(({ kinds }) => kinds[column] === "number") && isNumbering(cellsIn(body, column));
  const texts = used.filter((column, k) => {
    if (index.includes(column)) return true;
    if (!filled.some(({ kinds }) => kinds[column] === "text")) return false;
    const isFirst = k === 0 || (k === 1 && header?.cells[used[0]] === "");
    if (isFirst && used.length > k + 1 && isMixedCodes(header?.cells[column], cellsIn(body, column))) return true;
    if (numeric.has(column)) return false;
    const mayHoldText = header
      ? body.length > 1 || k === used.length - 1
      : body.length > 1 && (k === 1 || k === used.length - 1);
    return k === 0 || (mayHoldText && !resemblesNumbers(body, column));
  });
  const others = used.filter((column) => !texts.includes(column));
  const doubter = new Reporter(reporter.span);
  const codes = numericLabels(split, others, index.includes(0) && isCount(0) ? used.slice(1) : used, doubter);
  const values = others.filter((column) => !codes.includes(column));
  const isNamed = (column: number): boolean =>
    index.includes(column) && header?.cells[column] !== "" && header?.cells[column] !== "index";
  const names = [...texts, ...codes].filter((column) => isNamed(column) || !isCount(column));
  // Text that follows the values and repeats itself is a remark, not a name.
  const isRemark = (column: number): boolean =>
    column > values[0] && !isDistinct(cellsIn(body, column)) && !index.includes(column);
  const labels = names.find((column) => (texts.includes(column) ? column === names[0] && !isRemark(column) : true));
  // The index that pandas keeps of a filtered table says nothing beside a column of names.
  const skipped = names.filter(
    (column) => column !== labels && (texts.includes(column) || !isDistinct(cellsIn(body, column))),
  );
  const lastName = header?.cells[values[values.length - 1]] ?? "";
  if (header && values.length > 2 && TOTAL.test(lastName)) {
    reporter.warn(header, values[values.length - 1], `the column ${quote(lastName)} is read as data like the others`);
  }
  return { values, labels, skipped, doubts: doubter.warnings };
}

export function warnOfSkipped({ header, body }: Split, { skipped, labels = -1 }: Columns, reporter: Reporter): void {
  if (skipped.length === 0) return;
  const own = cellsIn(body, labels);
  const known = new Set(own);
  const isReordered = (cells: string[]): boolean => cells.every((cell) => known.has(cell)) && !sameLabels(cells, own);
  const rival = isDistinct(own) ? skipped.find((column) => isReordered(cellsIn(body, column))) : undefined;
  if (rival !== undefined) {
    const message = `column ${reporter.numberOf(rival)} has the labels of column ${reporter.numberOf(labels)} in another order, and is skipped`;
    return reporter.warn(
      header ?? body[0],
      rival,
      message,
      "if two tables stand side by side, give each a file or a sheet",
    );
  }
  const more = skipped.length > 1 ? `, as are ${skipped.length - 1} more` : "";
  const name = header?.cells[skipped[0]] ? ` (${quote(header.cells[skipped[0]])})` : "";
  reporter.warn(
    header ?? body[0],
    skipped[0],
    `column ${reporter.numberOf(skipped[0])}${name} holds text, and is skipped${more}`,
  );
}
