import { isAllFinite, sameNumbers } from "../linalg/algebra.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import { scaled } from "../linalg/vector.js";
import { DenseRow } from "./dense-row.js";
import type { Affine } from "./model.js";
import { isInheriting, plus, Sums, times } from "./rounding.js";

const NONE: readonly number[] = [];
const UNIT: readonly number[] = [1];

export function constant(value: number): Affine {
  return { columns: NONE, weights: NONE, constant: value };
}

export const ZERO: Affine = constant(0);
export const ONE: Affine = constant(1);

export function column(index: number): Affine {
  return { columns: [index], weights: UNIT, constant: 0 };
}

/** One stored column of a sparse matrix as a form. */
export function storedColumn({ start, index, values }: SparseMatrix, place: number, offset: number = 0): Affine {
  const first = start[place];
  const length = start[place + 1] - first;
  const columns = new Array<number>(length);
  const weights = new Array<number>(length);
  for (let k = 0; k < length; k++) {
    columns[k] = index[first + k];
    weights[k] = values[first + k];
  }
  return { columns, weights, constant: offset };
}

export function isConstant(form: Affine): boolean {
  return form.columns.length === 0;
}

/** Whether it is affine in the variables alone. */
export function isLinear(form: Affine): boolean {
  return form.columns.length === 0 || form.columns[0] >= 0;
}

/** How many of its columns are terms. */
export function countTerms({ columns }: Affine): number {
  let count = 0;
  while (count < columns.length && columns[count] < 0) count += 1;
  return count;
}

export function linearPart(form: Affine): Affine {
  const terms = countTerms(form);
  if (terms === 0) return form;
  return { columns: form.columns.slice(terms), weights: form.weights.slice(terms), constant: form.constant };
}

export function withConstant(form: Affine, value: number): Affine {
  if (form instanceof DenseRow) return form.with(form.values, value);
  return { columns: form.columns, weights: form.weights, constant: value };
}

export function shift(form: Affine, amount: number): Affine {
  return amount === 0 ? form : withConstant(form, plus(form.constant, amount));
}

export function scale(form: Affine, factor: number): Affine {
  if (factor === 1) return form;
  if (factor === 0) return ZERO;
  if (form instanceof DenseRow && !isInheriting())
    return form.with(scaled(form.values, factor), factor * form.constant);
  const weights: number[] = new Array(form.weights.length);
  for (let k = 0; k < weights.length; k++) weights[k] = times(factor, form.weights[k]);
  return { columns: form.columns, weights, constant: times(factor, form.constant) };
}

/** a + factor·b */
export function add(a: Affine, b: Affine, factor: number = 1): Affine {
  if (isConstant(b)) return shift(a, times(factor, b.constant));
  if (isConstant(a)) return shift(scale(b, factor), a.constant);
  const columns: number[] = new Array(a.columns.length + b.columns.length);
  const weights: number[] = new Array(columns.length);
  let count = 0;
  for (let p = 0, q = 0; p < a.columns.length || q < b.columns.length;) {
    const inA = q === b.columns.length || (p < a.columns.length && a.columns[p] <= b.columns[q]);
    const inB = p === a.columns.length || (q < b.columns.length && b.columns[q] <= a.columns[p]);
    columns[count] = inA ? a.columns[p] : b.columns[q];
    weights[count] = plus(inA ? a.weights[p++] : 0, inB ? b.weights[q++] : 0, factor);
    if (weights[count] !== 0) count += 1;
  }
  if (count < columns.length) columns.length = weights.length = count;
  return { columns, weights, constant: plus(a.constant, b.constant, factor) };
}

/** A sum without the entries that have cancelled to below `share` of their size in `sizes`. */
export function withoutRounding(sum: Affine, sizes: Affine, share: number): Affine {
  const result = {
    columns: [] as number[],
    weights: [] as number[],
    constant: Math.abs(sum.constant) > share * Math.abs(sizes.constant) ? sum.constant : 0,
  };
  for (let k = 0, p = 0; k < sum.columns.length; k++) {
    while (sizes.columns[p] < sum.columns[k]) p += 1;
    if (sizes.columns[p] === sum.columns[k] && Math.abs(sum.weights[k]) <= share * Math.abs(sizes.weights[p])) continue;
    result.columns.push(sum.columns[k]);
    result.weights.push(sum.weights[k]);
  }
  return result;
}

export function subtract(a: Affine, b: Affine): Affine {
  return add(a, b, -1);
}

type Factors = ArrayLike<number> | undefined;

/** Kept between calls, so that a short sum allocates nothing but its result. */
const scratch = new Sums(1024);

/** Adds up the weights of each column, in an array over their range if that is short and otherwise over their ranks. */
function collect(forms: readonly Affine[], factors: Factors, count: number, lowest: number, range: number): Affine {
  let ranks: Map<number, number> | undefined;
  let distinct: number[] | undefined;
  if (range > 8 * count) {
    ranks = new Map();
    for (let k = 0; k < forms.length; k++)
      if (!factors || factors[k] !== 0) for (const index of forms[k].columns) ranks.set(index, 0);
    distinct = [...ranks.keys()].sort((a, b) => a - b);
    for (let place = 0; place < distinct.length; place++) ranks.set(distinct[place], place);
  }
  const length = distinct?.length ?? range;
  const sums = length <= scratch.length ? scratch : new Sums(length);
  for (let k = 0; k < forms.length; k++) {
    const factor = factors ? factors[k] : 1;
    const { columns, weights } = forms[k];
    for (let p = 0; factor !== 0 && p < columns.length; p++)
      sums.addProduct(ranks ? (ranks.get(columns[p]) as number) : columns[p] - lowest, factor, weights[p]);
  }
  const result = { columns: [] as number[], weights: [] as number[], constant: 0 };
  for (let place = 0; place < length; place++) {
    const weight = sums.take(place);
    if (weight === 0) continue;
    result.columns.push(distinct ? distinct[place] : lowest + place);
    result.weights.push(weight);
  }
  return result;
}

/** Σ factors[k]·forms[k], in time proportional to their entries. Without factors, the plain sum. */
export function combine(forms: readonly Affine[], factors?: ArrayLike<number>): Affine {
  let count = 0;
  let lowest = 2 ** 30;
  let highest = -lowest;
  let isSorted = true;
  for (let k = 0; k < forms.length; k++) {
    const factor = factors ? factors[k] : 1;
    if (factor === 0) continue;
    const { columns, constant: own } = forms[k];
    if (own !== 0 || !Number.isFinite(factor)) scratch.addProduct(0, factor, own);
    if (columns.length === 0) continue;
    count += columns.length;
    if (columns[0] <= highest) isSorted = false;
    if (columns[0] < lowest) lowest = columns[0];
    if (columns[columns.length - 1] > highest) highest = columns[columns.length - 1];
  }
  const offset = scratch.take(0);
  if (!isSorted) return withConstant(collect(forms, factors, count, lowest, highest - lowest + 1), offset);
  const columns: number[] = new Array(count);
  const weights: number[] = new Array(count);
  for (let k = 0, place = 0; k < forms.length; k++) {
    const factor = factors ? factors[k] : 1;
    const form = forms[k];
    for (let p = 0; factor !== 0 && p < form.columns.length; p++) {
      columns[place] = form.columns[p];
      weights[place++] = times(factor, form.weights[p]);
    }
  }
  return { columns, weights, constant: offset };
}

export function sameAffine(a: Affine, b: Affine): boolean {
  return (
    a === b || (a.constant === b.constant && sameNumbers(a.columns, b.columns) && sameNumbers(a.weights, b.weights))
  );
}

/** Like `flat`, which is many times slower. */
export function joinLists<Item>(lists: readonly (readonly Item[])[]): readonly Item[] {
  if (lists.length === 1) return lists[0];
  const joined: Item[] = [];
  for (const list of lists) for (const item of list) joined.push(item);
  return joined;
}

export function countEntries(forms: readonly Affine[]): number {
  let count = 0;
  for (const form of forms) count += form.columns.length;
  return count;
}

export function hasFiniteWeights(form: Affine): boolean {
  if (form instanceof DenseRow) return isAllFinite(form.values);
  const { weights } = form;
  for (let k = 0; k < weights.length; k++) if (!Number.isFinite(weights[k])) return false;
  return true;
}

/** The value of a form that has no terms. */
export function valueAt({ columns, weights, constant: offset }: Affine, x: ArrayLike<number>): number {
  let total = offset;
  for (let k = 0; k < columns.length; k++) total += weights[k] * x[columns[k]];
  return total;
}
