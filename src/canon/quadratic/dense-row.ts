import { scale, shift } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { plus } from "../../ir/rounding.js";
import { scaled } from "../../linalg/vector.js";

/**
 * A form over the consecutive columns from `first` on, whose weights are a view of a dense matrix. It passes for any
 * other form, but makes its lists only if they are read, which they are not on the way from a factor to a cone program.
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
        return (this.#columns ??= Array.from(this.values, (_, k) => this.first + k));
      },
    },
    weights: {
      enumerable: true,
      get(this: DenseRow) {
        return (this.#weights ??= Array.from(this.values));
      },
    },
  };

  constructor(
    readonly first: number,
    readonly values: Float64Array,
    readonly constant: number,
  ) {
    Object.defineProperties(this, DenseRow.LISTS);
  }

  get length(): number {
    return this.values.length;
  }

  copyTo(index: Int32Array, values: Float64Array, at: number): void {
    const { first, length } = this;
    for (let k = 0; k < length; k++) index[at + k] = first + k;
    values.set(this.values, at);
  }
}

/** The form with these weights from the column `first` on. Zeros are left out, as in every form. */
export function denseRow(first: number, values: Float64Array, constant: number = 0): Affine {
  if (!values.includes(0)) return new DenseRow(first, values, constant);
  const columns: number[] = [];
  for (let k = 0; k < values.length; k++) if (values[k] !== 0) columns.push(first + k);
  return { columns, weights: columns.map((column) => values[column - first]), constant };
}

/** `shift`, which keeps a dense row dense. */
export function shiftRow(row: Affine, amount: number): Affine {
  if (!(row instanceof DenseRow) || amount === 0) return shift(row, amount);
  return new DenseRow(row.first, row.values, plus(row.constant, amount));
}

/** `scale`, which keeps a dense row dense. */
export function scaleRow(row: Affine, factor: number): Affine {
  if (!(row instanceof DenseRow) || factor === 1) return scale(row, factor);
  return denseRow(row.first, scaled(row.values, factor), factor * row.constant);
}
