import type { Family, Table } from "../ir/data/table.js";
import type { Labels } from "../ir/model.js";
import { entryAt } from "../linalg/algebra.js";
import { counted, formatCount, formatNumber, printable, shorten, type Style } from "./text.js";

const SHOWN = 5;
const LABEL_WIDTH = 24;

/** How a table was read. Each list holds the first few of its kind. */
export interface Reading {
  readonly name: string;
  readonly file: string;
  /** Rows and columns, after the count of matrices in a family. */
  readonly shape: readonly number[];
  readonly rowLabels?: Labels;
  readonly lastRowLabel?: string;
  readonly columnLabels?: Labels;
  /** A missing cell is NaN, and `null` in JSON. */
  readonly firstRow: readonly number[];
  readonly missing: number;
}

/** Undefined for a value that comes from no file. */
export function readingOf(name: string, value: Table | Family): Reading | undefined {
  if (!value.origin) return undefined;
  const matrices = value.kind === "family" ? value.members : [value.matrix];
  const { rowLabels, columnLabels } = value.kind === "table" ? value : ({} as Partial<Table>);
  const [{ rows, cols }] = matrices;
  let missing = 0;
  for (const { values } of matrices) for (const entry of values) missing += Number(Number.isNaN(entry));
  return {
    name,
    file: value.origin.file,
    shape: [...(value.kind === "family" ? [matrices.length] : []), rows, cols],
    ...(rowLabels && { rowLabels: rowLabels.slice(0, SHOWN), lastRowLabel: rowLabels[rows - 1] }),
    ...(columnLabels && { columnLabels: columnLabels.slice(0, SHOWN) }),
    firstRow: Array.from({ length: Math.min(cols, SHOWN) }, (_, j) => entryAt(matrices[0], 0, j)),
    missing,
  };
}

function listed(items: readonly string[], count: number, last?: string): string {
  const shown =
    count <= items.length ? items : last === undefined ? [...items, "…"] : [...items.slice(0, 3), "…", last];
  return shown.map((item) => shorten(printable(item), LABEL_WIDTH)).join(", ");
}

export function formatReading(reading: Reading, style: Style): string {
  const { name, file, shape, rowLabels, lastRowLabel, columnLabels, firstRow, missing } = reading;
  const [rows, cols] = shape.slice(-2);
  const numbers = firstRow.map((value) => (Number.isNaN(value) ? "missing" : formatNumber(value)));
  const lines = [
    ["rows", rowLabels && listed(rowLabels, rows, lastRowLabel)],
    ["columns", columnLabels && listed(columnLabels, cols)],
    ["first row", listed(numbers, cols)],
  ].flatMap(([title, text]) => (text ? [`  ${style.dim(title!.padEnd(11))}${text}`] : []));
  const gaps = missing > 0 ? counted(missing, "missing cell") : "no missing cells";
  return `${[`${style.bold(printable(name))} from ${printable(file)}: ${shape.map(formatCount).join("×")}, ${gaps}`, ...lines].join("\n")}\n`;
}
