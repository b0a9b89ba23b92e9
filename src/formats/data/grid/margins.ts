import { quote } from "../../../ir/data/entries.js";
import { readingsOf } from "./cell.js";
import { extentOf, filledCells, hasNumber, type Reporter, type SheetRow } from "./rows.js";

const LONGEST_PREAMBLE = 40;

/**
 * Drops lines such as `Rows,250` above the table. They pass for data unless an empty line or a header sets them
 * apart, and they are narrower than the table; above a table of two columns, it takes both.
 */
export function withoutDetails(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  let cut = 0;
  for (let p = 1; p < Math.min(rows.length, LONGEST_PREAMBLE); p++) {
    if (extentOf(rows[p - 1]) > 2 || rows[p - 1].kinds[0] !== "text") break;
    const details = rows.slice(cut, p).filter(hasNumber);
    const below = rows.slice(p, p + LONGEST_PREAMBLE);
    const isHeader = !hasNumber(rows[p]) && filledCells(rows[p]).length > 1;
    if (details.length === 0 || !below.some(hasNumber)) continue;
    const isNarrower = extentOf(rows[p]) > 2 && details.every(({ cells }) => isHeader || cells.length <= 2);
    const isOwnTable =
      details.length > 3 || below.some(({ cells }) => details.some((row) => row.cells[0] === cells[0]));
    if (isNarrower ? isHeader || rows[p].followsGap : isHeader && rows[p].followsGap && !isOwnTable) cut = p;
  }
  const skipped = rows.slice(0, cut).find(hasNumber);
  if (skipped)
    reporter.warn(skipped, undefined, `the table is taken to start at line ${rows[cut].line}, so this line is skipped`);
  return rows.slice(cut);
}

const NOTE =
  /^(?:(?:data )?sources?|notes?|quelle|fuente|generated|exported|last updated)\b[^:]{0,20}:|^(?:[*©†]|\(c\) |copyright )/i;

export function isMarkedNote(row: SheetRow): boolean {
  return NOTE.test(row.cells[0]) && (!hasNumber(row) || row.cells[0].includes(":"));
}

function isProse(row: SheetRow): boolean {
  return /[^\d\s]: |\S+ \S+ \S+ \S|\S \S+\.$/.test(filledCells(row).join(" ").slice(0, 200));
}

/** Drops notes under the table. A last row with a label and no values is a row of missing cells, not a note. */
export function withoutNotes(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  const first = rows.findIndex(hasNumber);
  const width = extentOf(rows[first]);
  let last = rows.length - 1;
  while (last > first && (!hasNumber(rows[last]) || isMarkedNote(rows[last]))) last--;
  const end = rows.findIndex((row, k) => {
    if (k <= last) return false;
    const isShort = row.cells.length < width;
    return (
      isMarkedNote(row) ||
      (!row.kinds.includes("missing") && (row.followsGap || (isProse(row) && (isShort || extentOf(row) === 1))))
    );
  });
  if (end < 0) return rows;
  const note = rows[end];
  const fitsTable = hasNumber(note) && note.cells.length === width && !note.followsGap;
  if (isMarkedNote(note) ? fitsTable : !(note.followsGap && isProse(note))) {
    reporter.warn(note, undefined, "this line is read as a note, so the table ends above it");
  }
  return rows.slice(0, end);
}

export const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|totale|totaal):?$/i;

/** Drops a last row that is called a total and is one: Total may also be the name of a company. */
export function withoutTotal(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  const last = rows[rows.length - 1];
  const [name] = filledCells(last).filter((cell) => TOTAL.test(cell));
  if (name === undefined) return rows;
  const above = rows.slice(0, -1).filter(hasNumber);
  const addsUp = (column: number): boolean =>
    (["point", "comma"] as const).some((mark) =>
      [0, 1].some((headerRows) => {
        const valueOf = (row: SheetRow): number => readingsOf(row.cells[column] ?? "")?.[mark] ?? 0;
        const values = above.slice(headerRows).map(valueOf);
        const size = values.reduce((sum, value) => sum + Math.abs(value), 0);
        return (
          values.length > 1 && Math.abs(values.reduce((sum, value) => sum + value, 0) - valueOf(last)) <= 5e-3 * size
        );
      }),
    );
  const columns = last.kinds.flatMap((kind, column) => (kind === "number" ? [column] : []));
  const isTotal = 2 * columns.filter(addsUp).length > columns.length;
  const verdict = isTotal
    ? "is the sum of the rows above, and is skipped"
    : "is not the sum of the rows above, and is kept as data";
  reporter.warn(last, undefined, `the row ${quote(name)} ${verdict}`);
  return isTotal ? rows.slice(0, -1) : rows;
}
