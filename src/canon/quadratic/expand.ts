import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import { combine, constant, isLinear, joinLists, withConstant, withoutRounding } from "../../ir/affine.js";
import type { Affine, FormTerm, ProductTerm } from "../../ir/model.js";
import { applyMatrix } from "../../ir/values/matrix-product.js";
import { checkSize } from "../../ir/values/value.js";
import { denseMatrix, type Matrix } from "../../linalg/matrix.js";
import { fromTriplets } from "../../linalg/sparse.js";
import { entryAt } from "../../linalg/algebra.js";

export type QuadraticTerm = ProductTerm | FormTerm;

export interface Weighted {
  readonly weight: number;
  readonly term: QuadraticTerm;
}

/** v'·matrix·v + linear, where v holds the variables `columns`. */
export interface Expansion {
  readonly columns: readonly number[];
  readonly matrix: Matrix;
  readonly linear: Affine;
}

export function argumentsOf(term: QuadraticTerm): readonly Affine[] {
  if (term.kind === "form") return term.vector;
  return term.left === term.right ? term.left : term.left.concat(term.right);
}

export function hasLinearArguments(term: QuadraticTerm): boolean {
  if (term.kind === "form") return term.vector.every(isLinear);
  return term.left.every(isLinear) && (term.left === term.right || term.right.every(isLinear));
}

export function columnsOf(forms: readonly Affine[]): number[] {
  const columns = new Set<number>();
  for (const form of forms) for (const column of form.columns) columns.add(column);
  return [...columns].sort((a, b) => a - b);
}

/** Whether multiplying out, as a last try before a refusal, is sure to stay small. */
export function isCheapToExpand(terms: readonly Weighted[]): boolean {
  const entries = joinLists(terms.map(({ term }) => argumentsOf(term)));
  return entries.every(({ columns }) => columns.length <= 2) || columnsOf(entries).length <= LIMITS.denseOrder;
}

/** What is left of a sum whose parts cancel to below this share of their sizes is rounding. */
const CANCELLED = 1e-14;

interface Pair {
  readonly weight: number;
  readonly a: Affine;
  readonly b: Affine;
}

function denseSum(pairs: readonly Pair[], size: number, placeOf: ReadonlyMap<number, number>): Matrix {
  const [values, sizes] = [new Float64Array(size * size), new Float64Array(size * size)];
  for (const { weight, a, b } of pairs) {
    const places = b.columns.map((column) => placeOf.get(column) as number);
    a.columns.forEach((column, p) => {
      const [row, factor] = [(placeOf.get(column) as number) * size, weight * a.weights[p]];
      for (let q = 0; q < places.length; q++) {
        values[row + places[q]] += factor * b.weights[q];
        sizes[row + places[q]] += Math.abs(factor * b.weights[q]);
      }
    });
  }
  const symmetric = denseMatrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const [p, q] = [i * size + j, j * size + i];
      if (Math.abs(values[p] + values[q]) > CANCELLED * (sizes[p] + sizes[q]))
        symmetric.values[p] = (values[p] + values[q]) / 2;
    }
  }
  return symmetric;
}

function sparseSum(pairs: readonly Pair[], size: number, placeOf: ReadonlyMap<number, number>, count: number): Matrix {
  const [i, j, v] = [new Int32Array(2 * count), new Int32Array(2 * count), new Float64Array(2 * count)];
  let k = 0;
  for (const { weight, a, b } of pairs) {
    for (let p = 0; p < a.columns.length; p++) {
      for (let q = 0; q < b.columns.length; q++, k += 2) {
        i[k] = j[k + 1] = placeOf.get(a.columns[p]) as number;
        j[k] = i[k + 1] = placeOf.get(b.columns[q]) as number;
        v[k] = v[k + 1] = (weight * a.weights[p] * b.weights[q]) / 2;
      }
    }
  }
  const [sum, sizes] = [fromTriplets(size, size, i, j, v), fromTriplets(size, size, i, j, v.map(Math.abs))];
  for (let column = 0; column < size; column++) {
    for (let p = sum.start[column]; p < sum.start[column + 1]; p++) {
      if (Math.abs(sum.values[p]) <= CANCELLED * entryAt(sizes, sum.index[p], column)) sum.values[p] = 0;
    }
  }
  return sum;
}

/** Multiplies out terms whose arguments are linear. The matrix is symmetric. */
export function expand(terms: readonly Weighted[], span: Span): Expansion {
  const checkCount = (count: number): void =>
    checkSize(count, LIMITS.nonzeros, "coefficients when multiplied out", span);
  const pairs: Pair[] = [];
  for (const { weight, term } of terms) {
    const left = term.kind === "form" ? term.vector : term.left;
    const right = term.kind === "form" ? applyMatrix(term.matrix, left, checkCount) : term.right;
    for (let k = 0; k < left.length; k++) pairs.push({ weight, a: left[k], b: right[k] });
  }
  const columns = columnsOf(joinLists(terms.map(({ term }) => argumentsOf(term))));
  const size = columns.length;
  const count = pairs.reduce((total, { a, b }) => total + a.columns.length * b.columns.length, 0);
  const isDense = size * size <= 8 * count;
  checkCount(isDense ? size * size : 2 * count);
  const placeOf = new Map(columns.map((column, place) => [column, place]));
  const matrix = isDense ? denseSum(pairs, size, placeOf) : sparseSum(pairs, size, placeOf, count);
  return { columns, matrix, linear: linearSum(pairs) };
}

function sizesOf({ columns, weights, constant: offset }: Affine): Affine {
  return { columns, weights: weights.map(Math.abs), constant: Math.abs(offset) };
}

/** The linear and constant parts of the products. */
function linearSum(pairs: readonly Pair[]): Affine {
  const shifted = pairs.filter(({ a, b }) => a.constant !== 0 || b.constant !== 0);
  const forms = shifted.flatMap(({ a, b }) => [withConstant(a, 0), withConstant(b, 0), constant(a.constant)]);
  const factors = shifted.flatMap(({ weight, a, b }) => [
    weight * b.constant,
    weight * a.constant,
    weight * b.constant,
  ]);
  return withoutRounding(combine(forms, factors), combine(forms.map(sizesOf), factors.map(Math.abs)), CANCELLED);
}
