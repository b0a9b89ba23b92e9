import { addPackedProduct } from "../../linalg/assembly/dense";
import { Ints, ints, NONE, Reals, reals } from "../../linalg/assembly/memory";
import { DEPTH, packedSize } from "../../linalg/assembly/product";
import { Sparse } from "../../linalg/assembly/sparse";
import { LARGEST_GROUP } from "./column-groups";

/** A block with this many products for each of its entries is multiplied as a dense one, if it is dense enough. */
const MANY_COLUMNS: i32 = 8;
const SPARSEST: f64 = 8;

/** Room for numbers that is used again and again, and grows by doubling. */
export class Room {
  private values: Reals = changetype<Reals>(0);
  private capacity: i32 = 0;

  /** What it held is lost. */
  take(count: i32): Reals {
    if (count > this.capacity) {
      this.capacity = max(count, 2 * this.capacity);
      this.values = reals(this.capacity);
    }
    return this.values;
  }
}

/** Some columns of a matrix on the rows that they touch, and how much each of these counts. */
export class Block {
  rows: i32 = 0;
  cols: i32 = 0;
  readonly start: Ints = ints(LARGEST_GROUP + 1).reset(1, 0);
  index: Ints = changetype<Ints>(0);
  /** The entries as they are given, and times the weights of their rows. */
  values: Reals = changetype<Reals>(0);
  weighed: Reals = changetype<Reals>(0);
  readonly weights: Reals;
  /** For each row of the matrix, its row here. It is NONE between blocks. */
  private readonly places: Ints;
  private readonly touched: Ints;
  private readonly entries: Room = new Room();
  private readonly work: Room = new Room();
  private readonly gram: Room = new Room();

  constructor(
    private readonly matrix: Sparse,
    height: i32,
    private readonly shared: Reals,
    private readonly alone: Reals,
  ) {
    this.weights = reals(height);
    this.places = ints(height).reset(height, NONE);
    this.touched = ints(height);
  }

  load(columns: Ints, cols: i32): void {
    const matrix = this.matrix,
      places = this.places,
      touched = this.touched,
      weights = this.weights;
    for (let k = 0; k < cols; k++) this.start[k + 1] = this.start[k] + matrix.count(columns[k]);
    const count = this.start[cols],
      values = this.entries.take(3 * count),
      weighed = values.from(count),
      index = changetype<Ints>(values.from(2 * count));
    let rows = 0;
    for (let k = 0, q = 0; k < cols; k++) {
      for (let p = matrix.start[columns[k]], end = matrix.start[columns[k] + 1]; p < end; p++, q++) {
        const i = matrix.index[p],
          isNew = places[i] === NONE;
        if (isNew) {
          touched[rows] = i;
          places[i] = rows++;
        }
        weights[places[i]] = isNew ? this.alone[i] : this.shared[i];
        index[q] = places[i];
        values[q] = matrix.values[p];
      }
    }
    for (let k = 0; k < rows; k++) places[touched[k]] = NONE;
    for (let q = 0; q < count; q++) weighed[q] = values[q] * weights[index[q]];
    this.rows = rows;
    this.cols = cols;
    this.index = index;
    this.values = values;
    this.weighed = weighed;
  }

  /** The products of the weighed columns. Row j has those of column j with itself and the ones before. */
  products(): Reals {
    const cols = this.cols,
      result = this.gram.take(cols * cols);
    result.clear(cols * cols);
    if (cols >= MANY_COLUMNS && SPARSEST * this.start[cols] >= <f64>this.rows * cols) this.addDenseProducts(result);
    else this.addSparseProducts(result);
    return result;
  }

  private addDenseProducts(result: Reals): void {
    const rows = this.rows,
      cols = this.cols,
      packed = packedSize(cols, min(rows, DEPTH));
    const left = this.work.take(2 * packed + rows * cols),
      right = left.from(packed),
      dense = right.from(packed);
    dense.clear(rows * cols);
    for (let j = 0, p = 0; j < cols; j++) {
      for (const end = this.start[j + 1]; p < end; p++) dense[j * rows + this.index[p]] = this.weighed[p];
    }
    addPackedProduct(result, cols, cols, rows, dense, rows, 1, dense, 1, rows, true, left, right);
    for (let j = 1; j < cols; j++) for (let k = 0; k < j; k++) result[j * cols + k] = result[k * cols + j];
  }

  /** The entries of each row so far form a list, the latest first. */
  private addSparseProducts(result: Reals): void {
    const cols = this.cols,
      count = this.start[cols],
      weighed = this.weighed;
    const earlier = changetype<Ints>(this.work.take(count)),
      columnOf = earlier.from(count),
      latest = this.touched.reset(this.rows, NONE);
    for (let j = 0, p = 0; j < cols; j++) {
      const row = result.from(j * cols);
      for (const end = this.start[j + 1]; p < end; p++) {
        const i = this.index[p],
          value = weighed[p];
        earlier[p] = latest[i];
        latest[i] = p;
        columnOf[p] = j;
        for (let q = p; q !== NONE; q = earlier[q]) row[columnOf[q]] += value * weighed[q];
      }
    }
  }
}
