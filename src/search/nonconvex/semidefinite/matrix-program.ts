import { largestSize, lengthOf } from "../../../linalg/vector.js";
import type { Box } from "../../box.js";
import type { Quadratic, QuadraticProgram } from "../program.js";

/** lower ≤ Σ weights[k]·X[entries[k]] ≤ upper, over the upper triangle of X. `id` is the same at every node. */
export interface MatrixRow {
  readonly id: number;
  readonly entries: Int32Array;
  readonly weights: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

/**
 * A program within a box, in X = ss'. Here s₀ = 1, and each variable that is not fixed is middle + half·sᵢ with sᵢ in
 * [−1, 1]. The objective is offset + unit·⟨C, X⟩.
 */
export interface MatrixProgram {
  readonly order: number;
  /** The variable of each index but 0. */
  readonly columns: Int32Array;
  /** The index of each variable, which is 0 if it is fixed. */
  readonly places: Int32Array;
  readonly middle: Float64Array;
  readonly half: Float64Array;
  /** Whether sᵢ = ±1. */
  readonly isSign: Uint8Array;
  /** The upper triangle, with each pair's whole weight. */
  readonly C: Float64Array;
  readonly unit: number;
  readonly offset: number;
  readonly rows: readonly MatrixRow[];
}

/** Products of a linear equality with each variable are left out beyond this many entries. */
const MOST_PRODUCT_ENTRIES = 400_000;
/** There are many such products, and together they would outweigh the other rows. */
const PRODUCT_WEIGHT = 0.5;

/** `isExtreme` marks the variables that are at one of their bounds in some optimum. */
export function matrixProgram(program: QuadraticProgram, box: Box, isExtreme: Uint8Array): MatrixProgram {
  const { lower, upper } = box;
  const middle = lower.map((low, j) => (low + upper[j]) / 2);
  const half = lower.map((low, j) => (upper[j] - low) / 2);
  const columns = Int32Array.from([-1, ...[...half.keys()].filter((j) => half[j] > 0)]);
  const order = columns.length;
  const places = new Int32Array(half.length);
  for (let i = 1; i < order; i++) places[columns[i]] = i;
  const isSign = Uint8Array.from(columns, (j) => +(j < 0 || isExtreme[j] || (program.isInteger[j] && half[j] === 0.5)));
  const entryOf = (p: number, q: number): number =>
    p === q && isSign[p] ? 0 : Math.min(p, q) * order + Math.max(p, q);

  const forEachEntry = (body: Quadratic, visit: (entry: number, weight: number) => void): void => {
    const { first, second, weights, linear } = body;
    visit(0, linear.constant);
    linear.columns.forEach((j, k) => {
      visit(0, linear.weights[k] * middle[j]);
      visit(places[j], linear.weights[k] * half[j]);
    });
    for (let k = 0; k < weights.length; k++) {
      const [i, j] = [first[k], second[k]];
      visit(0, weights[k] * middle[i] * middle[j]);
      visit(places[i], weights[k] * half[i] * middle[j]);
      visit(places[j], weights[k] * middle[i] * half[j]);
      visit(entryOf(places[i], places[j]), weights[k] * half[i] * half[j]);
    }
  };

  const C = new Float64Array(order * order);
  forEachEntry(program.objective, (entry, weight) => (C[entry] += weight));
  const offset = C[0];
  C[0] = 0;
  const unit = largestSize(C) > 0 ? lengthOf(C) / Math.sqrt(order) : 1;

  const rows: MatrixRow[] = [];
  const addRow = (id: number, sum: Map<number, number>, low: number, high: number, weight: number): void => {
    const shift = sum.get(0) ?? 0;
    const entries = Int32Array.from([...sum.keys()].filter((entry) => entry !== 0 && sum.get(entry) !== 0));
    const weights = Float64Array.from(entries, (entry) => sum.get(entry) as number);
    const factor = weight / lengthOf(weights);
    if (entries.length === 0) return;
    const [lower, upper] = [(low - shift) * factor, (high - shift) * factor];
    rows.push({ id, entries, weights: weights.map((each) => each * factor), lower, upper });
  };
  const addTo = (sum: Map<number, number>, entry: number, weight: number): void =>
    void sum.set(entry, (sum.get(entry) ?? 0) + weight);
  const stride = half.length + 1;
  let room = MOST_PRODUCT_ENTRIES;
  program.rows.forEach((row, r) => {
    const sum = new Map<number, number>();
    forEachEntry(row.body, (entry, weight) => addTo(sum, entry, weight));
    addRow((r + 1) * stride, sum, row.lower, row.upper, 1);
    if (row.lower < row.upper || row.body.weights.length > 0 || sum.size < 2 || (room -= sum.size * order) < 0) return;
    addTo(sum, 0, -row.lower);
    for (let q = 1; q < order; q++) {
      const product = new Map<number, number>();
      for (const [p, weight] of sum) addTo(product, entryOf(p, q), weight);
      addRow((r + 1) * stride + columns[q] + 1, product, 0, 0, PRODUCT_WEIGHT);
    }
  });
  for (let i = 1; i < order; i++) if (!isSign[i]) addRow(columns[i], new Map([[i * order + i, 1]]), -Infinity, 1, 1);
  return { order, columns, places, middle, half, isSign, C: C.map((entry) => entry / unit), unit, offset, rows };
}
