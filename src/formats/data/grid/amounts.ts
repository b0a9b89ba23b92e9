import { quote } from "../../../ir/data/entries.js";
import { readingsOf, type Readings } from "./cell.js";
import { hasNumber, type Reporter, type SheetRow } from "./rows.js";

const SCALED = /^(.{0,20}\d) ?([kKMBT]|[mb]n|[MB]n)$/;
const POWERS = new Map(Object.entries({ k: 3, m: 6, b: 9, t: 12 }));
const TENOR = /tenor|term|matur|horizon|period|expir|duration/i;

/** The value of an amount such as 1.2M. */
export function scaledReadings(cell: string): Readings | undefined {
  const [, digits, suffix] = SCALED.exec(cell) ?? [];
  const plain = suffix === undefined ? undefined : readingsOf(digits);
  if (!plain) return undefined;
  const scaled = (value: number): number =>
    Number((value * 10 ** POWERS.get(suffix[0].toLowerCase())!).toPrecision(15));
  return { point: scaled(plain.point), comma: scaled(plain.comma) };
}

const isWhole = (cell: string): boolean => /^\d+\D+$/.test(cell);

/** Marks amounts such as 1.2M as numbers. `3M` is also a company and a tenor, so a cell does not decide alone. */
export function withAmounts(rows: readonly SheetRow[], reporter: Reporter): readonly SheetRow[] {
  const found = rows.map(({ cells, kinds }) =>
    kinds.lastIndexOf("text") < 1
      ? []
      : kinds.flatMap((kind, j) => (j > 0 && kind === "text" && scaledReadings(cells[j]) ? [j] : [])),
  );
  const isHeader = (row: SheetRow, k: number): boolean =>
    !hasNumber(row) &&
    found[k].every((j) => isWhole(row.cells[j])) &&
    (k === 0 || (found[k].length > 1 && found[k + 1]?.length === 0));
  const amounts = rows.map((row, k) => (found[k].length === 0 || isHeader(row, k) ? [] : found[k]));
  const columns = [...new Set(amounts.flat())].filter((j) => {
    const own = rows.filter((_, k) => amounts[k].includes(j));
    const texts = rows.filter((row, k) => row.kinds[j] === "text" && !amounts[k].includes(j));
    if (own.length <= texts.filter(hasNumber).length || texts.some(({ cells }) => TENOR.test(cells[j]))) return false;
    const cell = own[0].cells[j];
    if (own.every(({ cells }) => isWhole(cells[j]) && !/k$/i.test(cells[j])))
      reporter.warn(own[0], j, `${quote(cell)} is read as the number ${scaledReadings(cell)!.point}`);
    return true;
  });
  return rows.map((row, k) => {
    const own = amounts[k].filter((j) => columns.includes(j));
    return own.length === 0 ? row : { ...row, kinds: row.kinds.map((kind, j) => (own.includes(j) ? "number" : kind)) };
  });
}
