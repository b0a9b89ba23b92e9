import { errorOfProduct, errorOfSum } from "./assembly/rounding.js";
import type { SparseMatrix } from "./matrix.js";

/** Sums of products that carry their rounding errors along, and so are as good as in twice the precision (Ogita, Rump and Oishi). */
export class CompensatedSums {
  private readonly sums: Float64Array;
  private readonly errors: Float64Array;

  /** From their number, or from their first terms. */
  constructor(start: number | Float64Array) {
    this.sums = typeof start === "number" ? new Float64Array(start) : start.slice();
    this.errors = new Float64Array(this.sums.length);
  }

  restart(k: number, first: number = 0): void {
    this.sums[k] = first;
    this.errors[k] = 0;
  }

  /** Adds a·b to sum k. */
  add(k: number, a: number, b: number = 1): void {
    const product = a * b;
    const sum = this.sums[k] + product;
    const error = errorOfSum(this.sums[k], product, sum) + errorOfProduct(a, b, product);
    if (Number.isFinite(error)) this.errors[k] += error;
    this.sums[k] = sum;
  }

  /** Adds factor times a stored column. */
  addColumn({ start, index, values }: SparseMatrix, column: number, factor: number): void {
    for (let p = start[column]; p < start[column + 1]; p++) this.add(index[p], values[p], factor);
  }

  value(k: number): number {
    return this.sums[k] + this.errors[k];
  }

  /** What `value` leaves out. */
  remainder(k: number): number {
    return errorOfSum(this.sums[k], this.errors[k], this.value(k));
  }

  values(): Float64Array {
    return this.sums.map((_, k) => this.value(k));
  }
}
