import { Lu } from "./lu.js";
import { grown, VectorList } from "./vector-list.js";

/** Where a constraint is held. A column without bounds is `LOOSE` at 0 until it first moves. */
export const [INACTIVE, AT_LOWER, AT_UPPER, LOOSE] = [0, -1, 1, 2];

/**
 * A linear program, minimize c'x with bounds on x and on Ax, at one of its bases. Constraint k < n is the bound on
 * x[k], and constraint n + i is row i. The basis is the n constraints that are held, so its order is that of the
 * columns, and a row that is not held comes and goes without a new factor. That is what a search with cuts needs.
 */
export class Vertex {
  rows: VectorList = new VectorList();
  readonly cost: Float64Array;
  /** By constraint. */
  lower: Float64Array;
  upper: Float64Array;
  value: Float64Array;
  side: Int8Array;
  /** By place in the basis: the constraint, and its multiplier in c = Σ dual·(its row). */
  readonly held: Int32Array;
  readonly dual: Float64Array;
  readonly lu: Lu;
  /** Whether the factor is not that of `held`, and how many have been made. */
  isStale: boolean = true;
  factors: number = 0;
  /** All zeros between uses. */
  readonly scratch: Float64Array;
  private readonly basis: VectorList = new VectorList();

  constructor(readonly size: number) {
    [this.cost, this.lower, this.upper, this.value, this.dual, this.scratch] = Array.from(
      { length: 6 },
      () => new Float64Array(size),
    );
    this.side = new Int8Array(size).fill(LOOSE);
    this.held = new Int32Array(size).map((_, k) => k);
    this.lu = new Lu(size);
  }

  /** The number of constraints. */
  get count(): number {
    return this.size + this.rows.count;
  }

  /** Closes the row whose entries have been pushed to `rows`. */
  closeRow(lower: number, upper: number): void {
    const k = this.count;
    if (k >= this.side.length) {
      [this.lower, this.upper, this.value] = [this.lower, this.upper, this.value].map((old) => grown(old, 2 * k + 8));
      this.side = grown(this.side, 2 * k + 8);
    }
    this.rows.close();
    this.lower[k] = lower;
    this.upper[k] = upper;
    this.side[k] = INACTIVE;
  }

  /** Keeps the rows that pass, in their order. The factor stays unless a row that is held goes. */
  keepRows(keeps: (row: number) => boolean): void {
    const { size, rows, lower, upper, side, held } = this;
    const { start, index, values, count } = rows;
    const moved = new Int32Array(count);
    let [kept, length] = [0, 0];
    for (let i = 0, p = 0; i < count; i++) {
      const end = start[i + 1];
      if (keeps(i)) {
        for (; p < end; p++, length++) {
          index[length] = index[p];
          values[length] = values[p];
        }
        const k = (moved[i] = size + kept);
        lower[k] = lower[size + i];
        upper[k] = upper[size + i];
        side[k] = side[size + i];
        start[++kept] = length;
      } else if (side[size + i] !== INACTIVE) this.isStale = true;
      p = end;
    }
    rows.truncate(kept);
    for (let place = 0; place < size; place++) if (held[place] >= size) held[place] = moved[held[place] - size];
  }

  factor(): void {
    const { size, basis, held, side } = this;
    const { start, index, values } = this.rows;
    basis.truncate(0);
    for (let place = 0; place < size; place++) {
      const i = held[place] - size;
      basis.reserve(i < 0 ? 1 : start[i + 1] - start[i]);
      if (i < 0) basis.push(held[place], 1);
      else for (let p = start[i]; p < start[i + 1]; p++) basis.push(index[p], values[p]);
      basis.close();
    }
    const repairs = this.lu.factor(basis);
    for (const [place] of repairs) side[held[place]] = INACTIVE;
    for (const [place, column] of repairs) side[(held[place] = column)] = LOOSE;
    this.isStale = false;
    this.factors += 1;
  }

  findDuals(): void {
    this.scratch.set(this.cost);
    this.lu.solve(this.scratch, this.dual);
  }

  /** The point at which the constraints that are held are at their bounds. */
  findValues(): void {
    const { size, held, side, lower, upper, scratch, value } = this;
    const boundOf = (k: number): number => (side[k] === AT_LOWER ? lower[k] : side[k] === AT_UPPER ? upper[k] : 0);
    for (let place = 0; place < size; place++) scratch[place] = boundOf(held[place]);
    this.lu.solveTransposed(scratch, value);
    for (let place = 0; place < size; place++) value[held[place]] = boundOf(held[place]);
    this.extend(value);
  }

  /** Given a vector on the columns, adds its products with the rows that are not held. */
  extend(vector: Float64Array): void {
    const { size, side } = this;
    const { start, index, values, count } = this.rows;
    for (let i = 0; i < count; i++) {
      if (side[size + i] !== INACTIVE) continue;
      let total = 0;
      for (let p = start[i], end = start[i + 1]; p < end; p++) total += values[p] * vector[index[p]];
      vector[size + i] = total;
    }
  }

  /** The weights, by place, with which the constraints that are held add up to constraint k. */
  express(k: number, weights: Float64Array): void {
    const { size, scratch } = this;
    const { start, index, values } = this.rows;
    if (k < size) scratch[k] = 1;
    else for (let p = start[k - size]; p < start[k - size + 1]; p++) scratch[index[p]] = values[p];
    this.lu.solve(scratch, weights);
  }

  /** The rates of all constraints that are not held, along the edge on which the one at `place` rises by 1. */
  edge(place: number, rates: Float64Array): void {
    this.scratch[place] = 1;
    this.lu.solveTransposed(this.scratch, rates);
    this.extend(rates);
  }

  objective(): number {
    let total = 0;
    for (let j = 0; j < this.size; j++) total += this.cost[j] * this.value[j];
    return total;
  }
}
