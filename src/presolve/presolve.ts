import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import { addProduct, addSymmetricProduct } from "../linalg/sparse.js";
import { dot } from "../linalg/vector.js";
import { chain, slackAt, unchanged, type ConeProgram, type Point, type Sizes, type Step } from "../canon/program.js";
import { findParallelRows } from "./parallel-rows.js";
import { solveSquareBlocks } from "./square-blocks.js";

const MOST_PASSES = 6;
/** Two bounds this close, relative to their size, are one; a constant that cancels this far is 0. */
const ROUNDING = 1e-14;

/** Parallel rows that hold one linear form at one value: the tightest from below and from above, which may be one equality. */
interface Pinch {
  readonly lower: number;
  readonly upper: number;
}

interface Plan {
  readonly equalities: Pinch[];
  readonly fixings: Pinch[];
  /** The rows that stay as they are. */
  readonly zero: number[];
  readonly nonnegative: number[];
}

/** Keeps, of each set of parallel rows, the tightest on either side. An empty row stays only if it cannot hold. */
function planRows(program: ConeProgram, mayFix: boolean): Plan {
  const {
    rows: { start, values },
    h,
    cones,
  } = program;
  const leaders = findParallelRows(program);
  const [lowers, uppers] = [new Int32Array(leaders.length).fill(-1), new Int32Array(leaders.length).fill(-1)];
  const level = (i: number): number => -h[i] / values[start[i]];
  const isTighter = (i: number, held: number, way: number): boolean =>
    held < 0 || way * (level(i) - level(held)) > ROUNDING * Math.abs(level(held));
  for (let i = 0; i < leaders.length; i++) {
    const leader = leaders[i];
    if (leader < 0) continue;
    if ((i < cones.zero || values[start[i]] > 0) && isTighter(i, lowers[leader], 1)) lowers[leader] = i;
    if ((i < cones.zero || values[start[i]] < 0) && isTighter(i, uppers[leader], -1)) uppers[leader] = i;
  }
  const plan: Plan = { equalities: [], fixings: [], zero: [], nonnegative: [] };
  for (let i = 0; i < leaders.length; i++) {
    const leader = leaders[i];
    const list = i < cones.zero ? plan.zero : plan.nonnegative;
    if (leader < 0) {
      if (i < cones.zero ? h[i] !== 0 : h[i] < 0) list.push(i);
      continue;
    }
    const lower = lowers[leader];
    const upper = uppers[leader];
    if (i !== lower && i !== upper) continue;
    const isPinched =
      lower >= 0 && upper >= 0 && Math.abs(level(lower) - level(upper)) <= ROUNDING * Math.abs(level(lower));
    const isFixing = mayFix && start[i + 1] - start[i] === 1;
    if (!isPinched || (lower === upper && !isFixing)) list.push(i);
    else if (i === lower) (isFixing ? plan.fixings : plan.equalities).push({ lower, upper });
  }
  return plan;
}

/** The chosen stored columns of a matrix, without the entries whose index has no new place. */
function restrict(
  { start, index, values }: SparseMatrix,
  chosen: ArrayLike<number>,
  placeOf: Int32Array,
  size: number,
): SparseMatrix {
  const starts = new Int32Array(chosen.length + 1);
  const [indices, weights] = [new Int32Array(index.length), new Float64Array(index.length)];
  let count = 0;
  for (let k = 0; k < chosen.length; k++) {
    for (let p = start[chosen[k]], end = start[chosen[k] + 1]; p < end; p++) {
      if (placeOf[index[p]] < 0 || values[p] === 0) continue;
      indices[count] = placeOf[index[p]];
      weights[count++] = values[p];
    }
    starts[k + 1] = count;
  }
  return sparseMatrix(size, chosen.length, starts, indices.subarray(0, count), weights.subarray(0, count));
}

function constantsAfterFixing(
  { rows: { start, index, values }, h }: ConeProgram,
  fixed: Float64Array,
  chosen: Int32Array,
): Float64Array {
  const result = new Float64Array(chosen.length);
  chosen.forEach((i, k) => {
    let value = h[i];
    let size = Math.abs(value);
    for (let p = start[i], end = start[i + 1]; p < end; p++) {
      value += values[p] * fixed[index[p]];
      size += Math.abs(values[p] * fixed[index[p]]);
    }
    result[k] = Math.abs(value) <= ROUNDING * size ? 0 : value;
  });
  return result;
}

function spread(values: Float64Array, places: Int32Array, into: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) into[places[k]] = values[k];
  return into;
}

function presolveOnce(program: ConeProgram, mayFix: boolean): Step | undefined {
  const { P, c, rows, h, cones } = program;
  const plan = planRows(program, mayFix);
  const lead = (i: number): number => rows.values[rows.start[i]];
  const fixed = new Float64Array(c.length);
  // A variable that nothing mentions is left at 0.
  const placeOf = new Int32Array(c.length).fill(-1);
  for (const indices of [rows.index, P.index]) for (let p = 0; p < indices.length; p++) placeOf[indices[p]] = 0;
  for (let j = 0; j < c.length; j++) if (c[j] !== 0 || P.start[j] < P.start[j + 1]) placeOf[j] = 0;
  for (const { lower } of plan.fixings) {
    fixed[rows.index[rows.start[lower]]] = -h[lower] / lead(lower) + 0;
    placeOf[rows.index[rows.start[lower]]] = -1;
  }
  const columns = placeOf.map((_, j) => j).filter((j) => placeOf[j] === 0);
  const linear = cones.zero + cones.nonnegative;
  const kept = plan.zero.concat(
    plan.equalities.map(({ lower }) => lower),
    plan.nonnegative,
  );
  if (kept.length === linear && columns.length === c.length) return undefined;
  columns.forEach((j, k) => (placeOf[j] = k));
  const chosen = new Int32Array(kept.length + h.length - linear).map((_, k) =>
    k < kept.length ? kept[k] : k - kept.length + linear,
  );

  const gradient = c.slice();
  addSymmetricProduct(P, fixed, gradient);
  const reduced: ConeProgram = {
    P: restrict(P, columns, placeOf, columns.length),
    c: Float64Array.from(columns, (j) => gradient[j]),
    offset: program.offset + (dot(c, fixed) + dot(gradient, fixed)) / 2,
    rows: restrict(rows, chosen, placeOf, columns.length),
    h: constantsAfterFixing(program, fixed, chosen),
    cones: { ...cones, zero: kept.length - plan.nonnegative.length, nonnegative: plan.nonnegative.length },
  };

  /** A force along the pinched form is borne by the row that pushes that way. */
  const bear = (y: Float64Array, { lower, upper }: Pinch, force: number): void => {
    y[lower] = 0;
    const row = force > 0 ? lower : upper;
    y[row] = force / lead(row);
  };
  const back = (point: Point, weight: 0 | 1): Point => {
    const x = spread(point.x, columns, weight === 1 ? fixed.slice() : new Float64Array(c.length));
    const y = spread(point.y, chosen, new Float64Array(h.length));
    for (const pinch of plan.equalities) bear(y, pinch, y[pinch.lower] * lead(pinch.lower));
    if (plan.fixings.length > 0) {
      const force = weight === 1 ? c.slice() : new Float64Array(c.length);
      if (weight === 1) addSymmetricProduct(P, x, force);
      addProduct(rows, y, force, -1);
      for (const pinch of plan.fixings) bear(y, pinch, force[rows.index[rows.start[pinch.lower]]]);
    }
    return { x, y, s: spread(point.s, chosen, slackAt(program, x, weight)) };
  };
  const backSizes = ({ x, y }: Sizes): Sizes => ({
    x: spread(x, columns, new Float64Array(c.length)),
    y: spread(y, chosen, new Float64Array(h.length)),
  });
  let newRows: Int32Array | undefined;
  const rowOf = (row: number): number => {
    if (!newRows) {
      const places = (newRows = new Int32Array(h.length).fill(-1));
      chosen.forEach((i, k) => (places[i] = k));
    }
    return newRows[row];
  };
  return { program: reduced, back, backSizes, rowOf };
}

/** Removes empty and duplicate rows, and fixed and unused variables. Their duals come back from stationarity. */
export function presolve(program: ConeProgram, mayFix: boolean): Step {
  let steps = (mayFix ? solveSquareBlocks(program) : undefined) ?? unchanged(program);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const step = presolveOnce(steps.program, mayFix);
    if (!step) break;
    const hasFixed = step.program.c.length < steps.program.c.length;
    steps = chain(steps, step);
    if (!hasFixed) break;
  }
  return steps;
}
