import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import type { ConeProgram, Point, Step } from "./program.js";

/** A 2×2 matrix [a b; c d] that mixes two rows which follow each other. */
export type Mix = readonly [number, number, number, number];

/** Visits the first row of each pair, in rising order, with its matrix and the inverse. */
export type RowPairs = (visit: (row: number, mix: Mix, inverse: Mix) => void) => void;

export interface InvertibleStep extends Step {
  forward(point: Point): Point;
}

function mixed(given: Float64Array, pairs: RowPairs, choose: (mix: Mix, inverse: Mix) => Mix): Float64Array {
  let values = given;
  pairs((row, mix, inverse) => {
    if (values === given) values = given.slice();
    const [a, b, c, d] = choose(mix, inverse);
    values[row] = a * given[row] + b * given[row + 1];
    values[row + 1] = c * given[row] + d * given[row + 1];
  });
  return values;
}

const transposed = ([a, b, c, d]: Mix): Mix => [a, c, b, d];

function mixedRows(matrix: SparseMatrix, pairs: RowPairs): SparseMatrix {
  const { start, index, values } = matrix;
  let extra = 0;
  pairs((row) => (extra += start[row + 2] - start[row]));
  if (extra === 0) return matrix;
  const [starts, indices, weights] = [
    new Int32Array(start.length),
    new Int32Array(index.length + extra),
    new Float64Array(index.length + extra),
  ];
  let [count, done] = [0, 0];
  const copyUpTo = (row: number): void => {
    for (; done < row; starts[++done] = count) {
      for (let p = start[done]; p < start[done + 1]; p++) {
        indices[count] = index[p];
        weights[count++] = values[p];
      }
    }
  };
  const merge = (row: number, a: number, b: number): void => {
    for (let p = start[row], q = start[row + 1]; p < start[row + 1] || q < start[row + 2];) {
      const first = p < start[row + 1] ? index[p] : matrix.rows;
      const second = q < start[row + 2] ? index[q] : matrix.rows;
      indices[count] = Math.min(first, second);
      weights[count] = (first <= second ? a * values[p++] : 0) + (second <= first ? b * values[q++] : 0);
      if (weights[count] !== 0) count += 1;
    }
    starts[++done] = count;
  };
  pairs((row, [a, b, c, d]) => {
    copyUpTo(row);
    merge(row, a, b);
    merge(row, c, d);
  });
  copyUpTo(matrix.cols);
  return sparseMatrix(matrix.rows, matrix.cols, starts, indices.subarray(0, count), weights.subarray(0, count));
}

/** ŝ = M·s, where M mixes some pairs of rows. The dual comes back as y = M'·ŷ. */
export function mixRowPairs(program: ConeProgram, pairs: RowPairs): InvertibleStep {
  return {
    program: { ...program, rows: mixedRows(program.rows, pairs), h: mixed(program.h, pairs, (mix) => mix) },
    back: ({ x, y, s }) => ({ x, y: mixed(y, pairs, transposed), s: mixed(s, pairs, (_, inverse) => inverse) }),
    forward: ({ x, y, s }) => ({
      x,
      y: mixed(y, pairs, (_, inverse) => transposed(inverse)),
      s: mixed(s, pairs, (mix) => mix),
    }),
    backSizes: (sizes) => sizes,
    rowOf: (row) => row,
  };
}
