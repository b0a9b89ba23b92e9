import type { Affine } from "./model.js";

function listOf(values: Float64Array): number[] {
  const list = new Array<number>(values.length);
  for (let k = 0; k < values.length; k++) list[k] = values[k];
  return list;
}

function runOf(first: number, length: number): number[] {
  const list = new Array<number>(length);
  for (let k = 0; k < length; k++) list[k] = first + k;
  return list;
}

/**
 * A form over the consecutive variables from `first` on, whose weights are a view of a dense matrix. It passes for any
 * other form, but makes its lists only if they are read, which they are not on the usual way to a cone program.
 */
export class DenseRow implements Affine {
  declare readonly columns: readonly number[];
  declare readonly weights: readonly number[];
  #columns?: readonly number[];
  #weights?: readonly number[];

  /** Own properties, so that a spread copies them. */
  private static readonly LISTS: PropertyDescriptorMap = {
    columns: {
      enumerable: true,
      get(this: DenseRow) {
        return (this.#columns ??= runOf(this.first, this.values.length));
      },
    },
    weights: {
      enumerable: true,
      get(this: DenseRow) {
        return (this.#weights ??= listOf(this.values));
      },
    },
  };

  /** The rows of one matrix may share their list of `columns`. */
  constructor(
    readonly first: number,
    readonly values: Float64Array,
    readonly constant: number,
    columns?: readonly number[],
  ) {
    this.#columns = columns;
    Object.defineProperties(this, DenseRow.LISTS);
  }

  /** Over the same variables. */
  with(values: Float64Array, constant: number): DenseRow {
    return new DenseRow(this.first, values, constant, this.#columns);
  }

  copyTo(index: Int32Array, values: Float64Array, at: number): void {
    const { first } = this;
    for (let k = 0, { length } = this.values; k < length; k++) index[at + k] = first + k;
    values.set(this.values, at);
  }
}

export function hasZero(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (values[k] === 0) return true;
  return false;
}

/** The form with these weights from the variable `first` on. Zeros are left out, as in every form. */
export function denseRow(first: number, values: Float64Array): Affine {
  if (!hasZero(values)) return new DenseRow(first, values, 0);
  const columns: number[] = [];
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) columns.push(first + k);
  return { columns, weights: columns.map((column) => values[column - first]), constant: 0 };
}
