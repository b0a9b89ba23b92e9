/** Entry (i, j) is `values[i * cols + j]`. */
export interface DenseMatrix {
  readonly kind: "dense";
  readonly rows: number;
  readonly cols: number;
  readonly values: Float64Array;
}

/** Compressed columns: column j has the entries `start[j]` up to `start[j + 1]`, with rising row `index`. */
export interface SparseMatrix {
  readonly kind: "sparse";
  readonly rows: number;
  readonly cols: number;
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly values: Float64Array;
}

export type Matrix = DenseMatrix | SparseMatrix;

export function denseMatrix(rows: number, cols: number, values?: Float64Array): DenseMatrix {
  return { kind: "dense", rows, cols, values: values ?? new Float64Array(rows * cols) };
}

export function sparseMatrix(
  rows: number,
  cols: number,
  start: Int32Array,
  index: Int32Array,
  values: Float64Array,
): SparseMatrix {
  return { kind: "sparse", rows, cols, start, index, values };
}
