import { scaledReadings } from "../grid/amounts.js";
import { filledCells, hasNumber, type Reporter, type SheetRow } from "../grid/rows.js";
import { NO_SEPARATOR, splitRows } from "./split.js";

const SAMPLE_LINES = 200;
const SAMPLE_LENGTH = 200_000;

function sampleOf(text: string): string {
  const lines = text.slice(0, SAMPLE_LENGTH).split("\n", SAMPLE_LINES + 1);
  const isCut = lines.length > SAMPLE_LINES || (text.length > SAMPLE_LENGTH && lines.length > 1);
  return (isCut ? lines.slice(0, -1) : lines).join("\n");
}

/** The digits that land in cells that are numbers. The right separator leaves the fewest in text. */
function digitsRead(rows: readonly SheetRow[]): number {
  let digits = 0;
  for (const { cells, kinds } of rows) {
    cells.forEach((cell, k) => (digits += kinds[k] === "number" ? Math.max(1, cell.replace(/\D/g, "").length) : 0));
  }
  return digits;
}

/** 0 for a separator that leaves most lines of numbers whole. */
function scoreOf(rows: readonly SheetRow[], separator: string): number {
  const numeric = rows.filter(hasNumber);
  const split = numeric.filter((row) => (separator === "\t" ? filledCells(row) : row.cells).length > 1);
  return 2 * split.length >= numeric.length ? digitsRead(split) : 0;
}

/** Lines that nobody writes for two numbers: `1,05`, `-0,5`, `2,5%` and `1 234,5`. */
const ONE_NUMBER = /,0\d|^-0,|^[-\d]+,\d+ ?%$|\d\s\d{3},/;

/** Whether lines such as `0,05` are one column with decimal commas, rather than two columns of whole numbers. */
function isCommaColumn(
  byComma: readonly SheetRow[],
  whole: readonly SheetRow[],
  isTsv: boolean,
  reporter: Reporter,
): boolean {
  const first = whole.findIndex(hasNumber);
  const body = whole.slice(first);
  if (first < 0 || body.some(({ kinds }) => kinds[0] === "text")) return false;
  if (body.some(({ cells }) => /,\s/.test(cells[0]))) return false;
  const above = byComma.find(({ line }) => line === whole[first - 1]?.line);
  if (above && above.cells.length > 1) return false;
  if (isTsv || body.some(({ cells }) => ONE_NUMBER.test(cells[0]))) return true;
  const hasHeader = above !== undefined && !body[0].followsGap;
  // R writes row numbers under a header that is one cell short.
  const isNumbered = body.length > 2 && body.every(({ cells }, k) => cells[0].startsWith(`${k + 1},`));
  if (!hasHeader || isNumbered) return false;
  const hint = "start the file with the line sep=; to confirm this, or with sep=, for two columns";
  reporter.warn(
    body[0],
    0,
    "the header has one name, so the file is read as one column with commas inside its numbers",
    hint,
  );
  return true;
}

export function detectSeparator(text: string, isTsv: boolean, reporter: Reporter): string {
  const sample = sampleOf(text);
  const whole = splitRows(sample, NO_SEPARATOR);
  let best = { separator: NO_SEPARATOR, rows: whole, score: 0 };
  for (const separator of ["\t", ";", "|", ","]) {
    if (!sample.includes(separator)) continue;
    const rows = splitRows(sample, separator);
    const hasAmounts = rows.some(({ cells }) => cells.slice(1).some(scaledReadings));
    const score = scoreOf(rows, separator) || Number(hasAmounts) / 2;
    if (score > best.score) best = { separator, rows, score };
  }
  if (best.separator === "," && isCommaColumn(best.rows, whole, isTsv, reporter)) return NO_SEPARATOR;
  // Labels hold spaces too, so blanks separate only if nothing else does, or if numbers would share a cell.
  const sharesCell = ({ cells, kinds }: SheetRow): boolean =>
    cells.some((cell, k) => kinds[k] === "text" && /^[-+\d.,e]+(?:[ \t]+[-+\d.,e]+)+$/i.test(cell.slice(0, 200)));
  if (best.score > 0 && !best.rows.some(sharesCell)) return best.separator;
  const byBlanks = scoreOf(splitRows(sample, " "), " ");
  const keepsWhole =
    best.score === 0 &&
    whole.some(({ cells, kinds }) => kinds[0] === "number" && /^\d{1,3}(?: \d{3})+,\d+$/.test(cells[0]));
  return byBlanks > best.score && byBlanks >= digitsRead(whole) && !keepsWhole ? " " : best.separator;
}
