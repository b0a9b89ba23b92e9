import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { entryAt, transpose } from "../../linalg/algebra.js";
import { denseMatrix, sparseMatrix, type Matrix, type SparseMatrix } from "../../linalg/matrix.js";
import type { Affine, Labels } from "../model.js";
import {
  checkSize,
  fromAffine,
  fromEntries,
  fromMatrix,
  transposeValue,
  type Data,
  type Shape,
  type Value,
} from "./value.js";

/** Places along one axis, counted from 0; undefined picks them all. */
export type Places = readonly number[] | undefined;

function pickLabels(labels: Labels | undefined, places: Places): Labels | undefined {
  return labels && places ? places.map((place) => labels[place]) : labels;
}

function pickColumns({ rows, start, index, values }: SparseMatrix, columns: readonly number[]): SparseMatrix {
  const starts = new Int32Array(columns.length + 1);
  columns.forEach((from, to) => (starts[to + 1] = starts[to] + start[from + 1] - start[from]));
  const result = sparseMatrix(
    rows,
    columns.length,
    starts,
    new Int32Array(starts[columns.length]),
    new Float64Array(starts[columns.length]),
  );
  columns.forEach((from, to) => {
    result.index.set(index.subarray(start[from], start[from + 1]), starts[to]);
    result.values.set(values.subarray(start[from], start[from + 1]), starts[to]);
  });
  return result;
}

function pickFromMatrix(matrix: Matrix, rows: Places, columns: Places): Matrix {
  if (matrix.kind === "sparse") {
    const narrowed = columns ? pickColumns(matrix, columns) : matrix;
    return rows ? transpose(pickColumns(transpose(narrowed), rows)) : narrowed;
  }
  const result = denseMatrix(rows?.length ?? matrix.rows, columns?.length ?? matrix.cols);
  for (let i = 0, p = 0; i < result.rows; i++) {
    const offset = (rows ? rows[i] : i) * matrix.cols;
    for (let j = 0; j < result.cols; j++) result.values[p++] = matrix.values[offset + (columns ? columns[j] : j)];
  }
  return result;
}

/** Refuses data that has a missing cell. */
export function checkComplete(data: Pick<Data, "matrix" | "describeCell">, span: Span): void {
  const gap = data.describeCell ? data.matrix.values.findIndex(Number.isNaN) : -1;
  if (gap < 0) return;
  const cell = data.describeCell?.(Math.floor(gap / data.matrix.cols), gap % data.matrix.cols);
  const hint = "fill the cell in, or leave out the rows that have gaps with dropmissing(…)";
  fail("missing-cell", span, `${excerpt(span)} uses an empty cell: ${cell}`, hint);
}

/** The transpose, which still knows the places of its missing cells. */
export function transposeData(data: Data): Data {
  if (data.rows * data.cols === 1) return data;
  const { describeCell } = data;
  return {
    ...(transposeValue(data) as Data),
    describeCell: describeCell && ((row, column) => describeCell(column, row)),
  };
}

/** One entry, counted from 0; undefined for a missing cell. */
export function entryOf(value: Value, row: number, column: number): Value | undefined {
  if (typeof value === "number") return value;
  if (value.kind === "symbolic") return fromAffine(value.entries[row * value.cols + column]);
  const entry = entryAt(value.matrix, row, column);
  return Number.isNaN(entry) ? undefined : entry;
}

/** The entries in the given rows and columns. Labels, and the places of missing cells, follow them. */
export function select(value: Value, rows: Places, columns: Places, span: Span): Value {
  if (typeof value === "number")
    return select({ ...SINGLE, matrix: denseMatrix(1, 1, Float64Array.of(value)) }, rows, columns, span);
  const entry = rows?.length === 1 && columns?.length === 1 ? entryOf(value, rows[0], columns[0]) : undefined;
  if (entry !== undefined) return entry;
  if (value.kind === "data" && value.matrix.kind === "sparse" && value.rows > 1 && rows?.length === 1 && !columns) {
    return transposeValue(select(transposeValue(value), undefined, rows, span));
  }
  const shape: Shape = {
    rows: rows?.length ?? value.rows,
    cols: columns?.length ?? value.cols,
    rowLabels: pickLabels(value.rowLabels, rows),
    columnLabels: pickLabels(value.columnLabels, columns),
  };
  if (value.kind === "symbolic") {
    checkSize(shape.rows * shape.cols, LIMITS.dimension, "entries", span);
    const entries: Affine[] = [];
    for (let i = 0; i < shape.rows; i++) {
      for (let j = 0; j < shape.cols; j++)
        entries.push(value.entries[(rows?.[i] ?? i) * value.cols + (columns?.[j] ?? j)]);
    }
    return fromEntries(shape, entries);
  }
  if (value.matrix.kind === "dense") checkSize(shape.rows * shape.cols, LIMITS.nonzeros, "stored numbers", span);
  const matrix = pickFromMatrix(value.matrix, rows, columns);
  const picked = fromMatrix(matrix, shape);
  const describe = value.describeCell;
  if (!describe || !matrix.values.some(Number.isNaN)) return picked;
  const describeCell = (i: number, j: number): string => describe(rows?.[i] ?? i, columns?.[j] ?? j);
  if (typeof picked !== "number") return { ...picked, describeCell };
  checkComplete({ matrix, describeCell }, span);
  return picked;
}

const SINGLE = { kind: "data", rows: 1, cols: 1 } as const;
