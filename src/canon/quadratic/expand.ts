import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import { combine, constant, isLinear, joinLists, withConstant } from "../../ir/affine.js";
import { formsOfTerm } from "../../ir/forms.js";
import type { Affine, FormTerm, ProductTerm } from "../../ir/model.js";
import { settle, sizeOf, sizeOfProduct, Sums } from "../../ir/rounding.js";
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
  const entries = joinLists(terms.map(({ term }) => formsOfTerm(term)));
  return entries.every(({ columns }) => columns.length <= 2) || columnsOf(entries).length <= LIMITS.denseOrder;
}

interface Pair {
  readonly weight: number;
  readonly a: Affine;
  readonly b: Affine;
}

/** Where the sum for xᵢxⱼ stands in a packed triangle. */
function placeInTriangle(i: number, j: number): number {
  return i > j ? (i * (i + 1)) / 2 + j : (j * (j + 1)) / 2 + i;
}

function denseSum(pairs: readonly Pair[], size: number, placeOf: ReadonlyMap<number, number>): Matrix {
  const sums = new Sums((size * (size + 1)) / 2);
  for (const { weight, a, b } of pairs) {
    const places = b.columns.map((column) => placeOf.get(column) as number);
    const sizes = b.weights.map(sizeOf);
    a.columns.forEach((column, p) => {
      const row = placeOf.get(column) as number;
      const [factor, factorSize] = [weight * a.weights[p], sizeOfProduct(weight, a.weights[p])];
      for (let q = 0; q < places.length; q++) {
        const own = Math.max(Math.abs(factor) * sizes[q], factorSize * Math.abs(b.weights[q]));
        sums.add(placeInTriangle(row, places[q]), factor * b.weights[q], own);
      }
    });
  }
  const symmetric = denseMatrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = sums.value(placeInTriangle(i, j));
      symmetric.values[i * size + j] = symmetric.values[j * size + i] = i === j ? entry : entry / 2;
    }
  }
  return symmetric;
}

function sparseSum(pairs: readonly Pair[], size: number, placeOf: ReadonlyMap<number, number>, count: number): Matrix {
  const [i, j] = [new Int32Array(2 * count), new Int32Array(2 * count)];
  const [v, sizes] = [new Float64Array(2 * count), new Float64Array(2 * count)];
  let k = 0;
  for (const { weight, a, b } of pairs) {
    for (let p = 0; p < a.columns.length; p++) {
      const [factor, factorSize] = [weight * a.weights[p], sizeOfProduct(weight, a.weights[p])];
      for (let q = 0; q < b.columns.length; q++, k += 2) {
        i[k] = j[k + 1] = placeOf.get(a.columns[p]) as number;
        j[k] = i[k + 1] = placeOf.get(b.columns[q]) as number;
        v[k] = v[k + 1] = (factor * b.weights[q]) / 2;
        sizes[k] = sizes[k + 1] =
          Math.max(Math.abs(factor) * sizeOf(b.weights[q]), factorSize * Math.abs(b.weights[q])) / 2;
      }
    }
  }
  const [sum, totals] = [fromTriplets(size, size, i, j, v), fromTriplets(size, size, i, j, sizes)];
  for (let column = 0; column < size; column++) {
    for (let p = sum.start[column]; p < sum.start[column + 1]; p++)
      sum.values[p] = settle(sum.values[p], entryAt(totals, sum.index[p], column));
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
  const columns = columnsOf(joinLists(terms.map(({ term }) => formsOfTerm(term))));
  const size = columns.length;
  const count = pairs.reduce((total, { a, b }) => total + a.columns.length * b.columns.length, 0);
  const isDense = size * size <= 8 * count;
  checkCount(isDense ? size * size : 2 * count);
  const placeOf = new Map(columns.map((column, place) => [column, place]));
  const matrix = isDense ? denseSum(pairs, size, placeOf) : sparseSum(pairs, size, placeOf, count);
  return { columns, matrix, linear: linearSum(pairs) };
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
  return combine(forms, factors);
}
