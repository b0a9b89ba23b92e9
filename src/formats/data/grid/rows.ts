import { warning, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Span } from "../../../diagnostics/span.js";
import { kindOf, type Kind } from "./cell.js";

/** A line of a text file or a sheet that has content, or a record of JSON, as trimmed cells. */
export interface SheetRow {
  readonly line: number;
  readonly cells: readonly string[];
  readonly kinds: readonly Kind[];
  /** Whether an empty line comes before it. */
  readonly followsGap: boolean;
}

/** The rows of one table, once its header is known. */
export interface Split {
  readonly header?: SheetRow;
  readonly body: readonly SheetRow[];
  /** Every row of a header that has several, from the top. */
  readonly levels?: readonly SheetRow[];
  /** The columns that the format itself marks as labels. */
  readonly index?: readonly number[];
}

/** Places messages in a file, and collects its warnings. */
export class Reporter {
  readonly warnings: Diagnostic[] = [];
  /** The empty columns that were cut from the left of every row. */
  margin: number = 0;

  constructor(readonly span: (row: SheetRow, column?: number) => Span) {}

  /** A column as the file counts it. */
  numberOf(column: number): number {
    return this.margin + column + 1;
  }

  warn(row: SheetRow, column: number | undefined, message: string, hint?: string): void {
    this.warnings.push(warning("data-reading", this.span(row, column), message, hint));
  }
}

export function sheetRow(line: number, cells: readonly string[], followsGap: boolean): SheetRow {
  return { line, cells, kinds: cells.map(kindOf), followsGap };
}

/** The columns up to the last one that is filled. */
export function extentOf({ kinds }: SheetRow): number {
  return kinds.findLastIndex((kind) => kind !== "empty") + 1;
}

export function filledCells({ cells }: SheetRow): string[] {
  return cells.filter((cell) => cell !== "");
}

export function hasNumber({ kinds }: SheetRow): boolean {
  return kinds.includes("number");
}

export function cellsIn(rows: readonly SheetRow[], column: number): string[] {
  return rows.map(({ cells }) => cells[column] ?? "");
}

export function padded(row: SheetRow, width: number): SheetRow {
  const cells = Array.from({ length: width }, (_, column) => row.cells[column] ?? "");
  return { ...row, cells, kinds: cells.map((_, column) => row.kinds[column] ?? "empty") };
}

/** The columns in which, among the rows that have numbers, numbers are at least as common as text. */
export function numericColumns(rows: readonly SheetRow[]): number[] {
  const numbers: number[] = [];
  const texts: number[] = [];
  for (const { kinds } of rows.filter(hasNumber)) {
    kinds.forEach((kind, k) => {
      numbers[k] = (numbers[k] ?? 0) + Number(kind === "number");
      texts[k] = (texts[k] ?? 0) + Number(kind === "text");
    });
  }
  return numbers.flatMap((count, k) => (count > 0 && count >= texts[k] ? [k] : []));
}
