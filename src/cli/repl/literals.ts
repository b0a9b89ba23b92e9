import { partsOfTable } from "../../ir/data/complex-table.js";
import type { Family, Table } from "../../ir/data/table.js";
import type { Matrix, SparseMatrix } from "../../linalg/matrix.js";

/** A value with more entries than this does not belong in the text of a model. */
const LARGEST_LITERAL = 10_000;

function rowsOf({ rows, cols, values }: Matrix, write: (value: number) => string): string[][] {
  return Array.from({ length: rows }, (_, i) => Array.from(values.subarray(i * cols, (i + 1) * cols), write));
}

/** A table in the language, if it can say all of it: it has no way to write labels or an empty cell. */
export function toLiteral(table: Table): string | undefined {
  if (table.imaginary) {
    const [re, im] = partsOfTable(table).map(toLiteral);
    return re && im && `${re} + 1im * (${im})`;
  }
  const {
    matrix: { kind, rows, cols, values },
    rowLabels,
    columnLabels,
  } = table;
  if (kind === "sparse" || rowLabels || columnLabels || values.length > LARGEST_LITERAL || values.includes(NaN))
    return undefined;
  const lines = rowsOf(table.matrix, (value) => String(value).replace("Infinity", "∞")).map((row) => row.join(", "));
  if (cols === 1) return rows === 1 ? lines[0] : `[${lines.join(", ")}]`;
  return rows === 1 ? `[${lines[0]}]'` : `[${lines.join(";\n  ")}]`;
}

function jsonNumber(value: number): string {
  return Number.isNaN(value) ? "null" : String(value);
}

/** An object is written by hand, since JavaScript's own would put labels such as years in another order. */
export function jsonCollection(
  items: readonly string[],
  keys: readonly string[] | undefined,
  separator: string = ", ",
): string {
  return keys
    ? `{${items.map((item, k) => `${JSON.stringify(keys[k])}: ${item}`).join(separator)}}`
    : `[${items.join(separator)}]`;
}

function jsonTriplets({ rows, cols, start, index, values }: SparseMatrix): string {
  const columns = new Int32Array(index.length);
  for (let j = 0; j < cols; j++) columns.fill(j, start[j], start[j + 1]);
  const lists = [index, columns, values].map((list) => jsonCollection(Array.from(list, jsonNumber), undefined));
  return jsonCollection([String(rows), String(cols), ...lists], ["rows", "cols", "i", "j", "v"]);
}

function jsonMatrix(matrix: Matrix): string {
  if (matrix.kind === "sparse") return jsonTriplets(matrix);
  return jsonCollection(
    rowsOf(matrix, jsonNumber).map((row) => jsonCollection(row, undefined)),
    undefined,
  );
}

/** A table as the JSON that reads back to it. */
export function toJsonText(table: Table | Family): string {
  if (table.imaginary)
    return jsonCollection(['"Complex"', ...partsOfTable(table).map(toJsonText)], ["mathjs", "re", "im"]);
  if (table.kind === "family") return jsonCollection(table.members.map(jsonMatrix), table.labels);
  const { matrix, rowLabels, columnLabels } = table;
  if (matrix.kind === "sparse") return jsonTriplets(matrix);
  const rows = rowsOf(matrix, jsonNumber).map((row) =>
    matrix.cols === 1 ? row[0] : jsonCollection(row, columnLabels),
  );
  return jsonCollection(rows, rowLabels);
}
