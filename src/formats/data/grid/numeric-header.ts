import { isDistinct } from "../../../ir/data/matching.js";
import { isDate, isNumbering, isYear, kindOf } from "./cell.js";
import { areCompactDates } from "./first-column.js";
import { LABEL_HEADING, namesCorner, namesLabels } from "./headings.js";
import { cellsIn, extentOf, hasNumber, numericColumns, type Reporter, type SheetRow } from "./rows.js";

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

/** Months such as 202401, or tickers such as 7203 above dates or fractions. A first row of prices or amounts can look the same. */
function judgeCodes({ corner, names, firstColumn, hasLabels, below }: Candidate): Verdict | undefined {
  if (names.length === 0 || !isDistinct(names) || !names.every((name) => /^\d{4,9}$/.test(name))) return undefined;
  const isDated = firstColumn.every(isDate) || areCompactDates(firstColumn);
  if (hasLabels && isDated && (corner === "" || namesLabels(corner))) return "header";
  if (names.length > 1 && areCompactDates(names))
    return corner === "" || namesLabels(corner) ? "header" : "likely header";
  if (names.length < 2 || below.length === 0 || LABEL_HEADING.test(corner) || corner === "") return undefined;
  if (names.some((name) => name[0] === "0")) return "likely header";
  if (below.filter((cell) => /[.,%]/.test(cell)).length < below.length / 2 || isDate(corner)) return undefined;
  const isUnlabelled = !hasLabels && firstColumn.length > 2;
  return isUnlabelled && below.every((cell) => /^[-+]?0?(?:[.,]\d+)?$|%$/.test(cell)) ? "likely header" : "likely data";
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
  if (namesCorner(corner) && isCount && names.length > 1) return "likely header";
  return names.length > 2 && isCount && (hasLabels || below.every((cell) => /[.,]/.test(cell)))
    ? "likely data"
    : "data";
}

/** Whether the first row with numbers is a header all the same: of years, of column numbers, or mostly of names. */
export function isNumericHeader(row: SheetRow, rest: readonly SheetRow[], reporter: Reporter): boolean {
  if (!rest.some(hasNumber)) return false;
  const columns = numericColumns(rest);
  if (2 * columns.filter((column) => row.kinds[column] === "text").length > columns.length) return true;
  const firstColumn = cellsIn(rest, 0);
  const isDated = row.kinds[0] !== "number" && areCompactDates(firstColumn);
  const hasLabels = isDated || (!columns.includes(0) && rest.some(({ kinds }) => kinds[0] === "text"));
  const candidate = {
    corner: row.cells[0],
    names: row.cells.slice(hasLabels || row.kinds[0] !== "number" ? 1 : 0, extentOf(row)),
    firstColumn,
    hasLabels,
    below: rest.slice(0, 20).flatMap(({ cells, kinds }) => cells.filter((_, j) => j > 0 && kinds[j] === "number")),
  };
  const verdict = judgeYears(candidate) ?? judgeCodes(candidate) ?? judgeNumbers(candidate);
  const isHeader = verdict.endsWith("header");
  if (verdict.startsWith("likely")) {
    const message = `this line is read as ${isHeader ? "a header, not as data" : "data, not as a header"}`;
    reporter.warn(row, undefined, message, "a header of names above the table settles it");
  }
  return isHeader;
}
