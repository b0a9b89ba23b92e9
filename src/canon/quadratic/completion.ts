import { constant, isConstant, shift } from "../../ir/affine.js";
import { DenseRow } from "../../ir/dense-row.js";
import type { Affine } from "../../ir/model.js";
import type { Triangle } from "../reduction/1-factor.js";

/** Σ rows² + rest, with `rest` linear. */
export interface Squares extends Triangle {
  readonly rest: Affine;
}

export interface Completion extends Squares {
  /** ‖h‖², for the amounts h by which the rows were shifted. */
  readonly shiftSquared: number;
  /** The total size of the numbers that add up to the constant of `rest`. */
  readonly constantSize: number;
}

/** A coefficient that has cancelled to below this share of its parts lies in the range of the rows. */
const IN_RANGE = 1e-11;

function weightOn(row: Affine, column: number): number {
  return row instanceof DenseRow ? row.values[column - row.first] : row.weights[row.columns.indexOf(column)];
}

/** Writes linear forms in terms of the rows of a triangle. It keeps two arrays over all columns, which are zero between calls. */
export class Eliminator {
  private values: Float64Array = new Float64Array(0);
  private sizes: Float64Array = new Float64Array(0);

  /** Σ parts = Σ coordinates[k]·rows[k] + remainder, by forward substitution. */
  express(
    parts: readonly Affine[],
    { rows, pivots }: Triangle,
  ): { coordinates: Float64Array; remainder: Affine; constantSize: number } {
    const touched: number[] = [];
    let [offset, constantSize] = [0, 0];
    const accumulate = (form: Affine, factor: number): void => {
      if (form instanceof DenseRow) this.addDense(form, factor, touched);
      else this.add(form, factor, touched);
      offset += factor * form.constant;
      constantSize += Math.abs(factor * form.constant);
    };
    for (const part of parts) accumulate(part, 1);
    const coordinates = new Float64Array(rows.length);
    pivots.forEach((pivot, k) => {
      if (pivot < 0 || !(Math.abs(this.values[pivot]) > 1e-15 * this.sizes[pivot])) return;
      coordinates[k] = this.values[pivot] / weightOn(rows[k], pivot);
      accumulate(rows[k], -coordinates[k]);
    });
    const columns = touched
      .filter((column) => Math.abs(this.values[column]) > IN_RANGE * this.sizes[column])
      .sort((a, b) => a - b);
    const remainder = { columns, weights: columns.map((column) => this.values[column]), constant: offset };
    for (const column of touched) this.values[column] = this.sizes[column] = 0;
    return { coordinates, remainder, constantSize };
  }

  /** ‖u‖² + ℓ = ‖u + h‖² + (ℓ − 2h'u − ‖h‖²), with h chosen to take up all of ℓ that lies in the range of the rows. */
  complete(triangle: Triangle, linearParts: readonly Affine[]): Completion {
    const { rows, pivots } = triangle;
    if (linearParts.every(isConstant)) {
      const [total, constantSize] = linearParts.reduce(
        ([sum, size], part) => [sum + part.constant, size + Math.abs(part.constant)],
        [0, 0],
      );
      return { rows, pivots, rest: constant(total), shiftSquared: 0, constantSize };
    }
    const { coordinates, remainder, constantSize } = this.express(linearParts, triangle);
    const shiftSquared = coordinates.reduce((total, coordinate) => total + (coordinate * coordinate) / 4, 0);
    const shifted = rows.map((row, k) => shift(row, coordinates[k] / 2));
    return {
      rows: shifted,
      pivots,
      rest: shift(remainder, -shiftSquared),
      shiftSquared,
      constantSize: constantSize + shiftSquared,
    };
  }

  private add({ columns, weights }: Affine, factor: number, touched: number[]): void {
    this.makeRoom(columns[columns.length - 1]);
    const { values, sizes } = this;
    for (let k = 0; k < columns.length; k++) {
      if (sizes[columns[k]] === 0) touched.push(columns[k]);
      values[columns[k]] += factor * weights[k];
      sizes[columns[k]] += Math.abs(factor * weights[k]);
    }
  }

  private addDense({ first, values: weights }: DenseRow, factor: number, touched: number[]): void {
    this.makeRoom(first + weights.length - 1);
    const { values, sizes } = this;
    for (let k = 0, j = first; k < weights.length; k++, j++) {
      const part = factor * weights[k];
      if (sizes[j] === 0) touched.push(j);
      values[j] += part;
      sizes[j] += Math.abs(part);
    }
  }

  private makeRoom(column: number): void {
    if (!(column >= this.values.length)) return;
    const [values, sizes] = [new Float64Array(2 * column + 2), new Float64Array(2 * column + 2)];
    values.set(this.values);
    sizes.set(this.sizes);
    [this.values, this.sizes] = [values, sizes];
  }
}
