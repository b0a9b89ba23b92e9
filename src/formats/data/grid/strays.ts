import { quote } from "../../../ir/data/entries.js";
import { dateKey } from "../../../ir/data/dates.js";
import { isDistinct } from "../../../ir/data/matching.js";
import { isDate } from "./cell.js";
import { namesCodes } from "./headings.js";
import { extentOf, hasNumber, numericColumns, padded, type Reporter, type SheetRow, type Split } from "./rows.js";

const MOST_STRAYS = 10;
const DETAIL = /^(?:tickers?|symbols?|units?|currency|multiplier|scale|transform|tcode|frequency|source|type)$|:$/i;
const SUMMARY =
  /^(?:average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|variance|volatility|st(?:andar)?d\.? ?(?:dev(?:iation)?)?|sd)[.:]?$/i;

function isDated({ cells: [label] }: SheetRow): boolean {
  return isDate(label) || (label.length !== 5 && dateKey(label, false) !== undefined);
}

/** A row that holds only its label has missing cells, even if its separators are left out. */
export function withLoneLabels(split: Split): Split {
  const { header, body } = split;
  const width = (header ?? body.find(hasNumber) ?? body[0]).cells.length;
  if (width === 1 || body.every(({ cells }) => cells.length > 1)) return split;
  const isLabelled = !numericColumns(body.filter(({ cells }) => cells.length > 1)).includes(0);
  const isLabel = (row: SheetRow): boolean =>
    isLabelled ? row.kinds[0] === "text" : header !== undefined && row.cells[0].length > 5 && isDated(row);
  return { ...split, body: body.map((row) => (row.cells.length === 1 && isLabel(row) ? padded(row, width) : row)) };
}

function isAllWhole({ cells, kinds }: SheetRow): boolean {
  return cells.every((cell, k) => kinds[k] !== "number" || /^\d+$/.test(cell));
}

/** Whole numbers of four digits or more that all differ. */
function looksLikeCodes({ cells, kinds }: SheetRow): boolean {
  const numbers = cells.filter((_, k) => kinds[k] === "number");
  return numbers.length > 0 && numbers.every((cell) => /^\d{4,}$/.test(cell)) && isDistinct(numbers);
}

function isFractions({ cells, kinds }: SheetRow): boolean {
  return cells.every((cell, k) => kinds[k] !== "number" || /^[-+]?0?(?:[.,]\d+)?$|%$/.test(cell));
}

/** Under the header, rows of codes such as `permno,14593,10107`, or of details above dates. */
function countCodeRows(body: readonly SheetRow[], hasDates: boolean): number {
  const below = body.slice(1, 1 + MOST_STRAYS);
  if (below.length < 2) return 0;
  const isLabelled = below.every(({ kinds }) => kinds[0] === "text");
  const isUnlabelled = body[0].cells.length > 1 && !below.some(({ kinds }) => kinds.includes("text"));
  if (isUnlabelled && !hasDates)
    return Number(looksLikeCodes(body[0]) && below.every(isFractions) && !below.every(isAllWhole));
  const isCodes = (row: SheetRow): boolean => {
    const [label] = row.cells;
    if (!hasDates)
      return (
        isLabelled && (label === "" ? isAllWhole(row) && extentOf(row) > 1 : namesCodes(label) && looksLikeCodes(row))
      );
    if (isDated(row)) return false;
    const isCoded = isAllWhole(row) && (label === "" || namesCodes(label));
    return DETAIL.test(label) || !hasNumber(row) || isCoded || (looksLikeCodes(row) && !below.every(isAllWhole));
  };
  return body.findIndex((row) => !isCodes(row));
}

/**
 * Drops the rows above and below the data that describe it: codes, units and summary statistics. Among dates, any
 * other row is kept with a warning.
 */
export function withoutStrays(split: Split, reporter: Reporter): Split {
  const { header, body, levels } = split;
  const [first, last] = [
    body.slice(0, MOST_STRAYS).findIndex(isDated),
    body.slice(-MOST_STRAYS).findLastIndex(isDated),
  ];
  const end = Math.max(0, body.length - MOST_STRAYS) + last + 1;
  const hasDates = first >= 0 && last >= 0 && end - first > 1 && body.slice(first, Math.min(end, 50)).every(isDated);
  const start = header ? Math.max(0, countCodeRows(body, hasDates)) : 0;
  if (start > 0) reporter.warn(body[0], undefined, "this line under the header holds codes or units, and is skipped");
  const summaries = hasDates ? body.slice(end).filter(({ cells }) => SUMMARY.test(cells[0])) : [];
  if (summaries.length > 0)
    reporter.warn(
      summaries[0],
      undefined,
      `the row ${quote(summaries[0].cells[0])} sums up the dates above, and is skipped`,
    );
  const others = hasDates ? [...body.slice(start, first), ...body.slice(end)] : [];
  const odd = others.find((row) => row.kinds[0] !== "number" && hasNumber(row) && !summaries.includes(row));
  if (odd)
    reporter.warn(odd, undefined, `the row ${quote(odd.cells[0])} has no date, unlike the others, but is read as data`);
  if (start + summaries.length === 0) return split;
  const kept = body.slice(start).filter((row) => !summaries.includes(row));
  return {
    ...split,
    body: kept,
    levels: header && start > 0 ? [...(levels ?? [header]), ...body.slice(0, start)] : levels,
  };
}
