import { forEachEntry } from "../linalg/algebra.js";
import { CompensatedSums } from "../linalg/compensated.js";
import type { Matrix } from "../linalg/matrix.js";
import { DenseRow } from "./dense-row.js";
import type { Affine, AtomTerm, FormTerm, Model, ProductTerm, Row } from "./model.js";
import { StoredRow } from "./rows.js";
import { SharedSums } from "./shared.js";
import type { FormList, FormStore } from "./store.js";

/** The relative change in the arguments by which the size of a term is probed. */
const PROBE = 1e-6;
/** A sum that is left with less than this share of its parts is added up again, with its rounding errors. */
const CANCELLED = 1e-5;

function compensatedForm(matrix: Matrix, v: Float64Array): number {
  const [image, total] = [new CompensatedSums(v.length), new CompensatedSums(1)];
  forEachEntry(matrix, (i, j, entry) => image.add(i, entry, v[j]));
  v.forEach((entry, i) => {
    total.add(0, entry, image.value(i));
    total.add(0, entry, image.remainder(i));
  });
  return total.value(0);
}

/** Writes the product of stored line j with v, and that of its sizes with `reach`. */
function lineProducts(matrix: Matrix, j: number, v: Float64Array, reach: Float64Array, out: Float64Array): void {
  const { rows, values } = matrix;
  let image = 0;
  let size = 0;
  if (matrix.kind === "dense") {
    for (let i = 0, p = j * rows; i < rows; i++, p++) {
      image += values[p] * v[i];
      size += Math.abs(values[p]) * reach[i];
    }
  } else {
    for (let p = matrix.start[j], end = matrix.start[j + 1]; p < end; p++) {
      image += values[p] * v[matrix.index[p]];
      size += Math.abs(values[p]) * reach[matrix.index[p]];
    }
  }
  out[0] = image;
  out[1] = size;
}

const products = new Float64Array(2);

function quadraticForm(matrix: Matrix, v: Float64Array, sizes: Float64Array): [value: number, size: number] {
  const reach = v.map((entry, i) => Math.abs(entry) + PROBE * sizes[i]);
  let [value, size] = [0, 0];
  for (let j = 0; j < matrix.rows; j++) {
    lineProducts(matrix, j, v, reach, products);
    value += products[0] * v[j];
    size += products[1] * sizes[j];
  }
  return [Math.abs(value) < CANCELLED * size ? compensatedForm(matrix, v) : value, size];
}

/**
 * The model as written, at a point. Beside each value stands its size: how far the value moves for each
 * relative change in the numbers that make it up. For a sum, that is the total size of its parts.
 */
export class Evaluation {
  private readonly termValues: Float64Array;
  private readonly termSizes: Float64Array;
  private readonly sum: CompensatedSums = new CompensatedSums(1);

  /** A solution comes with the `sizes` of its variables, which are at least |x|. */
  constructor(
    model: Model,
    private x: Float64Array,
    private sizes: Float64Array = x,
  ) {
    this.termValues = new Float64Array(model.terms.length);
    this.termSizes = new Float64Array(model.terms.length);
    this.addUpShared(model);
    model.terms.forEach((term, k) => {
      if (term.kind === "product") this.product(term, k);
      else if (term.kind === "form") this.form(term, k);
      else this.atom(term, k);
    });
  }

  value(form: Affine): number {
    if (form instanceof DenseRow) return this.denseValue(form);
    const { columns, weights, constant } = form;
    let total = constant;
    let size = Math.abs(constant);
    for (let k = 0; k < columns.length; k++) {
      const part = weights[k] * this.column(columns[k]);
      total += part;
      size += Math.abs(part);
    }
    if (!(Math.abs(total) < CANCELLED * size)) return total;
    this.sum.restart(0, constant);
    for (let k = 0; k < columns.length; k++) this.sum.add(0, weights[k], this.column(columns[k]));
    return this.sum.value(0);
  }

  /** The value of a form in a store. */
  valueAt({ start, index, values, constants }: FormStore, place: number): number {
    const { x, sum } = this;
    const end = start[place + 1];
    let total = constants[place];
    let size = Math.abs(total);
    for (let p = start[place]; p < end; p++) {
      const part = values[p] * x[index[p]];
      total += part;
      size += Math.abs(part);
    }
    if (!(Math.abs(total) < CANCELLED * size)) return total;
    sum.restart(0, constants[place]);
    for (let p = start[place]; p < end; p++) sum.add(0, values[p], x[index[p]]);
    return sum.value(0);
  }

  sizeAt({ start, index, values, constants }: FormStore, place: number): number {
    const { sizes } = this;
    let total = Math.abs(constants[place]);
    for (let p = start[place], end = start[place + 1]; p < end; p++) total += Math.abs(values[p] * sizes[index[p]]);
    return total;
  }

  valueOfRow(row: Row): number {
    return row instanceof StoredRow ? this.valueAt(row.store, row.place) : this.value(row.body);
  }

  sizeOfRow(row: Row): number {
    return row instanceof StoredRow ? this.sizeAt(row.store, row.place) : this.size(row.body);
  }

  valuesOf({ store, first, length }: FormList): number[] {
    const values: number[] = [];
    for (let k = 0; k < length; k++) values.push(this.valueAt(store, first + k));
    return values;
  }

  largestSizeOf({ store, first, length }: FormList): number {
    let largest = 0;
    for (let k = 0; k < length; k++) largest = Math.max(largest, this.sizeAt(store, first + k));
    return largest;
  }

  /** The total size of the values of its nonlinear terms, which no shift of a variable changes. */
  sizeOfTerms({ columns, weights }: Affine): number {
    let total = 0;
    for (let k = 0; k < columns.length && columns[k] < 0; k++) total += Math.abs(weights[k] * this.column(columns[k]));
    return total;
  }

  size(form: Affine): number {
    if (form instanceof DenseRow) return this.denseSize(form);
    const { columns, weights, constant } = form;
    let total = Math.abs(constant);
    for (let k = 0; k < columns.length; k++) {
      total += Math.abs(weights[k] * (columns[k] < 0 ? this.termSizes[~columns[k]] : this.sizes[columns[k]]));
    }
    return total;
  }

  private denseValue({ first, values, constant }: DenseRow): number {
    const { x, sum } = this;
    let total = constant;
    let size = Math.abs(constant);
    for (let k = 0; k < values.length; k++) {
      const part = values[k] * x[first + k];
      total += part;
      size += Math.abs(part);
    }
    if (!(Math.abs(total) < CANCELLED * size)) return total;
    sum.restart(0, constant);
    for (let k = 0; k < values.length; k++) sum.add(0, values[k], x[first + k]);
    return sum.value(0);
  }

  private denseSize({ first, values, constant }: DenseRow): number {
    const { sizes } = this;
    let total = Math.abs(constant);
    for (let k = 0; k < values.length; k++) total += Math.abs(values[k] * sizes[first + k]);
    return total;
  }

  /** A shared sum has the value that the user's variables give it, whatever the point says. */
  private addUpShared(model: Model): void {
    const sums = SharedSums.of(model);
    if (!sums) return;
    const withRoom = (values: Float64Array): Float64Array => {
      const copy = new Float64Array(Math.max(model.size, values.length));
      copy.set(values);
      return copy.fill(0, sums.first, sums.end);
    };
    const isPlainPoint = this.sizes === this.x;
    this.x = withRoom(this.x);
    this.sizes = isPlainPoint ? this.x : withRoom(this.sizes);
    sums.equations.forEach((equation, k) => {
      if (!isPlainPoint) this.sizes[sums.first + k] = this.size(equation);
      this.x[sums.first + k] = this.value(equation);
    });
  }

  private column(column: number): number {
    return column < 0 ? this.termValues[~column] : this.x[column];
  }

  private product({ left, right }: ProductTerm, place: number): void {
    for (let k = 0; k < left.length; k++) {
      const a = this.value(left[k]);
      const sizeA = this.size(left[k]);
      const b = left === right ? a : this.value(right[k]);
      const sizeB = left === right ? sizeA : this.size(right[k]);
      this.termValues[place] += a * b;
      this.termSizes[place] += (Math.abs(a) * sizeB + Math.abs(b) * sizeA) / 2 + PROBE * sizeA * sizeB;
    }
  }

  private form({ vector, matrix }: FormTerm, place: number): void {
    const [values, sizes] = [new Float64Array(vector.length), new Float64Array(vector.length)];
    vector.forEach((entry, k) => {
      values[k] = this.value(entry);
      sizes[k] = this.size(entry);
    });
    [this.termValues[place], this.termSizes[place]] = quadraticForm(matrix, values, sizes);
  }

  /** In a solution, an argument just outside the domain counts as on its edge, since the cone's own rows are checked too. */
  private atom({ atom, args }: AtomTerm, place: number): void {
    const [values, near, far]: number[][] = [[], [], []];
    for (let k = 0; k < args.length; k++) {
      let entry = this.value(args[k]);
      const size = this.size(args[k]);
      if (entry < 0 && atom.needsNonnegative?.(k)) entry = this.sizes !== this.x || -entry <= PROBE * size ? 0 : NaN;
      const step = entry < 0 ? -size : size;
      values.push(entry);
      near.push(entry + PROBE * step);
      far.push(entry + step);
    }
    const value = atom.value(values);
    const [tangent, chord] = [Math.abs(atom.value(near) - value) / PROBE, Math.abs(atom.value(far) - value)];
    this.termValues[place] = value;
    // Near the edge of a domain, as for log, the tangent is far steeper than the chord.
    this.termSizes[place] = Math.max(Math.abs(value), Math.min(tangent, chord) || 0);
  }
}
