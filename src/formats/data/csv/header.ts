import { numericColumns } from "./margins.js";
import { extentOf, filledCells, hasNumber, sheetRow, type Reporter, type SheetRow } from "./sheet.js";

export interface Split {
  readonly header?: SheetRow;
  readonly body: readonly SheetRow[];
}

/** Headings under which even numbers are labels. */
export const LABEL_HEADING = /^(?:#|unnamed: 0|id|.*[ _]id|no\.|nr\.?|name|label|ticker|symbol|code|sku|isin|dates?|datum|fecha|timestamp|years?|jahr)$/i;
const CORNER = /^(?:asset|stock|country|region|city|item|product|index|row|from|period|month|day|time)s?$|[\\]/i;
const UNIT = /^(?:[([].*[)\]]|in .*|units?|[%\p{Sc}°].{0,3}|-|[kmc]?[gmls]|[kMG]?Wh?|USD|EUR|GBP|pcs|\w{1,3}\/\w{1,3})$/u;

function namesLabels(cell: string): boolean {
  return LABEL_HEADING.test(cell) || CORNER.test(cell);
}

/** Whether the cells count up from 0 or 1, as the rows and columns of an unnamed data frame do. */
export function isNumbering(cells: readonly string[]): boolean {
  return [0, 1].some((first) => cells.every((cell, k) => cell === String(first + k)));
}

function isYear(cell: string): boolean {
  return /^(?:19|20)\d\d$/.test(cell);
}

/** Whether the first row with numbers is a header all the same: of years, or of column numbers. */
function isNumericHeader(row: SheetRow, rest: readonly SheetRow[], reporter: Reporter): boolean {
  if (!rest.some(hasNumber)) return false;
  const columns = numericColumns(rest);
  const hasLabels = !columns.includes(0) && rest.some(({ kinds }) => kinds[0] === "text");
  const corner = row.cells[0];
  const names = row.cells.slice(hasLabels || row.kinds[0] !== "number" ? 1 : 0, extentOf(row));
  const numbers = names.filter((cell) => /^\d+$/.test(cell));
  const firstColumn = rest.map(({ cells }) => cells[0]);
  if (namesLabels(corner) || (corner === "" && hasLabels)) return true;
  if (corner === "" && (names.join() === firstColumn.join() || (isNumbering(names) && isNumbering(firstColumn)))) return true;
  if (corner === "" && names[0] === "0" && isNumbering(names)) return true;
  const textCount = columns.filter((column) => row.kinds[column] === "text").length;
  if (2 * textCount > columns.length) return true;
  const below = rest.flatMap(({ cells, kinds }, k) => (k < 20 ? cells.filter((_, j) => j > 0 && kinds[j] === "number") : []));
  const steps = new Set(numbers.slice(1).map((cell, k) => Number(cell) - Number(numbers[k])));
  const isYears = numbers.length > 0 && numbers.length + textCount >= names.length && numbers.every(isYear) && !steps.has(0);
  const isRegular = steps.size > 0 && [...steps].every((step) => Math.abs(step) <= 10);
  const hint = "put a header of names above the table to settle it";
  if (isYears && !below.every(isYear) && (isRegular || (hasLabels && below.every((cell) => /[.,%]/.test(cell))))) {
    if (!isRegular || row.kinds[0] === "number") reporter.warn(row, undefined, "this line is read as a header of years, not as data", hint);
    return true;
  }
  const mayBeYear = isYears && hasLabels && !below.some((cell) => /^\d{4}$/.test(cell));
  const mayBeNumbering = names.length > 2 && isNumbering(names) && (hasLabels || below.every((cell) => /[.,]/.test(cell)));
  if (mayBeYear || mayBeNumbering) reporter.warn(row, undefined, "this line is read as data, though it could be a header", hint);
  return false;
}

/** R leaves out the corner cell, so that its header is one cell short. */
function withCorner(row: SheetRow, body: readonly SheetRow[], reporter: Reporter): SheetRow {
  const width = body.reduce((most, next) => Math.max(most, extentOf(next)), 0);
  const isShort = extentOf(row) === width - 1 && row.cells[0] !== "" && body.every(({ cells }) => cells.length > row.cells.length);
  if (!isShort || namesLabels(row.cells[0])) return row;
  const isNumbered = isNumbering(body.map(({ cells }) => cells[0])) && !body[0].followsGap;
  if (!isNumbered && numericColumns(body).includes(0)) return row;
  if (isNumbered && width === 2) reporter.warn(row, undefined, "this line is read as the header of column 2, and column 1 as row numbers");
  return sheetRow(row.line, ["", ...row.cells], row.followsGap);
}

function isUnits(row: SheetRow, columns: readonly number[]): boolean {
  return columns.every((column) => !row.cells[column] || UNIT.test(row.cells[column]));
}

/** Of several lines of text above the numbers, the one that names the most columns, each differently. */
function bestHeader(candidates: readonly SheetRow[], columns: readonly number[]): SheetRow {
  const score = (row: SheetRow): number =>
    new Set(filledCells(row)).size + (namesLabels(row.cells[0]) ? 0.5 : 0) - (isUnits(row, columns) ? 0.75 : 0);
  return candidates.reduce((best, row) => {
    // Under a header, `Bonds,five` is a faulty row, not a better header.
    const mayBeData = columns.length === 1 && !row.followsGap && (extentOf(row) > 1 || /\d/.test(row.cells[0]));
    return score(row) > score(best) || (score(row) === score(best) && !mayBeData) ? row : best;
  });
}

/** Finds the header, if there is one. Titles above it, and units below it, are dropped. */
export function splitHeader(rows: readonly SheetRow[], reporter: Reporter): Split {
  const first = rows.findIndex(hasNumber);
  const numeric = rows.slice(first);
  const columns = numericColumns(numeric);
  const width = extentOf(rows[first]);
  const isWide = (row: SheetRow): boolean => columns.some((column) => row.kinds[column] === "text" && (column > 0 || width === 1 || extentOf(row) === width));
  const above = rows.slice(0, first);
  const last = above.findLastIndex((row) => row.kinds.includes("text") && (isWide(row) || row.cells.length < width));
  const shifted = above.map((row, k) => (k === last ? withCorner(row, rows.slice(k + 1), reporter) : row));
  const candidates = shifted.filter(isWide);
  const header = candidates.length > 0 ? bestHeader(candidates, columns) : undefined;
  const isComplete = header !== undefined && columns.every((column) => column === 0 || header.cells[column]);
  if (!isComplete && isNumericHeader(rows[first], numeric.slice(1), reporter)) return { header: rows[first], body: numeric.slice(1) };
  const isTitle = header !== undefined && header.cells.length < width && (rows[above.indexOf(header) + 1].followsGap || /\s/.test(header.cells[0]));
  if (!header || isTitle) {
    // Rows of missing cells may come before the first number; a title is short, set apart, or in a column of numbers.
    const isTitleRow = (row: SheetRow, k: number): boolean =>
      row.kinds.includes("text") && (row.cells.length < width || columns.includes(0) || rows[k + 1].followsGap || /\s/.test(row.cells[0]));
    return { body: rows.slice(above.findLastIndex(isTitleRow) + 1) };
  }
  const place = shifted.indexOf(header);
  const rival = shifted[place - 1];
  if (rival && !header.followsGap && new Set(filledCells(rival)).size >= filledCells(header).length) {
    reporter.warn(header, undefined, "this line is read as the header, and the one above it as a title");
  }
  return { header, body: withoutSubheaders(rows.slice(place + 1), columns, reporter) };
}

/** Units, a second level of names, or the name of the label column on a line of its own. */
function withoutSubheaders(rows: readonly SheetRow[], columns: readonly number[], reporter: Reporter): readonly SheetRow[] {
  const isLabelled = !columns.includes(0) && rows.some(({ kinds }) => kinds[0] === "text");
  const start = rows.findIndex((row) => {
    if (hasNumber(row)) return true;
    if (isLabelled && row.cells[0] === "") return false;
    if (!columns.some((column) => row.kinds[column] === "text")) return !namesLabels(row.cells[0]);
    return columns.length === 1 && !isUnits(row, columns) && row.cells[0] !== "";
  });
  if (start > 0) reporter.warn(rows[0], undefined, "this line under the header has no numbers, and is skipped");
  return rows.slice(start);
}
