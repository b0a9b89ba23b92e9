import { slackAt, type ConeProgram, type Point } from "../../canon/program.js";
import { sameNumbers } from "../../linalg/algebra.js";
import { analyse, Ldl, type LdlStructure } from "../../linalg/ldl.js";
import { sparseMatrix, type SparseMatrix } from "../../linalg/matrix.js";
import { addProduct, addSymmetricProduct } from "../../linalg/sparse.js";
import type { ActiveSet, Equation } from "./active-set.js";

/** The symbolic analysis of the last system, reused while the active set stays. */
export interface PolishCache {
  last?: { readonly pattern: SparseMatrix; readonly structure: LdlStructure };
}

/** Where the active set leaves a choice, the regularization picks the smallest step. */
const FACTOR_OPTIONS = { shift: 1e-8, pivotFloor: 1e-13, pivotReplacement: 1e-7 };
const REFINEMENT = { tolerance: 1e-13, maxSteps: 10 };

/** Px + c − G'y */
export function stationarity({ P, c, rows }: ConeProgram, { x, y }: Pick<Point, "x" | "y">): Float64Array {
  const residual = c.slice();
  addSymmetricProduct(P, x, residual);
  addProduct(rows, y, residual, -1);
  return residual;
}

/** The upper triangle of [P M'; M −H], over the free variables, then each α, then the equations. */
function assemble(
  { P, rows }: ConeProgram,
  equations: readonly Equation[],
  placeOf: Int32Array,
  free: number,
  glides: number,
): SparseMatrix {
  const size = free + glides + equations.length;
  const capacity = equations.reduce(
    (count, { first, weights }) => count + rows.start[first + (weights?.length ?? 1)] - rows.start[first],
    P.values.length + 2 * size,
  );
  const [start, index, values] = [new Int32Array(size + 1), new Int32Array(capacity), new Float64Array(capacity)];
  let [count, column] = [0, 0];
  const put = (row: number, value: number): void => {
    index[count] = row;
    values[count++] = value;
  };
  const close = (diagonal: number): void => {
    put(column, diagonal);
    start[++column] = count;
  };
  for (let j = 0; j < placeOf.length; j++) {
    if (placeOf[j] < 0) continue;
    let diagonal = 0;
    for (let p = P.start[j]; p < P.start[j + 1]; p++) {
      if (P.index[p] === j) diagonal = P.values[p];
      else if (placeOf[P.index[p]] >= 0) put(placeOf[P.index[p]], P.values[p]);
    }
    close(diagonal);
  }
  for (let k = 0; k < glides; k++) close(0);
  const totals = new Float64Array(free);
  const seenIn = new Int32Array(free).fill(-1);
  for (const { first, weights, compliance, glide, ray } of equations) {
    for (let k = 0; k < (weights?.length ?? 1); k++) {
      for (let p = rows.start[first + k], end = rows.start[first + k + 1], weight = weights?.[k] ?? 1; p < end; p++) {
        const place = placeOf[rows.index[p]];
        if (place < 0) continue;
        if (seenIn[place] !== column) put(place, (totals[place] = 0));
        seenIn[place] = column;
        totals[place] += weight * rows.values[p];
      }
    }
    if (weights) index.subarray(start[column], count).sort();
    for (let p = start[column]; p < count; p++) values[p] = totals[index[p]];
    if (glide !== undefined) put(free + glide, -(ray as number));
    close(-compliance);
  }
  return sparseMatrix(size, size, start, index.subarray(0, count), values.subarray(0, count));
}

function solveSystem(
  system: SparseMatrix,
  primalSize: number,
  rhs: Float64Array,
  cache: PolishCache,
  shouldStop: () => boolean,
): Float64Array | undefined {
  const solution = new Float64Array(rhs.length);
  if (rhs.length === 0) return solution;
  const { last } = cache;
  const isSame = last && sameNumbers(last.pattern.start, system.start) && sameNumbers(last.pattern.index, system.index);
  cache.last = isSame ? last : { pattern: system, structure: analyse(system) };
  const ldl = new Ldl(cache.last.structure, new Int8Array(rhs.length).fill(1).fill(-1, primalSize));
  try {
    if (!ldl.factor(system.values, { ...FACTOR_OPTIONS, shouldStop })) return undefined;
    ldl.solveRefined(rhs, solution, REFINEMENT);
    return solution;
  } finally {
    ldl.dispose();
  }
}

/** One Newton step on the optimality conditions with the given equations active. A variable at a bound is set to it exactly. */
export function newtonStep(
  program: ConeProgram,
  active: ActiveSet,
  cache: PolishCache,
  shouldStop: () => boolean,
): Point | undefined {
  const { rows, h } = program;
  const x = active.point.x.slice();
  const y = active.point.y.slice();
  const boundRows = new Int32Array(x.length).fill(-1);
  const equations = active.equations.filter(({ first, weights, compliance }) => {
    const p = rows.start[first];
    if (weights || compliance !== 0 || rows.start[first + 1] !== p + 1 || boundRows[rows.index[p]] >= 0) return true;
    boundRows[rows.index[p]] = first;
    x[rows.index[p]] = -h[first] / rows.values[p];
    return false;
  });
  let free = 0;
  const placeOf = boundRows.map((row) => (row < 0 ? free++ : -1));
  const primalSize = free + active.glides.length;

  const rhs = new Float64Array(primalSize + equations.length);
  const [gradient, slack] = [stationarity(program, { x, y }), slackAt(program, x)];
  placeOf.forEach((place, j) => place >= 0 && (rhs[place] = -gradient[j]));
  equations.forEach(({ first, weights, glide, ray }, k) => {
    for (let i = 0; i < (weights?.length ?? 1); i++) rhs[primalSize + k] -= (weights?.[i] ?? 1) * slack[first + i];
    if (glide !== undefined) rhs[primalSize + k] += (ray as number) * active.glides[glide];
  });
  const step = solveSystem(
    assemble(program, equations, placeOf, free, active.glides.length),
    primalSize,
    rhs,
    cache,
    shouldStop,
  );
  if (!step) return undefined;

  placeOf.forEach((place, j) => place >= 0 && (x[j] += step[place]));
  equations.forEach(({ first, weights }, k) => {
    for (let i = 0; i < (weights?.length ?? 1); i++) y[first + i] -= (weights?.[i] ?? 1) * step[primalSize + k];
  });
  const unbalanced = stationarity(program, { x, y });
  const s = slackAt(program, x);
  boundRows.forEach((row, j) => {
    if (row < 0) return;
    y[row] += unbalanced[j] / rows.values[rows.start[row]];
    s[row] = 0;
  });
  return { x, y, s };
}
