import type { ConeProgram } from "../../canon/program.js";
import { storedColumn } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { largestSize } from "../../linalg/vector.js";
import { counted, formatCount, widthOf } from "../text.js";
import { numeral } from "./words.js";

const MOST_ROWS = 10;
export const MOST_COLUMNS = 8;

/** Cells in columns, which are set to the right unless `isLeft` says otherwise. */
export function table(
  rows: readonly (readonly string[])[],
  isLeft: (column: number) => boolean = () => false,
): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, j) => (widths[j] = Math.max(widths[j] ?? 0, widthOf(cell))));
  const pad = (cell: string, j: number): string => {
    const space = " ".repeat(widths[j] - widthOf(cell));
    return isLeft(j) ? cell + space : space + cell;
  };
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** The rows of Gx + h from `first` up to `end`. */
export function rowsOf({ rows, h }: ConeProgram, first: number, end: number): Affine[] {
  return Array.from({ length: end - first }, (_, k) => storedColumn(rows, first + k, h[first + k]));
}

/** The coefficients of a form on the given columns. */
export function coefficients({ columns, weights }: Affine, over: readonly number[]): number[] {
  return over.map((column) => weights[columns.indexOf(column)] ?? 0);
}

/** What is left where the entries of a computed row should have cancelled is shown as 0. */
export function withoutRounding(row: readonly number[]): number[] {
  const noise = 1e-14 * largestSize(row);
  return row.map((entry) => (Math.abs(entry) < noise ? 0 : entry));
}

export function fits(rows: number, columns: number): boolean {
  return rows <= MOST_ROWS && columns <= MOST_COLUMNS;
}

/** `name = [ … ]`, under the names of its columns if they are given. */
export function matrix(name: string, rows: readonly (readonly number[])[], header?: readonly string[]): string[] {
  const cells = rows.map((row) => row.map((entry) => numeral(entry)));
  const lines = table(header ? [header, ...cells] : cells);
  const margin = " ".repeat(widthOf(name) + 3);
  const top = header ? 1 : 0;
  return lines.map((line, i) => (i < top ? `${margin}  ${line}` : `${i === top ? `${name} = ` : margin}[ ${line} ]`));
}

/** A vector on one line, or only its length and sizes if it is long. */
export function vector(name: string, entries: ArrayLike<number>): string {
  if (entries.length > MOST_ROWS)
    return `${name} has ${formatCount(entries.length)} entries, with ${nonzeros([entries])}`;
  return `${name} = (${Array.from(entries, (entry) => numeral(entry)).join(", ")})`;
}

/** How many numbers are not 0, and the least and the largest of their sizes. */
export function sizesOf(lists: Iterable<ArrayLike<number>>): { count: number; range: string } {
  let [count, least, most] = [0, Infinity, 0];
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      if (list[k] === 0) continue;
      count += 1;
      least = Math.min(least, Math.abs(list[k]));
      most = Math.max(most, Math.abs(list[k]));
    }
  }
  return { count, range: numeral(least) === numeral(most) ? numeral(most) : `${numeral(least)} to ${numeral(most)}` };
}

export function nonzeros(lists: Iterable<ArrayLike<number>>): string {
  const { count, range } = sizesOf(lists);
  return count === 0 ? "no nonzeros" : `${counted(count, "nonzero")} of size ${range}`;
}

export function summary(name: string, rows: number, columns: number, lists: Iterable<ArrayLike<number>>): string {
  return `${name} is ${formatCount(rows)}×${formatCount(columns)}, with ${nonzeros(lists)}`;
}

/** The coefficients of some forms on the given columns: in full if they fit, and otherwise in a summary. */
export function formMatrix(
  name: string,
  forms: readonly Affine[],
  over: readonly number[],
  nameOf?: (column: number) => string,
): string[] {
  if (!fits(forms.length, over.length))
    return [
      summary(
        name,
        forms.length,
        over.length,
        forms.map(({ weights }) => weights),
      ),
    ];
  return matrix(
    name,
    forms.map((form) => withoutRounding(coefficients(form, over))),
    nameOf && over.map(nameOf),
  );
}
