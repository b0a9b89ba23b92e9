import { fail, ModelError, warning, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import { lineSpan, type Span } from "../../../diagnostics/span.js";
import { quote } from "../../../ir/data/entries.js";
import type { Table } from "../../../ir/data/table.js";
import { wholeFile } from "../../bytes.js";
import { readCsv } from "../csv/read.js";
import type { Members } from "../entry.js";

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** Its cells as CSV, with a line for each row; absent if they are past the limits. */
  readonly text?: string;
  /** The first formula that has no stored value. */
  readonly uncomputed?: string;
  /** The first formula, if every one has 0 stored, as writers that do not calculate leave them. */
  readonly zeroed?: string;
  /** The first row that is hidden and not empty, counted from 1; else 0. */
  readonly hiddenRow: number;
}

/** A workbook once it is decoded. It is plain data, so the caller of a worker can decode it and send it on. */
export interface Workbook {
  readonly kind: "workbook";
  readonly sheets: readonly Sheet[];
  readonly faults?: Diagnostic[];
}

const RECALCULATE = "open the workbook in a spreadsheet program, recalculate it and save it";

function readSheet({ name, text, uncomputed, zeroed, hiddenRow }: Sheet, path: string): Table {
  const file = `${path}#${name}`;
  if (text === undefined) fail("too-large", wholeFile(file), "the sheet has more cells than the limit");
  const source = { text, file };
  const spanOf = (address: string): Span => lineSpan(source, Number(address.replace(/\D/g, "")));
  if (uncomputed)
    fail("data-value", spanOf(uncomputed), `the formula in ${uncomputed} has no stored value`, RECALCULATE);
  const table = readCsv(source, { separator: "," });

  const own: Diagnostic[] = [];
  if (zeroed) {
    const message = `every formula, such as that in ${zeroed}, has 0 stored, so the sheet may never have been calculated`;
    own.push(warning("data-reading", spanOf(zeroed), message, RECALCULATE));
  }
  if (hiddenRow > 0)
    own.push(
      warning(
        "data-reading",
        lineSpan(source, hiddenRow),
        "this row is hidden or filtered out, but hidden rows are read too",
      ),
    );
  const { wide } = table;
  return {
    ...table,
    warnings: [...(table.warnings ?? []), ...own],
    ...(wide && { wide: { ...wide, warnings: [...(wide.warnings ?? []), ...own] } }),
  };
}

/** Each sheet by its name. */
export function sheetMembers({ sheets, faults }: Workbook, file: string): Members {
  if (faults) throw new ModelError(faults);
  return new Map(sheets.map((sheet) => [sheet.name, () => readSheet(sheet, file)]));
}

/** The first sheet that is not hidden. If it holds no table, the message names the others. */
export function readFirstSheet({ sheets, faults }: Workbook, file: string): Table {
  if (faults) throw new ModelError(faults);
  const first =
    sheets.find(({ isHidden }) => !isHidden) ?? fail("data-shape", wholeFile(file), "the workbook has no sheet");
  const others = sheets.filter((sheet) => sheet !== first && !sheet.isHidden).map(({ name }) => name);
  try {
    return readSheet(first, file);
  } catch (fault) {
    if (!(fault instanceof ModelError) || others.length === 0) throw fault;
    const choice = `this is the first sheet; for ${others.slice(0, 8).map(quote).join(" or ")}, name it, as in "${file}#${others[0]}"`;
    throw new ModelError(
      fault.diagnostics.map((item) => ({ ...item, hint: item.hint ? `${item.hint}; ${choice}` : choice })),
    );
  }
}
