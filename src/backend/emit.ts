import type { ConeProgram } from "../canon/program.js";
import { coneSizes } from "../cones/product.js";
import { transposeSparse } from "../linalg/sparse.js";
import type { ScsProblem } from "./problem.js";

/** s = Gx + h is Ax + s = b with A = −G and b = h. The program has no rotated cones left. */
export function toScsProblem({ P, c, rows, h, cones }: ConeProgram): ScsProblem {
  return { P, c, A: transposeSparse(rows, -1), b: h, cones: coneSizes(cones) };
}

/** The first argument of `solve` in `scs-solver`. Matrices are in compressed columns, and P is its upper triangle. */
export interface ScsData {
  m: number;
  n: number;
  A_x: number[];
  A_i: number[];
  A_p: number[];
  b: number[];
  c: number[];
  P_x?: number[];
  P_i?: number[];
  P_p?: number[];
}

/** The second argument of `solve` in `scs-solver`. */
export interface ScsCone {
  z: number;
  l: number;
  q: number[];
  qsize: number;
  /** The order of each semidefinite block, if there are any. SCS 3 takes them; `scs-solver` does not. */
  s?: number[];
  ssize?: number;
  ep: number;
  ed: number;
  p: number[];
  psize: number;
}

/** Adding 0 turns −0 into 0. */
function plain(values: ArrayLike<number>): number[] {
  const result: number[] = new Array(values.length);
  for (let k = 0; k < values.length; k++) result[k] = values[k] + 0;
  return result;
}

/**
 * SCS refuses a problem with no rows, no columns or no entries. One with no entries gets the row 0·x₁ ≤ 1 after its
 * other linear rows, and one with no columns gets a variable that nothing uses.
 */
export function toScsArguments({ P, c, A, b, cones }: ScsProblem): {
  data: ScsData;
  cone: ScsCone;
  paddedRow?: number;
} {
  const data: ScsData = {
    m: A.rows,
    n: A.cols,
    A_x: plain(A.values),
    A_i: plain(A.index),
    A_p: plain(A.start),
    b: plain(b),
    c: plain(c),
  };
  if (P.values.length > 0) Object.assign(data, { P_x: plain(P.values), P_i: plain(P.index), P_p: plain(P.start) });
  const [q, s, p] = [[...cones.secondOrder], [...cones.semidefinite], [...cones.power]];
  const cone: ScsCone = {
    z: cones.zero,
    l: cones.nonnegative,
    q,
    qsize: q.length,
    ...(s.length > 0 && { s, ssize: s.length }),
    ep: cones.exponential,
    ed: 0,
    p,
    psize: p.length,
  };
  if (A.values.length > 0) return { data, cone };
  const paddedRow = cone.z + cone.l++;
  data.b.splice(paddedRow, 0, 1);
  if (data.n === 0) data.c.push(0);
  const n = data.c.length;
  return {
    data: { ...data, m: data.m + 1, n, A_x: [0], A_i: [paddedRow], A_p: [0, ...new Array(n).fill(1)] },
    cone,
    paddedRow,
  };
}
