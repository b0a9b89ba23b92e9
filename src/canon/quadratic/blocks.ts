import { diagonalOf, forEachEntry } from "../../linalg/algebra.js";
import { denseMatrix, sparseMatrix, type DenseMatrix, type Matrix } from "../../linalg/matrix.js";
import { hasNonzeros, toDense, toSparse } from "../../linalg/sparse.js";

/** Variables that a symmetric matrix S couples, and S among them, scaled to a unit diagonal: S = D·matrix·D with D = diag(units). */
export interface Block {
  readonly columns: readonly number[];
  readonly units: Float64Array;
  readonly matrix: Matrix;
  /** Whether every diagonal entry is positive. */
  readonly isPlausible: boolean;
  /** S itself, if it is dense and all one block. The scaled `matrix` is made only when it is read. */
  readonly whole?: DenseMatrix;
}

/** Sets of things that are joined, found by union and find. */
export class Partition {
  private readonly parents: Int32Array;
  count: number;

  constructor(size: number) {
    this.parents = new Int32Array(size).map((_, k) => k);
    this.count = size;
  }

  find(item: number): number {
    const { parents } = this;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  join(a: number, b: number): void {
    const [rootA, rootB] = [this.find(a), this.find(b)];
    if (rootA === rootB) return;
    this.parents[Math.max(rootA, rootB)] = Math.min(rootA, rootB);
    this.count -= 1;
  }
}

function coupledSets(S: Matrix): number[][] {
  const partition = new Partition(S.rows);
  if (S.kind === "sparse") forEachEntry(S, (i, j) => partition.join(i, j));
  for (let i = 0; S.kind === "dense" && i < S.rows && partition.count > 1; i++) {
    for (let j = i + 1; j < S.rows; j++) if (S.values[i * S.rows + j] !== 0) partition.join(i, j);
  }
  const sets: number[][] = [];
  const placeOfRoot = new Int32Array(S.rows);
  for (let j = 0; j < S.rows; j++) {
    const root = partition.find(j);
    if (root === j) placeOfRoot[j] = sets.push([]) - 1;
    sets[placeOfRoot[root]].push(j);
  }
  return sets;
}

function forEachInColumn(S: Matrix, j: number, visit: (i: number, value: number) => void): void {
  if (S.kind === "dense") for (let i = 0; i < S.rows; i++) visit(i, S.values[j * S.rows + i]);
  else for (let p = S.start[j]; p < S.start[j + 1]; p++) visit(S.index[p], S.values[p]);
}

/** A row with no positive diagonal is noise if all of it is below this share of its block's largest diagonal entry. */
const NOISE = 1e-14;
const ALWAYS_DENSE = 24;

/** √|diagonal|. Where that is 0, a unit that brings the largest entry of the row to 1; for a row of noise, infinity. */
function unitsOf(S: Matrix, columns: readonly number[], diagonal: Float64Array): Float64Array {
  const largest = columns.reduce((most, j) => Math.max(most, diagonal[j]), 0);
  return Float64Array.from(columns, (j) => {
    if (diagonal[j] > 0) return Math.sqrt(diagonal[j]);
    let [entry, unit] = [0, 0];
    forEachInColumn(S, j, (i, value) => {
      entry = Math.max(entry, Math.abs(value));
      if (value !== 0) unit = Math.max(unit, Math.abs(value) / Math.sqrt(Math.abs(diagonal[i] || value)));
    });
    return entry <= NOISE * largest ? Infinity : Math.sqrt(-diagonal[j]) || unit;
  });
}

function scaledBlock(S: Matrix, columns: readonly number[], units: Float64Array, placeOf: Int32Array): Matrix {
  const size = columns.length;
  const inverse = units.map((unit) => 1 / unit);
  if (S.kind === "dense") {
    const result = denseMatrix(size, size);
    const [from, to, places] = [S.values, result.values, Int32Array.from(columns)];
    for (let i = 0, p = 0; i < size; i++) {
      const [row, own] = [places[i] * S.rows, inverse[i]];
      for (let j = 0; j < size; j++) to[p++] = from[row + places[j]] * (own * inverse[j]);
    }
    return result;
  }
  const start = new Int32Array(size + 1);
  columns.forEach((j, k) => (start[k + 1] = start[k] + S.start[j + 1] - S.start[j]));
  const result = sparseMatrix(size, size, start, new Int32Array(start[size]), new Float64Array(start[size]));
  columns.forEach((j, k) => {
    for (let p = S.start[j], q = start[k]; p < S.start[j + 1]; p++, q++) {
      result.index[q] = placeOf[S.index[p]];
      result.values[q] = S.values[p] * (inverse[k] * inverse[result.index[q]]);
    }
  });
  return size <= ALWAYS_DENSE || 4 * start[size] > size * size ? toDense(result) : result;
}

/** Splits a symmetric matrix into independent blocks. Variables that are coupled to no other come as their diagonal entries. */
export function splitIntoBlocks(symmetric: Matrix): {
  readonly lone: readonly [column: number, value: number][];
  readonly blocks: readonly Block[];
} {
  const isThin =
    symmetric.kind === "dense" && symmetric.rows > ALWAYS_DENSE && !hasNonzeros(symmetric, symmetric.rows ** 2 / 8);
  const S = isThin ? toSparse(symmetric) : symmetric;
  const diagonal = diagonalOf(S);
  const placeOf = new Int32Array(S.rows);
  const lone: [number, number][] = [];
  const blocks: Block[] = [];
  for (const columns of coupledSets(S)) {
    if (columns.length === 1) {
      if (diagonal[columns[0]] !== 0) lone.push([columns[0], diagonal[columns[0]]]);
      continue;
    }
    columns.forEach((j, k) => (placeOf[j] = k));
    const units = unitsOf(S, columns, diagonal);
    let matrix: Matrix | undefined;
    const isPlausible = columns.every((j, k) => diagonal[j] > 0 || units[k] === Infinity);
    blocks.push({
      columns,
      units: units.map((unit) => (unit === Infinity ? 0 : unit)),
      get matrix() {
        return (matrix ??= scaledBlock(S, columns, units, placeOf));
      },
      isPlausible,
      whole: S.kind === "dense" && columns.length === S.rows ? S : undefined,
    });
  }
  return { lone, blocks };
}
