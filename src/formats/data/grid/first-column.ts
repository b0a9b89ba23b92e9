import { dateReadings, timeOrder } from "../../../ir/data/dates.js";
import { isDistinct } from "../../../ir/data/matching.js";
import { isNumbering, isYear } from "./cell.js";
import {
  DATE_HEADING,
  LABEL_HEADING,
  namesCodes,
  namesPeriods,
  STEP_HEADING,
  THING_HEADING,
  TIME_HEADING,
} from "./headings.js";

/** How a column of numbers reads. The two in the middle earn a warning. */
export type Verdict = "labels" | "likely labels" | "likely data" | "data";

const COMPACT_DATE = /^(?:18|19|20)\d\d(?:\d\d){1,2}$/;
const EPOCH = /^-?\d{9,19}$/;

function areDates(cells: readonly string[], spelling: RegExp): boolean {
  return cells.every((cell) => spelling.test(cell)) && dateReadings(cells).length > 0;
}

/** Such as 202401 or 20240131. */
export function areCompactDates(cells: readonly string[]): boolean {
  return areDates(cells, COMPACT_DATE);
}

/** Wherever it stands, a column is dates if its heading says so and its numbers can be. */
export function isDateColumn(heading: string, cells: readonly string[]): boolean {
  return DATE_HEADING.test(heading) || holdsDates(heading, cells);
}

/** Under a heading of time, or under none: 202401, 20240131, or a count of seconds since 1970. */
export function holdsDates(heading: string, cells: readonly string[]): boolean {
  if (heading !== "" && !TIME_HEADING.test(heading)) return false;
  // A column with a gap comes from pandas as 202401.0, and a spreadsheet may group its digits.
  const digits = cells.filter(Boolean).map((cell) => cell.replace(/\.0{1,2}$|[,.' ](?=\d{3}\b)/g, ""));
  return digits.length > 0 && (areCompactDates(digits) || (heading !== "" && areDates(digits, EPOCH)));
}

/** Amounts can look like 202401 or like seconds since 1970 too, but they seldom run in order or fall on midnight. */
function judgeDates(cells: readonly string[]): Verdict | undefined {
  if (cells.length < 2) return undefined;
  if (areCompactDates(cells)) return cells[0].length === 8 || timeOrder(cells) ? "likely labels" : "likely data";
  if (!areDates(cells, EPOCH) || !timeOrder(cells) || !isDistinct(cells)) return undefined;
  const [keys] = dateReadings(cells);
  if (keys.every((key) => !key.includes("T"))) return "likely labels";
  const isRound = cells.every((cell) => /^\d{1,5}0+$/.test(cell));
  return !isRound && keys.every((key) => !key.includes("T") || key.endsWith(":00")) ? "likely data" : undefined;
}

function judgeYears(heading: string, cells: readonly string[]): Verdict | undefined {
  if (!cells.every(isYear)) return undefined;
  if (namesPeriods(heading)) return isDistinct(cells) ? "likely labels" : "likely data";
  const isRun =
    cells.length > 2 && cells.every((cell, k) => k === 0 || Math.abs(Number(cell) - Number(cells[k - 1])) === 1);
  return isRun && !LABEL_HEADING.test(heading) ? "likely data" : undefined;
}

function judgeCodes(heading: string, cells: readonly string[]): Verdict {
  const isSure = LABEL_HEADING.test(heading) || namesCodes(heading);
  if (!isDistinct(cells)) return isSure ? "likely data" : "data";
  if (isSure) return /^(?:year|jahr)/i.test(heading) ? "likely labels" : "labels";
  if (/^(?:index|row)$/i.test(heading) && isNumbering(cells)) return "labels";
  const isFixedWidth = cells.length > 1 && cells.every((cell) => cell.length === cells[0].length && cell.length > 3);
  // `stock` heads an inventory as often as tickers.
  if (
    isFixedWidth &&
    ((THING_HEADING.test(heading) && !/^stock$/i.test(heading)) || cells.some((cell) => cell[0] === "0"))
  )
    return "likely labels";
  const mayCount = THING_HEADING.test(heading) || namesPeriods(heading) || STEP_HEADING.test(heading);
  return mayCount && cells.length > 1 && (isNumbering(cells) || isFixedWidth) ? "likely data" : "data";
}

/** Whether a first column of numbers holds dates or codes. `heading` is undefined in a table with no header. */
export function judgeFirstColumn(heading: string | undefined, cells: readonly string[]): Verdict {
  const isWhole = cells.every((cell) => /^\d+$/.test(cell));
  // pandas heads its index with nothing, whatever the index holds.
  if (heading === "")
    return isWhole || dateReadings(cells).length > 0 ? "labels" : cells.includes("") ? "data" : "likely labels";
  // A spreadsheet's count of days, and years with decimals such as 1871.01.
  if (
    namesPeriods(heading ?? "") &&
    cells.length > 1 &&
    cells.every((cell) => /^[2-5]\d{4}$|^(?:18|19|20)\d\d\.\d+$/.test(cell))
  )
    return "likely labels";
  const dated = judgeDates(cells) ?? judgeYears(heading ?? "", cells);
  return dated ?? (isWhole && heading !== undefined ? judgeCodes(heading, cells) : "data");
}

/** Tickers such as AAPL and 7203 in one column. Among amounts, text is a slip that must not turn them into labels. */
export function isMixedCodes(heading: string | undefined, cells: readonly string[]): boolean {
  if (heading === undefined || !isDistinct(cells)) return false;
  const isNamed = heading === "" || LABEL_HEADING.test(heading) || namesCodes(heading) || THING_HEADING.test(heading);
  const code = isNamed ? /^\d+$|\p{L}/u : /^\d{4,}$|^\d*\.?\p{Lu}[\p{Lu}\d.-]*$/u;
  return cells.every((cell) => code.test(cell)) && (isNamed || cells.some((cell) => /^\p{Lu}{2}/u.test(cell)));
}
