import { slackAt, type ConeProgram, type Step } from "../canon/program.js";
import { Partition } from "../canon/quadratic/blocks.js";
import { multiply, sameMatrix } from "../linalg/algebra.js";
import { inverseOf } from "../linalg/inverse.js";
import { denseMatrix, sparseMatrix, type DenseMatrix } from "../linalg/matrix.js";
import { toDense } from "../linalg/sparse.js";
import { largestSize } from "../linalg/vector.js";

/** The engine is quick enough on shorter rows, and on fewer in all. */
const SHORTEST_ROW = 8;
const FEWEST_ROWS = 1000;
const LARGEST_BLOCK = 400;
const WORST_CONDITION = 1e6;

/** As many equalities as the variables in them. */
interface Block {
  readonly rows: number[];
  readonly columns: number[];
}

/** Rows are joined by their variables. New variables come last, so the rows over them alone are taken first. */
function findBlocks({ rows: { start, index }, c, cones }: ConeProgram): Block[] {
  const candidates: number[] = [];
  for (let i = 0; i < cones.zero; i++) {
    const length = start[i + 1] - start[i];
    if (length >= SHORTEST_ROW && length <= LARGEST_BLOCK) candidates.push(i);
  }
  if (candidates.length < FEWEST_ROWS) return [];
  const partition = new Partition(c.length);
  const isTaken = new Uint8Array(c.length);
  // At the root of each set of variables: how many they are, and how many rows have joined them.
  const [widths, heights] = [new Int32Array(c.length).fill(1), new Int32Array(c.length)];
  const joined: number[] = [];
  for (const i of candidates.sort((a, b) => index[start[b]] - index[start[a]])) {
    let p = start[i];
    while (p < start[i + 1] && !isTaken[partition.find(index[p])]) p += 1;
    if (p < start[i + 1]) continue;
    let root = partition.find(index[start[i]]);
    for (p = start[i] + 1; p < start[i + 1]; p++) {
      const other = partition.find(index[p]);
      if (other === root) continue;
      const width = widths[root] + widths[other];
      const height = heights[root] + heights[other];
      partition.join(root, other);
      root = partition.find(root);
      widths[root] = width;
      heights[root] = height;
    }
    heights[root] += 1;
    joined.push(i);
    if (heights[root] >= widths[root] && heights[root] <= LARGEST_BLOCK) isTaken[root] = 1;
  }
  if (!isTaken.includes(1)) return [];
  const blocks = new Map<number, Block>();
  const blockOf = (j: number): Block | undefined => {
    const root = partition.find(j);
    if (isTaken[root] && !blocks.has(root)) blocks.set(root, { rows: [], columns: [] });
    return blocks.get(root);
  };
  for (const i of joined.sort((a, b) => a - b)) blockOf(index[start[i]])?.rows.push(i);
  for (let j = 0; j < c.length; j++) blockOf(j)?.columns.push(j);
  return [...blocks.values()];
}

function matrixOf({ rows: { start, index, values } }: ConeProgram, { rows, columns }: Block): DenseMatrix {
  const matrix = denseMatrix(rows.length, rows.length);
  rows.forEach((i, k) => {
    for (let p = start[i], place = 0; p < start[i + 1]; p++) {
      while (columns[place] < index[p]) place += 1;
      matrix.values[k * rows.length + place] = values[p];
    }
  });
  return matrix;
}

/** Whether some other row has only these variables. Rounding in their values would decide whether it holds. */
function pinsAnotherRow({ rows: { start, index }, c, h }: ConeProgram, blocks: readonly Block[]): boolean {
  const [isOwn, isFixed] = [new Uint8Array(h.length), new Uint8Array(c.length)];
  for (const { rows, columns } of blocks) rows.forEach((i, k) => (isOwn[i] = isFixed[columns[k]] = 1));
  return isOwn.some(
    (own, i) => !own && start[i] < start[i + 1] && index.subarray(start[i], start[i + 1]).every((j) => isFixed[j]),
  );
}

/**
 * Mx + h = 0, with M square, becomes x + M⁻¹h = 0, whose variables presolve then fixes; the duals come back as M⁻ᵀy.
 * With Y = AX shared, AXB = C has such a block for each row of Y. Left in, they would couple all of X in one dense factor.
 */
export function solveSquareBlocks(program: ConeProgram): Step | undefined {
  let last: { readonly matrix: DenseMatrix; readonly inverse: DenseMatrix } | undefined;
  const blocks = findBlocks(program).flatMap((block) => {
    const matrix = matrixOf(program, block);
    if (!last || !sameMatrix(last.matrix, matrix)) last = { matrix, inverse: inverseOf(matrix) };
    const condition = matrix.rows * largestSize(matrix.values) * largestSize(last.inverse.values);
    return condition <= WORST_CONDITION ? [{ ...block, inverse: last.inverse }] : [];
  });
  if (blocks.length < 2 || pinsAnotherRow(program, blocks)) return undefined;

  const { start, index, values } = program.rows;
  const h = program.h.slice();
  const columnOf = new Int32Array(h.length).fill(-1);
  for (const { rows, columns, inverse } of blocks) {
    const constants = Float64Array.from(rows, (i) => h[i]);
    const solved = toDense(multiply(inverse, denseMatrix(rows.length, 1, constants))).values;
    rows.forEach((i, k) => ([h[i], columnOf[i]] = [solved[k], columns[k]]));
  }
  const starts = new Int32Array(start.length);
  columnOf.forEach((j, i) => (starts[i + 1] = starts[i] + (j < 0 ? start[i + 1] - start[i] : 1)));
  const count = starts[h.length];
  const rows = sparseMatrix(program.c.length, h.length, starts, new Int32Array(count), new Float64Array(count));
  columnOf.forEach((j, i) => {
    rows.index.set(j < 0 ? index.subarray(start[i], start[i + 1]) : [j], starts[i]);
    rows.values.set(j < 0 ? values.subarray(start[i], start[i + 1]) : [1], starts[i]);
  });

  const dualsBack = (given: Float64Array, change: (entry: number) => number): Float64Array => {
    const y = given.slice();
    for (const { rows: own, inverse } of blocks) {
      own.forEach((i, k) => {
        y[i] = own.reduce((sum, other, p) => sum + change(inverse.values[p * own.length + k]) * given[other], 0);
      });
    }
    return y;
  };
  return {
    program: { ...program, rows, h },
    back: ({ x, y, s }, weight) => {
      const slack = slackAt(program, x, weight);
      return { x, y: dualsBack(y, (entry) => entry), s: s.map((entry, i) => (columnOf[i] < 0 ? entry : slack[i])) };
    },
    backSizes: ({ x, y }) => ({ x, y: dualsBack(y, Math.abs) }),
    rowOf: (row) => row,
  };
}
