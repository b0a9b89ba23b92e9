import { multiply } from "../../linalg/algebra.js";
import { CompensatedSums, isExact } from "../../linalg/compensated.js";
import { cholesky, divideByUpper, gram } from "../../linalg/dense.js";
import { denseMatrix, sparseMatrix, type SparseMatrix } from "../../linalg/matrix.js";
import { addProduct, toDense, transposeSparse } from "../../linalg/sparse.js";
import { dot, largestSize, lengthOf } from "../../linalg/vector.js";

/** Some columns of a program, unscaled, and how much each of their rows counts. */
export interface Block {
  readonly matrix: SparseMatrix;
  readonly weights: Float64Array;
}

/** A combination of columns that nearly cancels. It has 1 of `column`, and none of any later relation's. */
export interface Relation {
  readonly column: number;
  readonly weights: Float64Array;
  /** The length of what is left, and that as a share of what cancelled. */
  readonly length: number;
  readonly share: number;
  /** The columns that have a real part in it. */
  readonly parts: readonly number[];
  /** Whether what is left is no more than the rounding of the data, and yet cannot be taken for 0. */
  readonly isLost: boolean;
}

/** A column is nearly dependent on others if less than this share of it is its own. */
const WEAK = 1e-2;
/** Data that was computed has been rounded several times. Exact data is dependent only if all of it cancels. */
const ROUNDING = 1e-13;
const EXACTLY = 1e-19;
/** Each power of t cancels further by the share of the first. Below this, the next could be hidden in the rounding. */
const NEXT_LOST = 1e-11;
const REAL_PART = 1e-3;
const REFINEMENTS = 3;

function gramOf(matrix: SparseMatrix): Float64Array {
  const { rows, cols, start, index, values } = matrix;
  if (8 * values.length < rows * cols) return toDense(multiply(transposeSparse(matrix), matrix)).values;
  const transposed = denseMatrix(cols, rows);
  for (let j = 0; j < cols; j++)
    for (let p = start[j]; p < start[j + 1]; p++) transposed.values[j * rows + index[p]] = values[p];
  return gram(transposed).values;
}

function subtractScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let k = 0; k < source.length; k++) target[k] -= factor * source[k];
}

/** From this many columns on, the kernels are worth a try. */
const MANY = 24;

/** The same test as below for all the columns at once: with R'R the Gram matrix of unit columns, R⁻¹ has no large entry. */
function areAllApart(products: Float64Array, lengths: Float64Array): boolean {
  const size = lengths.length;
  const [unit, identity] = [denseMatrix(size, size), denseMatrix(size, size)];
  for (let i = 0; i < size; i++) {
    identity.values[i * size + i] = 1;
    for (let j = i; j < size; j++) unit.values[i * size + j] = products[i * size + j] / (lengths[i] * lengths[j]);
  }
  const root = cholesky(unit, WEAK ** 2);
  return root !== undefined && largestSize(divideByUpper(identity, root).values) < 1 / WEAK;
}

/**
 * Gram–Schmidt on the Gram matrix, which is accurate enough for the columns that are well apart. `basis` has the
 * combinations of those that are orthonormal.
 */
function sortColumns(products: Float64Array, lengths: Float64Array): { basis: Float64Array[]; weak: number[] } {
  const size = lengths.length;
  const [basis, weak]: [Float64Array[], number[]] = [[], []];
  for (let j = 0; j < size; j++) {
    if (lengths[j] === 0) continue;
    const row = products.subarray(j * size, (j + 1) * size);
    const v = new Float64Array(j + 1).fill(1, j);
    let left = row[j];
    for (const unit of basis) {
      const along = dot(unit, row);
      subtractScaled(v, unit, along);
      left -= along * along;
    }
    let cancelled = 0;
    for (let k = 0; k <= j; k++) cancelled = Math.max(cancelled, Math.abs(v[k]) * lengths[k]);
    if (left > (WEAK * cancelled) ** 2) basis.push(v.map((entry) => entry / Math.sqrt(left)));
    else weak.push(j);
  }
  return { basis, weak };
}

/**
 * The nearly dependent columns of a block, each made orthogonal to the rest. Those that are dependent, or dependent but
 * for rounding, are left out: moving along them changes nothing. That reading is not safe on top of another relation,
 * as for t³ beside 1, t and t², where rounding may have wiped out a real difference; such a relation is lost.
 */
export function findRelations({ matrix, weights }: Block): Relation[] {
  const { rows, cols, start, index, values } = matrix;
  const weighed = sparseMatrix(rows, cols, start, index, new Float64Array(values.length));
  for (let p = 0; p < values.length; p++) weighed.values[p] = values[p] * weights[index[p]];
  const products = gramOf(weighed);
  const lengths = new Float64Array(cols).map((_, j) => Math.sqrt(products[j * cols + j]));
  if (cols >= MANY && rows >= cols && areAllApart(products, lengths)) return [];
  const { basis, weak } = sortColumns(products, lengths);
  if (weak.length === 0) return [];
  const found: (Relation & { readonly image: Float64Array })[] = [];

  /** Removes from v, and from its image, what the columns so far can explain. */
  const project = (v: Float64Array, image: Float64Array): void => {
    const slopes = new Float64Array(cols);
    for (let j = 0; j < cols; j++)
      for (let p = start[j]; p < start[j + 1]; p++) slopes[j] += weighed.values[p] * image[index[p]];
    const explained = new Float64Array(cols);
    for (const unit of basis) subtractScaled(explained, unit, -dot(unit, slopes));
    subtractScaled(v, explained, 1);
    addProduct(weighed, explained, image, -1);
    for (const earlier of found) {
      const along = earlier.isLost ? 0 : dot(earlier.image, image) / earlier.length ** 2;
      subtractScaled(v, earlier.weights, along);
      subtractScaled(image, earlier.image, along);
    }
  };

  const counted = weights.filter((weight) => weight > 0).length;
  for (const column of weak) {
    if (basis.length + found.length >= counted) break;
    const v = new Float64Array(cols).fill(1, column, column + 1);
    let image: Float64Array = new Float64Array(0);
    for (let pass = 0; pass < REFINEMENTS; pass++) {
      const sums = new CompensatedSums(rows);
      v.forEach((weight, j) => weight !== 0 && sums.addColumn(matrix, j, weight));
      image = sums.values().map((entry, i) => entry * weights[i]);
      project(v, image);
    }
    const sizes = v.map((weight, j) => Math.abs(weight) * lengths[j]);
    const [length, cancelled] = [lengthOf(image), largestSize(sizes)];
    const parts = [...sizes.keys()].filter((j) => sizes[j] >= REAL_PART * cancelled);
    const isRounded = parts.some((j) => !values.subarray(start[j], start[j + 1]).every(isExact));
    const share = length / cancelled;
    const isDependent = !(share > (isRounded ? ROUNDING : EXACTLY));
    const below = found.filter((earlier) => earlier.parts.every((j) => parts.includes(j))).map(({ share }) => share);
    const isLost = isDependent && isRounded && below.length > 0 && Math.min(...below) * Math.max(...below) <= NEXT_LOST;
    if (isLost || !isDependent) found.push({ column, weights: v, length, share, parts, isLost, image });
  }
  return found;
}
