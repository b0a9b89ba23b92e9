import { analyse, type LdlStructure } from "../../linalg/ldl.js";
import { sparseMatrix, type SparseMatrix } from "../../linalg/matrix.js";
import { fromTriplets, transposeSparse } from "../../linalg/sparse.js";
import type { ScsProblem } from "../problem.js";
import type { Rows, Scaling } from "./scaling.js";

/** Holds the symbolic analysis between solves. The engine reuses it only after comparing the KKT pattern. */
export interface InteriorCache {
  analysed?: { readonly start: Int32Array; readonly index: Int32Array; readonly structure: LdlStructure };
}

/** Where everything stands in the matrix that is factored. Its unknowns are x, the kept rows, and the extras. */
export interface KktPattern {
  /** A', in which the rows of a block share one pattern so that they can be mixed. */
  readonly rows: SparseMatrix;
  readonly kept: Int32Array;
  /** Bounds, and blocks with no more variables than rows: eliminated beforehand, at no cost in fill. */
  readonly condensed: Int32Array;
  /** For each pair of entries of each condensed row, the place of their product in `upper`. */
  readonly places: Int32Array;
  /** The upper triangle, so far with the values of P and of the kept rows of A. */
  readonly upper: SparseMatrix;
}

function alignBlocks(rows: SparseMatrix, blocks: readonly Rows[]): SparseMatrix {
  if (blocks.length === 0) return rows;
  const seen = new Int32Array(rows.rows).fill(-1);
  const unions = new Int32Array(rows.start[rows.cols]);
  const from = rows.start.slice(0, rows.cols);
  const start = new Int32Array(rows.cols + 1);
  unions.set(rows.index.subarray(0, unions.length));
  for (let i = 0; i < rows.cols; i++) start[i + 1] = rows.start[i + 1] - rows.start[i];
  for (const { first, size } of blocks) {
    let end = from[first];
    for (let p = end; p < rows.start[first + size]; p++) {
      if (seen[rows.index[p]] !== first) unions[end++] = rows.index[p];
      seen[rows.index[p]] = first;
    }
    unions.subarray(from[first], end).sort();
    from.fill(from[first], first, first + size);
    start.fill(end - from[first], first + 1, first + size + 1);
  }
  for (let i = 0; i < rows.cols; i++) start[i + 1] += start[i];
  const index = new Int32Array(start[rows.cols]);
  for (let i = 0; i < rows.cols; i++) {
    for (let p = start[i], q = from[i]; p < start[i + 1]; p++) index[p] = unions[q++];
  }
  return scatter(rows, sparseMatrix(rows.rows, rows.cols, start, index, new Float64Array(index.length)));
}

/** Copies the entries of `source` into `target`, whose pattern holds them all. */
function scatter(source: SparseMatrix, target: SparseMatrix): SparseMatrix {
  for (let j = 0; j < source.cols; j++) {
    for (let p = source.start[j], q = target.start[j]; p < source.start[j + 1]; p++) {
      while (target.index[q] < source.index[p]) q++;
      target.values[q] = source.values[p];
    }
  }
  return target;
}

function splitRows({ start, cols }: SparseMatrix, zero: number, scaling: Scaling): [Int32Array, Int32Array] {
  const short = new Uint8Array(cols);
  for (let i = zero; i < scaling.linear; i++) if (start[i + 1] - start[i] <= 1) short[i] = 1;
  for (const { first, size } of scaling.blocks) {
    if (start[first + 1] - start[first] <= size) short.fill(1, first, first + size);
  }
  const kept: number[] = [];
  const condensed: number[] = [];
  for (let i = 0; i < cols; i++) (short[i] ? condensed : kept).push(i);
  return [Int32Array.from(kept), Int32Array.from(condensed)];
}

function locate({ start, index }: SparseMatrix, row: number, column: number): number {
  let low = start[column];
  for (let high = start[column + 1] - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (index[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The pattern of P + I + Σ aa' over the condensed rows a, and the places of the products. */
function variableBlock(P: SparseMatrix, rows: SparseMatrix, condensed: Int32Array): [SparseMatrix, Int32Array] {
  const { start, index } = rows;
  let products = 0;
  for (const row of condensed) products += ((start[row + 1] - start[row]) * (start[row + 1] - start[row] + 1)) / 2;
  const i = new Int32Array(products + P.cols + P.start[P.cols]);
  const j = new Int32Array(i.length);
  let count = 0;
  for (const row of condensed) {
    for (let p = start[row]; p < start[row + 1]; p++) {
      for (let q = start[row]; q <= p; q++) {
        i[count] = index[q];
        j[count++] = index[p];
      }
    }
  }
  for (let column = 0; column < P.cols; column++) {
    for (let p = P.start[column]; p <= P.start[column + 1]; p++) {
      i[count] = p < P.start[column + 1] ? P.index[p] : column;
      j[count++] = column;
    }
  }
  const block = fromTriplets(P.cols, P.cols, i, j, new Float64Array(count).fill(1));
  block.values.fill(0);
  const places = new Int32Array(products);
  for (let k = 0; k < products; k++) places[k] = locate(block, i[k], j[k]);
  return [scatter(P, block), places];
}

/** Appends a column for each kept row and two for each wide cone, every one ending in its diagonal. */
function appendColumns(block: SparseMatrix, rows: SparseMatrix, kept: Int32Array, wide: readonly Rows[]): SparseMatrix {
  const n = block.cols;
  const size = n + kept.length + 2 * wide.length;
  const start = new Int32Array(size + 1);
  start.set(block.start);
  let column = n;
  for (const row of kept) start[column + 1] = start[column++] + rows.start[row + 1] - rows.start[row] + 1;
  for (; column < size; column++) start[column + 1] = start[column] + wide[(column - n - kept.length) >> 1].size + 1;
  const index = new Int32Array(start[size]);
  const values = new Float64Array(start[size]);
  index.set(block.index);
  values.set(block.values);
  for (let k = 0; k < kept.length; k++) {
    for (let p = rows.start[kept[k]], q = start[n + k]; p < rows.start[kept[k] + 1]; p++, q++) {
      index[q] = rows.index[p];
      values[q] = rows.values[p];
    }
  }
  for (let extra = n + kept.length, k = 0; extra < size; extra++) {
    const cone = wide[(extra - n - kept.length) >> 1];
    while (kept[k] < cone.first) k++;
    for (let i = 0; i < cone.size; i++) index[start[extra] + i] = n + k + i;
  }
  for (let j = n; j < size; j++) index[start[j + 1] - 1] = j;
  return sparseMatrix(size, size, start, index, values);
}

export function kktPattern({ P, A, cones }: ScsProblem, scaling: Scaling): KktPattern {
  const rows = alignBlocks(transposeSparse(A), scaling.blocks);
  const [kept, condensed] = splitRows(rows, cones.zero, scaling);
  const [block, places] = variableBlock(P, rows, condensed);
  return { rows, kept, condensed, places, upper: appendColumns(block, rows, kept, scaling.wide) };
}

function same(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function analyseCached(upper: SparseMatrix, cache: InteriorCache): LdlStructure {
  const { start, index } = upper;
  if (!cache.analysed || !same(cache.analysed.start, start) || !same(cache.analysed.index, index)) {
    cache.analysed = { start, index, structure: analyse(upper) };
  }
  return cache.analysed.structure;
}
