import { isDistinct } from "../../../ir/data/matching.js";
import { isDate, isNumbering } from "./cell.js";
import { areCompactDates } from "./first-column.js";
import { namesLabels } from "./headings.js";
import { joinedNames, spreadNames, tellsApart } from "./names.js";
import { isNumericHeader } from "./numeric-header.js";
import {
  cellsIn,
  extentOf,
  filledCells,
  hasNumber,
  numericColumns,
  sheetRow,
  type Reporter,
  type SheetRow,
  type Split,
} from "./rows.js";

const UNIT =
  /^(?:[([].*[)\]]|in .*|units?|[%\p{Sc}°].{0,3}|-|[kmc]?[gmls]|[kMG]?Wh?|USD|EUR|GBP|pcs|\w{1,3}\/\w{1,3})$/u;

/** R leaves out the corner cell, so that its header is one cell short. */
function withCorner(row: SheetRow, body: readonly SheetRow[], reporter: Reporter): SheetRow {
  const width = body.reduce((most, next) => Math.max(most, extentOf(next)), 0);
  const isShort =
    extentOf(row) === width - 1 && row.cells[0] !== "" && body.every(({ cells }) => cells.length > row.cells.length);
  if (!isShort || namesLabels(row.cells[0])) return row;
  const isNumbered = isNumbering(body.map(({ cells }) => cells[0])) && !body[0].followsGap;
  if (!isNumbered && numericColumns(body).includes(0) && !areCompactDates(cellsIn(body, 0))) return row;
  if (isNumbered && width === 2)
    reporter.warn(row, undefined, "this line is read as the header of column 2, and column 1 as row numbers");
  return sheetRow(row.line, ["", ...row.cells], row.followsGap);
}

export function isUnits(row: SheetRow, columns: readonly number[]): boolean {
  return columns.every((column) => !row.cells[column] || UNIT.test(row.cells[column]));
}

/** Of several lines of text above the numbers, the one that names the most columns, each differently. */
function bestHeader(all: readonly SheetRow[], columns: readonly number[], width: number): SheetRow {
  const fitting = all.filter((row) => extentOf(row) <= width);
  const candidates = fitting.includes(all[all.length - 1]) ? fitting : all;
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
  const shifted = above.map((row, k) =>
    k === last && !isLoneDate(row) ? withCorner(row, rows.slice(k + 1), reporter) : row,
  );
  const candidates = shifted.filter(isWide);
  const header = candidates.length > 0 ? bestHeader(candidates, columns, rows[first].cells.length) : undefined;
  const isComplete = header !== undefined && columns.every((column) => column === 0 || header.cells[column]);
  if (!isComplete && isNumericHeader(rows[first], numeric.slice(1), reporter))
    return { header: rows[first], body: numeric.slice(1), levels: levelsAround(rows, first, isWide) };
  const isTitle =
    header !== undefined &&
    header.cells.length < width &&
    (rows[above.indexOf(header) + 1].followsGap || /\s/.test(header.cells[0]));
  if (!header || isTitle) {
    // Rows of missing cells may come before the first number; a title is short, set apart, or in a column of numbers.
    const isTitleRow = (row: SheetRow, k: number): boolean =>
      row.kinds.includes("text") &&
      !(isLoneDate(row) && isDate(rows[first].cells[0])) &&
      (row.cells.length < width || columns.includes(0) || rows[k + 1].followsGap || /\s/.test(row.cells[0]));
    return { body: rows.slice(above.findLastIndex(isTitleRow) + 1) };
  }
  const place = shifted.indexOf(header);
  const levels = levelsAround(shifted, place, isWide);
  const below = place + levels.length - levels.indexOf(header);
  const isIndexName = (row: SheetRow): boolean =>
    extentOf(row) === 1 && row.kinds[0] === "text" && !isDate(row.cells[0]);
  const hasIndexName =
    levels.length > 1 &&
    isIndexName(rows[below]) &&
    (namesLabels(rows[below].cells[0]) || isDate(rows[first].cells[0]));
  const named = columns.filter((column) => column > 0);
  const needsLevels =
    !tellsApart(named.map((column) => header.cells[column] ?? "")) &&
    isDistinct(joinedNames(levels.map((level) => spreadNames(level, named))));
  if (hasIndexName || (needsLevels && levels.length > 1))
    return {
      header,
      levels,
      body: rows.slice(below + Number(hasIndexName)),
      index: hasIndexName && width > 1 ? [0] : [],
    };
  const rival = shifted[place - 1];
  if (
    rival &&
    !header.followsGap &&
    new Set(filledCells(rival)).size >= Math.max(filledCells(header).length, Math.min(2, width))
  ) {
    reporter.warn(header, undefined, "this line is read as the header, and the one above it as a title");
  }
  const body = withoutSubheaders(rows.slice(place + 1), columns, reporter);
  return {
    header,
    body,
    levels: levels.filter(
      (level) => level === header || (level.line < body[0].line && !(isWide(level) && isUnits(level, columns))),
    ),
  };
}

function isLoneDate(row: SheetRow): boolean {
  return extentOf(row) === 1 && isDate(row.cells[0]);
}

/** The header, with the rows of names that touch it above and below. */
function levelsAround(rows: readonly SheetRow[], place: number, isWide: (row: SheetRow) => boolean): SheetRow[] {
  const isLevel = (row?: SheetRow): boolean => row !== undefined && isWide(row) && !hasNumber(row);
  // Names may stand over the dates of several series rather than over their values.
  const isAbove = (row?: SheetRow): boolean =>
    isLevel(row) || (row?.cells.length === rows[place].cells.length && !hasNumber(row) && filledCells(row).length > 1);
  let [top, bottom] = [place, place];
  while (!rows[top].followsGap && isAbove(rows[top - 1])) top--;
  while (isLevel(rows[bottom + 1]) && !rows[bottom + 1].followsGap) bottom++;
  return rows.slice(top, bottom + 1);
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
    if (isDate(row.cells[0])) return true;
    if (!columns.some((column) => row.kinds[column] === "text")) return !namesLabels(row.cells[0]);
    return columns.length === 1 && !isUnits(row, columns) && row.cells[0] !== "";
  });
  if (start > 0) reporter.warn(rows[0], undefined, "this line under the header has no numbers, and is skipped");
  return rows.slice(start);
}
