import { DenseRow } from "../ir/dense-row.js";
import type { Affine } from "../ir/model.js";
import { copyForm, FormStore } from "../ir/store.js";
import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";

/** Rows that follow each other in a store, or one form. They all stand with one sign. */
interface Run {
  readonly source: FormStore | Affine;
  readonly first: number;
  end: number;
  readonly sign: 1 | -1;
}

export function lengthOf(form: Affine): number {
  return form instanceof DenseRow ? form.values.length : form.columns.length;
}

/** Rows of a cone program whose coefficients are still where the model has them, so that they are copied only once. */
export class PendingRows {
  readonly runs: Run[] = [];
  readonly constants: number[] = [];
  readonly owners: number[] = [];
  coefficients: number = 0;
  private last?: Run;

  get length(): number {
    return this.owners.length;
  }

  /** The row is sign·(the form's coefficients) + constant. Returns its place. */
  addForm(form: Affine, constant: number, sign: 1 | -1, owner: number): number {
    this.runs.push((this.last = { source: form, first: 0, end: 1, sign }));
    this.coefficients += lengthOf(form);
    this.constants.push(constant);
    return this.owners.push(owner) - 1;
  }

  addStored(store: FormStore, place: number, constant: number, sign: 1 | -1, owner: number): number {
    const { last } = this;
    if (last?.source === store && last.end === place && last.sign === sign) last.end += 1;
    else this.runs.push((this.last = { source: store, first: place, end: place + 1, sign }));
    this.coefficients += store.start[place + 1] - store.start[place];
    this.constants.push(constant);
    return this.owners.push(owner) - 1;
  }
}

/** Copies a run to the matrix from this row on, and returns the next row. */
function copyRun({ source, first, end, sign }: Run, { start, index, values }: SparseMatrix, row: number): number {
  const at = start[row];
  if (source instanceof FormStore) {
    source.copyTo(first, end, index, values, at);
    const own = source.start;
    for (let k = first; k < end; k++) start[++row] = at + own[k + 1] - own[first];
  } else {
    copyForm(source, index, values, at);
    start[++row] = at + lengthOf(source);
  }
  if (sign < 0) for (let p = at, stop = start[row]; p < stop; p++) values[p] = -values[p];
  return row;
}

/** The rows of the lists, one after another, as the stored columns of a matrix. */
export function joinRows(
  lists: readonly PendingRows[],
  width: number,
): { rows: SparseMatrix; h: Float64Array; owners: Int32Array } {
  const count = lists.reduce((sum, list) => sum + list.length, 0);
  const size = lists.reduce((sum, list) => sum + list.coefficients, 0);
  const rows = sparseMatrix(width, count, new Int32Array(count + 1), new Int32Array(size), new Float64Array(size));
  const [h, owners] = [new Float64Array(count), new Int32Array(count)];
  let row = 0;
  for (const list of lists) {
    h.set(list.constants, row);
    owners.set(list.owners, row);
    for (let k = 0; k < list.runs.length; k++) row = copyRun(list.runs[k], rows, row);
  }
  return { rows, h, owners };
}
