import { isDistinct, sameLabels } from "../../../ir/data/matching.js";
import { isDate } from "./cell.js";
import { isUnits } from "./header.js";
import { isMarkedNote } from "./margins.js";
import { cellsIn, extentOf, filledCells, hasNumber, numericColumns, type Reporter, type SheetRow } from "./rows.js";

const LONGEST_PROSE = 200;
const SAMPLE_ROWS = 20;

/** A table often starts in a sheet's second column or later, with its title further left or not. */
export function withoutMargin(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  const indentOf = ({ cells }: SheetRow): number => cells.findIndex(Boolean);
  const isInTable = (row: SheetRow): boolean => hasNumber(row) || filledCells(row).length > 1;
  const margin = rows.reduce(
    (least, row) => (least > 0 && isInTable(row) ? Math.min(least, indentOf(row)) : least),
    Infinity,
  );
  if (margin === 0 || margin === Infinity || rows.length === 1) return rows;
  reporter.margin = margin;
  return rows.map((row) => {
    // A title to the left keeps its text alone.
    const cut = <Item>(items: readonly Item[]): Item[] =>
      indentOf(row) < margin ? items.slice(indentOf(row), indentOf(row) + 1) : items.slice(margin);
    return { ...row, cells: cut(row.cells), kinds: cut(row.kinds) };
  });
}

function isSentence(row: SheetRow): boolean {
  const words = filledCells(row).join(" ").slice(0, 400).split(" ");
  const count = words.filter((word) => /^\p{Ll}{2}/u.test(word)).length;
  return count > 3 && 2 * count > words.length - count;
}

/** Drops the paragraphs that an empty line sets apart above a header. Their commas make cells of them too. */
export function withoutPreamble(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  const first = rows.slice(0, LONGEST_PROSE).findIndex((row) => hasNumber(row) && !isSentence(row));
  if (first < 2) return rows;
  const [header, width] = [rows[first - 1], rows[first].cells.length];
  const start = rows.slice(0, first).findLastIndex((row) => row.followsGap);
  const isHeader = !hasNumber(header) && Math.abs(header.cells.length - width) <= 1 && extentOf(header) >= width - 1;
  if (start <= 0 || !isHeader || isUnits(header, numericColumns([rows[first]]))) return rows;
  const preamble = rows.slice(0, start);
  if (!preamble.some(isSentence)) return rows;
  const fitting = preamble.find((row) => hasNumber(row) && row.cells.length === width);
  if (fitting)
    reporter.warn(
      fitting,
      undefined,
      `the table is taken to start at line ${rows[start].line}, so this line is skipped`,
    );
  return rows.slice(start);
}

/** The first table, as far as it is known. */
interface Start {
  readonly rows: readonly SheetRow[];
  /** Its first row with numbers. */
  readonly first: number;
  readonly columns: readonly number[];
  /** Whether it is a matrix with no header and no labels, which has nothing but an empty line to end it. */
  readonly isBare: boolean;
}

/** The same labels again, as under a second matrix with no header. Rows with two texts are those of a long table. */
function repeatsLabels({ rows, first }: Start, end: number, next: SheetRow): boolean {
  const isLabelled = next.kinds.lastIndexOf("text") === 0 && next.cells[0] === rows[first].cells[0];
  return (
    end > first + 1 &&
    (isLabelled || (next.cells[0] === "" && sameLabels(next.cells, rows[first].cells))) &&
    isDistinct(cellsIn(rows.slice(first, end), 0))
  );
}

/** An empty line next to a single row may as well be a stray one, unless the widths differ or a square ends there. */
function startsMatrix({ rows, first }: Start, p: number): boolean {
  const [height, width] = [p - first, extentOf(rows[first])];
  const isBlock = rows[p + 1] !== undefined && !rows[p + 1].followsGap;
  return rows[p].cells.length !== rows[first].cells.length || height === width || (height > 1 && isBlock);
}

function startsTable(start: Start, p: number): boolean {
  const { rows, first, columns, isBare } = start;
  if (!rows[p].followsGap)
    return first > 0 && extentOf(rows[p]) > 1 && sameLabels(rows[p].cells, rows[first - 1].cells);
  const ahead = rows.slice(p, p + SAMPLE_ROWS);
  const next = ahead.findIndex(hasNumber);
  if (next < 0 || isMarkedNote(ahead[next])) return false;
  const hasHeader = ahead.slice(0, next).some(({ kinds }) => columns.some((column) => kinds[column] === "text"));
  const hasTitle = next > 0 && extentOf(ahead[0]) === 1 && ahead[0].kinds[0] === "text" && !isDate(ahead[0].cells[0]);
  return hasHeader || hasTitle || (isBare && startsMatrix(start, p)) || repeatsLabels(start, p, ahead[next]);
}

/** Of several tables, one under another, the first. */
export function firstTable(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  const first = rows.findIndex(hasNumber);
  const isDoubleSpaced = rows.every((row, k) => k <= first || row.followsGap);
  if (isDoubleSpaced) return rows;
  const width = extentOf(rows[first]);
  const hasHeader = first > 0 && filledCells(rows[first - 1]).length >= Math.max(2, width - 1);
  const isBare = width > 1 && !hasHeader && rows[first].kinds[0] === "number" && !rows[first].kinds.includes("text");
  const start = { rows, first, columns: numericColumns(rows.slice(first, first + SAMPLE_ROWS)), isBare };
  const end = rows.findIndex((_, p) => p > first && startsTable(start, p));
  const gap = isBare
    ? rows.find((row, p) => p > first && (end < 0 || p < end) && row.followsGap && hasNumber(row))
    : undefined;
  if (gap)
    reporter.warn(
      gap,
      undefined,
      "the rows above and below this gap are read as one matrix",
      "move a second table to a file of its own",
    );
  if (end < 0) return rows;
  const hint = isBare
    ? "if it is one matrix, remove the lines that part it"
    : "to read the other, move it to a file or sheet of its own";
  reporter.warn(rows[end], undefined, "a second table starts here, and only the first is read", hint);
  return rows.slice(0, end);
}
