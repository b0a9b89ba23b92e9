import type { Span } from "../../diagnostics/span.js";
import { isAllFinite } from "../../linalg/algebra.js";
import type { Labels } from "../model.js";
import { checkComplete } from "../values/selection.js";
import type { Data } from "../values/value.js";
import type { Table } from "./table.js";

function cellNamer({ origin, rowLabels, columnLabels }: Table, name: string): (row: number, column: number) => string {
  const label = (labels: Labels | undefined, place: number): string => (labels ? ` (${labels[place]})` : "");
  return (row, column) => {
    const line = origin?.lines ? `line ${origin.lines[row]}` : `row ${row + 1}`;
    return `${origin?.file ?? name}, ${line}${label(rowLabels, row)}, column ${origin?.columns?.[column] ?? column + 1}${label(columnLabels, column)}`;
  };
}

/** A table as a value of the model, before it is fitted to a declaration. */
export function fromTable(table: Table, name: string, span: Span): Data {
  const { matrix } = table;
  // A square table with names along one side only, such as a covariance under a header, has them on both.
  const shared = matrix.rows === matrix.cols && matrix.rows > 1 ? (table.rowLabels ?? table.columnLabels) : undefined;
  const isMirrored = shared !== undefined && isSymmetric(table);
  // The lists are copied because each is given a provenance in this model, which a file's table outlives.
  const [rowLabels, columnLabels] = [table.rowLabels, table.columnLabels].map((labels) =>
    (labels ?? (isMirrored ? shared : undefined))?.slice(),
  );
  const describeCell = !isAllFinite(matrix.values) && matrix.values.includes(NaN) ? cellNamer(table, name) : undefined;
  const data: Data = {
    kind: "data",
    rows: matrix.rows,
    cols: matrix.cols,
    rowLabels,
    columnLabels,
    matrix,
    describeCell,
  };
  if (matrix.rows * matrix.cols === 1) checkComplete(data, span);
  return data;
}

function isSymmetric({ matrix: { kind, rows, values } }: Table): boolean {
  const mirror = (k: number): number => values[(k % rows) * rows + Math.floor(k / rows)];
  return kind === "dense" && values.every((entry, k) => Math.abs(entry - mirror(k)) <= 1e-6 * Math.abs(entry));
}
