import { fail } from "../../../diagnostics/diagnostic.js";
import { quote } from "../../../ir/data/entries.js";
import { denseMatrix, type DenseMatrix } from "../../../linalg/matrix.js";
import { scaledReadings } from "./amounts.js";
import { readingsOf, type Mark, type Readings } from "./cell.js";
import { type Reporter, type SheetRow } from "./rows.js";

/** For each decimal mark, the first row of a column that can be read with that mark alone. */
type Evidence = Partial<Record<Mark, SheetRow>>;

interface Doubt {
  readonly row: SheetRow;
  readonly column: number;
  readonly place: number;
}

function readingsIn(cell: string): Readings | undefined {
  return readingsOf(cell) ?? scaledReadings(cell);
}

function refuseText(row: SheetRow, column: number, reporter: Reporter): never {
  const hint = "correct it, or leave the cell empty if the value is missing";
  return fail(
    "data-value",
    reporter.span(row, column),
    `${quote(row.cells[column])} in column ${reporter.numberOf(column)} is not a number`,
    hint,
  );
}

function onlyMark(evidence: readonly Evidence[]): Mark | "both" | undefined {
  const [point, comma] = [evidence.some(({ point }) => point), evidence.some(({ comma }) => comma)];
  return point && comma ? "both" : point ? "point" : comma ? "comma" : undefined;
}

function refuseDoubt({ row, column }: Doubt, reporter: Reporter): never {
  const cell = row.cells[column];
  const { point, comma } = readingsIn(cell)!;
  const hint =
    "save the file without thousands separators and with a decimal point, or give one number more or fewer decimals";
  return fail(
    "data-ambiguous",
    reporter.span(row, column),
    `${quote(cell)} can mean ${point} or ${comma}, and no other number in the file tells which`,
    hint,
  );
}

/**
 * Reads the cells as numbers. One like `1,234` follows the decimal mark of its column, or else of the file.
 * With no evidence at all, a point is a decimal point, and a comma is refused.
 */
export function readValues(
  body: readonly SheetRow[],
  columns: readonly number[],
  favoursCommas: boolean,
  reporter: Reporter,
): DenseMatrix {
  const matrix = denseMatrix(body.length, columns.length);
  const evidence = columns.map((): Evidence => ({}));
  const doubts: Doubt[] = [];
  body.forEach((row, i) =>
    columns.forEach((column, j) => {
      if (row.kinds[column] === "text") refuseText(row, column, reporter);
      const place = i * columns.length + j;
      const readings = row.kinds[column] === "number" ? readingsIn(row.cells[column]) : undefined;
      const mark = readings && Number.isNaN(readings.point) ? "comma" : "point";
      matrix.values[place] = readings?.[mark] ?? NaN;
      if (!readings || readings.point === readings.comma) return;
      if (mark === "point" && !Number.isNaN(readings.comma)) return void doubts.push({ row, column, place });
      evidence[j][mark] ??= row;
      const other = evidence[j][mark === "point" ? "comma" : "point"];
      if (!other) return;
      const message = `${quote(row.cells[column])} has a decimal ${mark}, unlike ${quote(other.cells[column])} on line ${other.line}`;
      fail("data-ambiguous", reporter.span(row, column), message, "use one decimal mark throughout");
    }),
  );
  const fileMark = onlyMark(evidence);
  const columnMarks = evidence.map((found) => onlyMark([found]) ?? fileMark);
  for (const doubt of doubts) {
    const cell = doubt.row.cells[doubt.column];
    const mark = columnMarks[doubt.place % columns.length];
    if (mark === "both" || (mark === undefined && cell.includes(","))) refuseDoubt(doubt, reporter);
    matrix.values[doubt.place] = readingsIn(cell)![mark ?? "point"];
  }
  if (favoursCommas && fileMark === undefined && doubts.length > 0) {
    const { row, column } = doubts[0];
    reporter.warn(
      row,
      column,
      `the point in ${quote(row.cells[column])} is read as a decimal point, not as a thousands separator`,
    );
  }
  return matrix;
}
