import { sparseMatrix } from "../../../linalg/matrix.js";
import { transposeSparse } from "../../../linalg/sparse.js";
import { forEachInTriangle, trianglePlace } from "../../../linalg/triangle.js";
import type { ScsProblem } from "../../problem.js";
import { blocksOf, rowLengths, type Block, type Recast } from "./blocks.js";

/** The sets of indices that the used entries join. An index without any is in none. */
function components({ order, start }: Block, isUsed: (row: number) => boolean): number[][] {
  const isReached = new Uint8Array(order);
  const isJoined = (i: number, j: number): boolean =>
    isUsed(start + trianglePlace(order, Math.min(i, j), Math.max(i, j)));
  const found: number[][] = [];
  for (let root = 0; root < order; root++) {
    if (isReached[root]) continue;
    const members = [root];
    for (const i of members) {
      for (let j = root + 1; j < order; j++) {
        if (isReached[j] || !isJoined(i, j)) continue;
        isReached[j] = 1;
        members.push(j);
      }
    }
    if (members.length > 1 || isJoined(root, root)) found.push(members.sort((i, j) => i - j));
  }
  return found;
}

/** The problem with these rows, which include every row with an entry. The others come back as 0. */
function withRows(problem: ScsProblem, rows: readonly number[], cones: ScsProblem["cones"]): Recast {
  const { A, b } = problem;
  const placeOf = new Int32Array(b.length);
  rows.forEach((row, place) => (placeOf[row] = place));
  const moved = sparseMatrix(
    rows.length,
    A.cols,
    A.start,
    A.index.map((row) => placeOf[row]),
    A.values,
  );
  const spread = (values: Float64Array): Float64Array => {
    const all = new Float64Array(b.length);
    rows.forEach((row, place) => (all[row] = values[place]));
    return all;
  };
  return {
    problem: {
      ...problem,
      A: transposeSparse(transposeSparse(moved)),
      b: Float64Array.from(rows, (row) => b[row]),
      cones,
    },
    back: ({ x, y, s }) => ({ x, y: spread(y), s: spread(s) }),
  };
}

/**
 * A matrix that is block diagonal, in some order of its rows, is semidefinite if its blocks are, and its dual may be
 * taken block diagonal too. A block of one entry becomes a nonnegative row.
 */
export function splitBlocks(problem: ScsProblem): Recast {
  const { b, cones } = problem;
  const [blocks, lengths] = [blocksOf(problem), rowLengths(problem)];
  const parts = blocks.map((block) => components(block, (row) => lengths[row] > 0 || b[row] !== 0));
  if (blocks.every(({ order }, k) => order > 1 && parts[k][0]?.length === order))
    return { problem, back: (point) => point };
  const [singles, matrices, semidefinite]: number[][] = [[], [], []];
  blocks.forEach(({ order, start }, k) => {
    for (const members of parts[k]) {
      if (members.length > 1) semidefinite.push(members.length);
      const rows = members.length > 1 ? matrices : singles;
      forEachInTriangle(members.length, (i, j) => rows.push(start + trianglePlace(order, members[i], members[j])));
    }
  });
  const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k);
  const linear = cones.zero + cones.nonnegative;
  const rows = range(0, linear).concat(
    singles,
    range(linear, blocks[0].start),
    matrices,
    range(blocks[blocks.length - 1].end, b.length),
  );
  return withRows(problem, rows, { ...cones, nonnegative: cones.nonnegative + singles.length, semidefinite });
}
