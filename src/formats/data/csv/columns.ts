import { fail } from "../../../diagnostics/diagnostic.js";
import { quote } from "../../../ir/data/entries.js";
import { isDate } from "./cell.js";
import { isNumbering, LABEL_HEADING, type Split } from "./header.js";
import { numericColumns, TOTAL } from "./margins.js";
import { extentOf, hasNumber, type Reporter, type SheetRow } from "./sheet.js";

export interface Columns {
  readonly values: readonly number[];
  readonly labels?: number;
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

/** Whether a column of numbers is an index or holds dates or codes, going by its heading and its cells. */
function isNumericLabels({ header, body }: Split, column: number, isFirst: boolean, reporter: Reporter): boolean {
  const heading = header?.cells[column];
  const cells = body.map((row) => row.cells[column]);
  if (heading !== undefined && /^(?:dates?|datum|fecha)$/i.test(heading)) return true;
  if (!isFirst) return false;
  const isCodes =
    cells.every((cell, k) => /^\d+$/.test(cell) || body[k].kinds[column] === "text") &&
    new Set(cells).size === cells.length;
  if (heading === "" && isCodes) return true;
  if (heading !== undefined && /^(?:index|row)$/i.test(heading) && isNumbering(cells)) return true;
  const isDates =
    cells.length > 1 && cells.every((cell) => /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])$/.test(cell));
  if (!isCodes || !(isDates || LABEL_HEADING.test(heading ?? ""))) return false;
  if (isDates || /^(?:year|jahr)/i.test(heading ?? "")) {
    reporter.warn(
      header ?? body[0],
      column,
      "this column is read as labels, not as data",
      "to use it as data, make it a later column",
    );
  }
  return true;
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
  if (!header && body.length === 1 && !body[0].kinds.includes("text")) return { values: all };
  if (!header && gap !== undefined) reporter.warn(body[0], undefined, `column ${gap} is empty, and is skipped`);
  const numeric = new Set(numericColumns(body));
  const filled = body.filter(hasNumber);
  const texts = used.filter((column, k) => {
    if (numeric.has(column) || !filled.some(({ kinds }) => kinds[column] === "text")) return false;
    const mayHoldText = header
      ? body.length > 1 || k === used.length - 1
      : body.length > 1 && (k === 1 || k === used.length - 1);
    return k === 0 || (mayHoldText && !resemblesNumbers(body, column));
  });
  const others = used.filter((column) => !texts.includes(column));
  const index =
    others.length > 1
      ? others.find((column) => isNumericLabels(split, column, column === used[0], reporter))
      : undefined;
  const isCount = index !== undefined && isNumbering(body.map(({ cells }) => cells[index]));
  // Text that follows the values and repeats itself is a remark, not a name.
  const isRemark = texts[0] > others[0] && new Set(body.map(({ cells }) => cells[texts[0]])).size < body.length;
  const labels = (isRemark ? undefined : texts[0]) ?? (isCount ? undefined : index);
  const skipped = texts.filter((column) => column !== labels);
  if (skipped.length > 0) {
    const more = skipped.length > 1 ? `, as are ${skipped.length - 1} more` : "";
    reporter.warn(header ?? body[0], skipped[0], `column ${skipped[0] + 1} holds text, and is skipped${more}`);
  }
  const values = others.filter((column) => column !== index);
  const lastName = header?.cells[values[values.length - 1]] ?? "";
  if (header && values.length > 2 && TOTAL.test(lastName)) {
    reporter.warn(header, values[values.length - 1], `the column ${quote(lastName)} is read as data like the others`);
  }
  return { values, labels };
}
