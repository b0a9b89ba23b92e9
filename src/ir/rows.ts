import type { Affine, PlainRow, Row } from "./model.js";

/** Beyond this, copying a row at once is faster than a loop. */
const LONG_ROW = 24;
/** A store grows by blocks, each twice the last up to a limit, so that nothing is copied again and little is left empty. */
const [FIRST_BLOCK, LARGEST_BLOCK] = [1 << 10, 1 << 16];

/** The columns and weights of compressed rows. */
export interface Block {
  readonly index: Int32Array;
  readonly values: Float64Array;
}

export function copyList(list: readonly number[], target: Int32Array | Float64Array, at: number): void {
  if (list.length > LONG_ROW) target.set(list, at);
  else for (let k = 0; k < list.length; k++) target[at + k] = list[k];
}

/** A linear row whose coefficients are in typed arrays. A spread would drop its `body`, so copy it with `plainRow`. */
export class StoredRow {
  declare readonly inner?: undefined;
  declare readonly isImaginary?: undefined;

  constructor(
    private readonly block: Block,
    private readonly firstColumn: number,
    private readonly firstWeight: number,
    readonly length: number,
    readonly constant: number,
    readonly lower: number,
    readonly upper: number,
    readonly entry: number,
  ) {}

  /** A new copy at each reading. */
  get body(): Affine {
    const { block, firstColumn, firstWeight, length, constant } = this;
    const columns = new Array<number>(length);
    const weights = new Array<number>(length);
    for (let k = 0; k < length; k++) {
      columns[k] = block.index[firstColumn + k];
      weights[k] = block.values[firstWeight + k];
    }
    return { columns, weights, constant };
  }

  /** The value of the body at x, the total size of its parts, and that total with each variable taken at its size. */
  measure(x: Float64Array, sizes: Float64Array): { value: number; parts: number; size: number } {
    const { block, firstColumn, firstWeight, length } = this;
    let value = this.constant;
    let parts = Math.abs(value);
    let size = parts;
    for (let k = 0; k < length; k++) {
      const column = block.index[firstColumn + k];
      const weight = block.values[firstWeight + k];
      value += weight * x[column];
      parts += Math.abs(weight * x[column]);
      size += Math.abs(weight * sizes[column]);
    }
    return { value, parts, size };
  }

  copyTo(index: Int32Array, values: Float64Array, at: number): void {
    const { block, firstColumn, firstWeight, length } = this;
    if (length > LONG_ROW) {
      index.set(block.index.subarray(firstColumn, firstColumn + length), at);
      values.set(block.values.subarray(firstWeight, firstWeight + length), at);
      return;
    }
    for (let k = 0; k < length; k++) {
      index[at + k] = block.index[firstColumn + k];
      values[at + k] = block.values[firstWeight + k];
    }
  }
}

/** Takes linear rows one by one. Neighbours with one list of columns, as in a dense matrix, store it once. */
export class RowStore {
  private block: Block = { index: new Int32Array(FIRST_BLOCK), values: new Float64Array(FIRST_BLOCK) };
  private columnCount: number = 0;
  private weightCount: number = 0;
  private lastColumns?: readonly number[];

  add({ columns, weights, constant }: Affine, lower: number, upper: number, entry: number): StoredRow {
    const { length } = columns;
    if (columns !== this.lastColumns) {
      if (this.columnCount + length > this.block.index.length) {
        this.block = { ...this.block, index: new Int32Array(nextSize(this.block.index.length, length)) };
        this.columnCount = 0;
      }
      copyList((this.lastColumns = columns), this.block.index, this.columnCount);
      this.columnCount += length;
    }
    if (this.weightCount + length > this.block.values.length) {
      this.block = { ...this.block, values: new Float64Array(nextSize(this.block.values.length, length)) };
      this.weightCount = 0;
    }
    const first = this.weightCount;
    copyList(weights, this.block.values, first);
    this.weightCount += length;
    return new StoredRow(this.block, this.columnCount - length, first, length, constant, lower, upper, entry);
  }
}

/** A whole number of rows of this length. */
function nextSize(last: number, length: number): number {
  return length * Math.max(1, Math.floor(Math.min(2 * last, LARGEST_BLOCK) / length));
}

export function plainRow(row: Row): PlainRow {
  return row instanceof StoredRow ? { body: row.body, lower: row.lower, upper: row.upper, entry: row.entry } : row;
}

export function lengthOfRow(row: Row): number {
  return row instanceof StoredRow ? row.length : row.body.columns.length;
}
