import { dateReadings, timeOrder } from "../../../ir/data/dates.js";
import { checkTableSize } from "../../../ir/data/entries.js";
import { isDistinct, sameLabels } from "../../../ir/data/matching.js";
import { isDate } from "./cell.js";
import { DATE_HEADING } from "./headings.js";
import { sheetRow, type Reporter, type SheetRow, type Split } from "./rows.js";

/** A column of dates with the columns that it dates. */
interface Series {
  readonly dates: number;
  readonly values: readonly number[];
  readonly rows: readonly SheetRow[];
}

function seriesIn({ header, body }: Split): Series[] {
  const { cells, kinds } = body[0];
  const starts = cells.flatMap((cell, column) => (kinds[column] === "text" && isDate(cell) ? [column] : []));
  if (starts.length < 2 || cells.slice(0, starts[0]).some(Boolean)) return [];
  const headings = starts.map((column) => header?.cells[column]?.replace(/\.\d+$/, "") ?? "");
  const series = starts.map((dates, k) => ({
    dates,
    values: cells
      .slice(dates + 1, starts[k + 1])
      .map((_, offset) => dates + 1 + offset)
      .filter((column) => header?.cells[column] || body.some((row) => row.cells[column])),
    rows: body.filter((row) => row.cells[dates]),
  }));
  // A trade date and a settlement date belong to one record: they are headed apart, and each has its own kind of values.
  const isAlike = new Set(headings).size === 1 || headings.every((heading) => DATE_HEADING.test(heading));
  const isUnderNames =
    header !== undefined && series.every(({ values }) => values.length === 1 && !header.cells[values[0]]);
  const isEven = series.every(({ values }) => values.length > 0 && values.length === series[0].values.length);
  const isOrphan = (row: SheetRow): boolean =>
    series.some(({ dates, values }) => !row.cells[dates] && values.some((column) => row.kinds[column] === "number"));
  return (isAlike || isUnderNames) && isEven && !body.some(isOrphan) ? series : [];
}

/** The names above each series, where a name over its dates stands for its values too. */
function namesOver(row: SheetRow, series: readonly Series[]): SheetRow {
  const names = series.flatMap(({ dates, values }) =>
    values.map((column) => row.cells[column] || row.cells[dates] || ""),
  );
  return sheetRow(row.line, ["date", ...names], false);
}

/** Series side by side, each with its own column of dates as a terminal exports them, are joined on those dates. */
export function joinedByDate(split: Split, reporter: Reporter): Split {
  const series = seriesIn(split);
  const written = series.map(({ dates, rows }) => rows.map(({ cells }) => cells[dates]));
  if (series.length === 0 || !written.every(isDistinct)) return split;
  const all = written.flat();
  const rises = (keys: readonly string[]): boolean => timeOrder(keys.slice(0, written[0].length)) !== "mixed";
  const keys = dateReadings(all).find(rises) ?? dateReadings(all)[0];
  if (!keys) return split;
  const [dates, width] = [[...new Set(keys)], series[0].values.length];
  const cols = series.length * width;
  checkTableSize("the table", dates.length, cols, dates.length * cols, reporter.span(split.body[0]));
  const joined = new Map<string, { line: number; cells: string[] }>();
  let next = 0;
  series.forEach(({ dates, values, rows }, k) => {
    for (const { line, cells } of rows) {
      const key = keys[next++];
      if (!joined.has(key)) joined.set(key, { line, cells: [cells[dates], ...new Array<string>(cols).fill("")] });
      values.forEach((column, j) => (joined.get(key)!.cells[1 + k * width + j] = cells[column] ?? ""));
    }
  });
  const odd = written.findIndex((own) => !sameLabels(own, written[0]));
  if (odd >= 0) {
    const message = `the series have different dates, so they are joined by date, and a date that one lacks is a missing cell`;
    reporter.warn(split.body[0], series[odd].dates, message);
    dates.sort();
  }
  return {
    header: split.header && namesOver(split.header, series),
    levels: split.levels?.map((level) => namesOver(level, series)),
    body: dates.map((key) => sheetRow(joined.get(key)!.line, joined.get(key)!.cells, false)),
  };
}
