import { kernels, withScratch } from "../linalg/heap.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import { copyMatrix, matrixAt } from "../linalg/transfer.js";
import { unchanged, type ConeProgram, type Point, type Step } from "./program.js";

/** Pairs of rows that follow each other, each mixed by a 2×2 matrix. */
export interface RowPairs {
  /** The first row of each pair, in rising order. */
  readonly firsts: readonly number[];
  /** a, b, c and d of [a b; c d] for each pair, or once for all. */
  readonly mixes: Float64Array;
  readonly inverses: Float64Array;
}

export interface InvertibleStep extends Step {
  forward(point: Point): Point;
}

const stepOf = (mixes: Float64Array): number => (mixes.length > 4 ? 4 : 0);

function mixed(given: Float64Array, firsts: readonly number[], mixes: Float64Array, transposed: 0 | 1): Float64Array {
  const values = given.slice();
  for (let k = 0, at = 0, step = stepOf(mixes); k < firsts.length; k++, at += step) {
    const row = firsts[k];
    values[row] = mixes[at] * given[row] + mixes[at + 1 + transposed] * given[row + 1];
    values[row + 1] = mixes[at + 2 - transposed] * given[row] + mixes[at + 3] * given[row + 1];
  }
  return values;
}

function mixedRows(rows: SparseMatrix, { firsts, mixes }: RowPairs): SparseMatrix {
  return withScratch((region) => {
    const [given, pairs, matrices] = [copyMatrix(region, rows), region.copyInts(firsts), region.copyReals(mixes)];
    return matrixAt(kernels().mixColumnPairs(given, pairs, firsts.length, matrices, stepOf(mixes)), rows.rows);
  });
}

/** ŝ = M·s, where M mixes some pairs of rows. The dual comes back as y = M'·ŷ. */
export function mixRowPairs(program: ConeProgram, pairs: RowPairs): InvertibleStep {
  const { firsts, mixes, inverses } = pairs;
  if (firsts.length === 0) return { ...unchanged(program), forward: (point) => point };
  return {
    ...unchanged({ ...program, rows: mixedRows(program.rows, pairs), h: mixed(program.h, firsts, mixes, 0) }),
    back: ({ x, y, s }) => ({ x, y: mixed(y, firsts, mixes, 1), s: mixed(s, firsts, inverses, 0) }),
    forward: ({ x, y, s }) => ({ x, y: mixed(y, firsts, inverses, 1), s: mixed(s, firsts, mixes, 0) }),
  };
}
