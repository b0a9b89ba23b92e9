import { fail } from "../../../diagnostics/diagnostic.js";
import { checkTableSize } from "../../../ir/data/entries.js";
import type { Table } from "../../../ir/data/table.js";
import { chooseColumns, warnOfSkipped } from "./columns.js";
import { firstTable, withoutPreamble } from "./extent.js";
import { splitHeader } from "./header.js";
import { widened } from "./long.js";
import { withoutDetails, withoutNotes, withoutTotal } from "./margins.js";
import { applyCodes, declaredCodes } from "./missing-codes.js";
import { columnNames, labelOf } from "./names.js";
import { cellsIn, filledCells, type Reporter, type SheetRow, type Split } from "./rows.js";
import { joinedByDate } from "./side-by-side.js";
import { withLoneLabels, withoutStrays } from "./strays.js";
import { readValues } from "./values.js";

/** What is known of a file beside its table. */
export interface Setting {
  readonly file: string;
  /** The text around the table. */
  readonly notes?: readonly string[];
  /** Whether the file's other conventions suggest decimal commas. */
  readonly favoursCommas?: boolean;
}

/** The header and body of the first table among rows of which some have numbers. */
export function findTable(rows: readonly SheetRow[], reporter: Reporter): Split {
  const steps = [withoutPreamble, withoutDetails, firstTable, withoutNotes, withoutTotal];
  return splitHeader(
    steps.reduce((kept, step) => step(kept, reporter), rows),
    reporter,
  );
}

/** The lines above and below a table. */
export function notesAround(rows: readonly SheetRow[], { header, body }: Split): string[] {
  const isNote = ({ line, kinds }: SheetRow): boolean =>
    line < (header ?? body[0]).line || (line > body[body.length - 1].line && kinds[0] === "text");
  return rows.filter(isNote).map((row) => filledCells(row).join(" "));
}

/** The one decision about labels and missing cells, for text, JSON and workbooks. `docs/data.md` lists its rules. */
export function tableOf(given: Split, { file, notes = [], favoursCommas = false }: Setting, reporter: Reporter): Table {
  const split = joinedByDate(withoutStrays(withLoneLabels(given), reporter), reporter);
  const { body } = split;
  const columns = chooseColumns(split, reporter);
  const { values, labels } = columns;
  if (values.length === 0) fail("data-shape", reporter.span(body[0]), "the file has no column of numbers");
  checkTableSize("the table", body.length, values.length, body.length * values.length, reporter.span(body[0]));
  const matrix = readValues(body, values, favoursCommas, reporter);
  applyCodes(matrix, declaredCodes(notes), (i, j) => [body[i], values[j]], reporter);
  const wide = widened(split, columns, matrix, reporter);
  if (!wide) warnOfSkipped(split, columns, reporter);
  return {
    kind: "table",
    matrix,
    rowIsVector: true,
    ...(labels !== undefined && { rowLabels: cellsIn(body, labels).map(labelOf) }),
    ...columnNames(split, values, labels !== undefined),
    ...(wide && { wide: { ...wide, origin: { file } } }),
    origin: { file, lines: body.map(({ line }) => line), columns: values.map((column) => reporter.numberOf(column)) },
    warnings: [...reporter.warnings, ...columns.doubts],
  };
}
