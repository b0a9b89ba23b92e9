import { kindOf } from "./cell.js";
import { numericColumns } from "./margins.js";
import { extentOf, filledCells, hasNumber, sheetRow, type Reporter, type SheetRow } from "./sheet.js";

export interface Split {
  readonly header?: SheetRow;
  readonly body: readonly SheetRow[];
}

/** Headings under which even numbers are labels. */
export const LABEL_HEADING =
  /^(?:#|unnamed: 0|id|.*[ _]id|no\.|nr\.?|name|label|ticker|symbol|code|sku|isin|dates?|datum|fecha|timestamp|years?|jahr)$/i;
const CORNER = /^(?:asset|stock|country|region|city|item|product|index|row|from|period|month|day|time)s?$/i;
const UNIT =
  /^(?:[([].*[)\]]|in .*|units?|[%\p{Sc}°].{0,3}|-|[kmc]?[gmls]|[kMG]?Wh?|USD|EUR|GBP|pcs|\w{1,3}\/\w{1,3})$/u;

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

/** How the first row with numbers reads. The two in the middle earn a warning. */
type Verdict = "header" | "likely header" | "likely data" | "data";

/** The first row with numbers, beside what stands under it. */
interface Candidate {
  readonly corner: string;
  /** Its cells, without the corner. */
  readonly names: readonly string[];
  readonly firstColumn: readonly string[];
  readonly hasLabels: boolean;
  /** Some numbers of the later rows. */
  readonly below: readonly string[];
}

function judgeYears({ corner, names, hasLabels, below }: Candidate): Verdict | undefined {
  const years = names.filter((cell) => kindOf(cell) === "number");
  if (years.length === 0 || !years.every(isYear) || new Set(years).size < years.length) return undefined;
  if (corner === "" || namesLabels(corner)) return "header";
  if (below.every(isYear)) return "data";
  const isRegular =
    years.length > 1 && years.every((year, k) => k === 0 || Math.abs(Number(year) - Number(years[k - 1])) <= 10);
  const standsOut = !below.some((cell) => /^\d{4}$/.test(cell));
  if (isRegular) return hasLabels && standsOut ? "header" : "likely header";
  if (!hasLabels || !standsOut) return "data";
  return below.every((cell) => /[.,%]/.test(cell)) ? "likely header" : "likely data";
}

/** `Stocks` and `Time` head a column of labels, but are labels too: the corner alone never makes a header. */
function judgeNumbers({ corner, names, firstColumn, hasLabels, below }: Candidate): Verdict {
  const isCount = isNumbering(names);
  if (corner === "") {
    const countsBothWays = isCount && (hasLabels || names[0] === "0" || isNumbering(firstColumn));
    if (countsBothWays || names.join() === firstColumn.join()) return "header";
    return hasLabels ? "likely header" : "data";
  }
  if (LABEL_HEADING.test(corner) || corner.includes("\\")) return isCount ? "header" : "likely header";
  if (CORNER.test(corner) && isCount && names.length > 1) return "likely header";
  return names.length > 2 && isCount && (hasLabels || below.every((cell) => /[.,]/.test(cell)))
    ? "likely data"
    : "data";
}

/** Whether the first row with numbers is a header all the same: of years, of column numbers, or mostly of names. */
function isNumericHeader(row: SheetRow, rest: readonly SheetRow[], reporter: Reporter): boolean {
  if (!rest.some(hasNumber)) return false;
  const columns = numericColumns(rest);
  if (2 * columns.filter((column) => row.kinds[column] === "text").length > columns.length) return true;
  const hasLabels = !columns.includes(0) && rest.some(({ kinds }) => kinds[0] === "text");
  const candidate = {
    corner: row.cells[0],
    names: row.cells.slice(hasLabels || row.kinds[0] !== "number" ? 1 : 0, extentOf(row)),
    firstColumn: rest.map(({ cells }) => cells[0]),
    hasLabels,
    below: rest.slice(0, 20).flatMap(({ cells, kinds }) => cells.filter((_, j) => j > 0 && kinds[j] === "number")),
  };
  const verdict = judgeYears(candidate) ?? judgeNumbers(candidate);
  const isHeader = verdict.endsWith("header");
  if (verdict.startsWith("likely")) {
    const message = `this line is read as ${isHeader ? "a header, not as data" : "data, not as a header"}`;
    reporter.warn(row, undefined, message, "a header of names above the table settles it");
  }
  return isHeader;
}

/** R leaves out the corner cell, so that its header is one cell short. */
function withCorner(row: SheetRow, body: readonly SheetRow[], reporter: Reporter): SheetRow {
  const width = body.reduce((most, next) => Math.max(most, extentOf(next)), 0);
  const isShort =
    extentOf(row) === width - 1 && row.cells[0] !== "" && body.every(({ cells }) => cells.length > row.cells.length);
  if (!isShort || namesLabels(row.cells[0])) return row;
  const isNumbered = isNumbering(body.map(({ cells }) => cells[0])) && !body[0].followsGap;
  if (!isNumbered && numericColumns(body).includes(0)) return row;
  if (isNumbered && width === 2)
    reporter.warn(row, undefined, "this line is read as the header of column 2, and column 1 as row numbers");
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
  const isWide = (row: SheetRow): boolean =>
    columns.some((column) => row.kinds[column] === "text" && (column > 0 || width === 1 || extentOf(row) === width));
  const above = rows.slice(0, first);
  const last = above.findLastIndex((row) => row.kinds.includes("text") && (isWide(row) || row.cells.length < width));
  const shifted = above.map((row, k) => (k === last ? withCorner(row, rows.slice(k + 1), reporter) : row));
  const candidates = shifted.filter(isWide);
  const header = candidates.length > 0 ? bestHeader(candidates, columns) : undefined;
  const isComplete = header !== undefined && columns.every((column) => column === 0 || header.cells[column]);
  if (!isComplete && isNumericHeader(rows[first], numeric.slice(1), reporter))
    return { header: rows[first], body: numeric.slice(1) };
  const isTitle =
    header !== undefined &&
    header.cells.length < width &&
    (rows[above.indexOf(header) + 1].followsGap || /\s/.test(header.cells[0]));
  if (!header || isTitle) {
    // Rows of missing cells may come before the first number; a title is short, set apart, or in a column of numbers.
    const isTitleRow = (row: SheetRow, k: number): boolean =>
      row.kinds.includes("text") &&
      (row.cells.length < width || columns.includes(0) || rows[k + 1].followsGap || /\s/.test(row.cells[0]));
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
function withoutSubheaders(
  rows: readonly SheetRow[],
  columns: readonly number[],
  reporter: Reporter,
): readonly SheetRow[] {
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
