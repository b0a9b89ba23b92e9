import { chain, firstStep, type ConeProgram, type Point, type Sizes, type Step } from "../canon/program.js";
import { intsAt } from "../linalg/heap.js";
import type { Address } from "../linalg/kernels.js";
import type { SparseMatrix } from "../linalg/matrix.js";
import { addProduct, addSymmetricProduct } from "../linalg/sparse.js";
import { intsFrom, matrixAt, realsFrom } from "../linalg/transfer.js";
import { dot } from "../linalg/vector.js";
import { passes, withProgram } from "./kernels.js";
import { solveSquareBlocks } from "./square-blocks.js";

const MOST_PASSES = 6;
/** A constant that cancels this far is 0, as in assembly/reduce.ts. */
const ROUNDING = 1e-14;

/** What one pass of assembly/reduce.ts leaves of a program. */
interface Reduction {
  readonly program: ConeProgram;
  /** Where its variables and its rows came from. */
  readonly columns: Int32Array;
  readonly chosen: Int32Array;
  /** The other rows. */
  readonly removed: Int32Array;
  /** The value of each variable that was removed, and 0 for the others. */
  readonly fixed: Float64Array;
  /**
   * Pinches: parallel rows that hold one linear form at one value. Each is the tightest row from below and that from
   * above, which may be one equality. Where the form is one variable, it is fixed.
   */
  readonly equalities: Int32Array;
  readonly fixings: Int32Array;
}

function gather(values: Float64Array, places: Int32Array): Float64Array {
  const result = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) result[k] = values[places[k]];
  return result;
}

function spread(values: Float64Array, places: Int32Array, into: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) into[places[k]] = values[k];
  return into;
}

/** Gx + weight·h, on some rows. */
function writeSlacks(
  { rows, h }: ConeProgram,
  which: Int32Array,
  x: Float64Array,
  weight: number,
  s: Float64Array,
): void {
  const { start, index, values } = rows;
  for (let k = 0; k < which.length; k++) {
    const i = which[k];
    let value = weight * h[i];
    for (let p = start[i], end = start[i + 1]; p < end; p++) value += values[p] * x[index[p]];
    s[i] = value;
  }
}

function readReduction({ c, h, offset, cones }: ConeProgram, address: Address): Reduction {
  const [PAt, rowsAt, hAt, zero, columnsAt, chosenAt, fixedAt, gradientAt, pinchesAt, equalities, fixings] = intsAt(
    address,
    11,
  );
  const width = intsAt(PAt, 1)[0];
  const [rows, columns] = [matrixAt(rowsAt, width), intsFrom(columnsAt, width)];
  const [fixed, gradient] = [realsFrom(fixedAt, c.length), realsFrom(gradientAt, c.length)];
  return {
    program: {
      P: matrixAt(PAt, width),
      c: gather(gradient, columns),
      offset: fixings > 0 ? offset + (dot(c, fixed) + dot(gradient, fixed)) / 2 : offset,
      rows,
      h: realsFrom(hAt, rows.cols),
      cones: { ...cones, zero, nonnegative: cones.zero + cones.nonnegative - (h.length - rows.cols) - zero },
    },
    columns,
    chosen: intsFrom(chosenAt, rows.cols),
    removed: intsFrom(chosenAt + 4 * rows.cols, h.length - rows.cols),
    fixed,
    equalities: intsFrom(pinchesAt, 2 * equalities),
    fixings: intsFrom(pinchesAt + 8 * equalities, 2 * fixings),
  };
}

function presolveOnce(program: ConeProgram, mayFix: boolean): Step | undefined {
  const reduction = withProgram(program, (copy) => {
    const address = passes().reduceProgram(copy, mayFix);
    return address === 0 ? undefined : readReduction(program, address);
  });
  return reduction && stepOf(program, reduction);
}

/** The same rows and variables go, and the fixed ones get their new values. A pinch of two rows must not have moved. */
function withNewConstants(reduction: Reduction, before: ConeProgram, now: ConeProgram): Reduction | undefined {
  const { P, c, h, offset, rows } = now;
  const { start, index, values } = rows;
  const { columns, chosen, equalities, fixings } = reduction;
  const hasMoved = (pinches: Int32Array): boolean =>
    pinches.some((i, k) => i !== pinches[k ^ 1] && h[i] !== before.h[i]);
  if (hasMoved(equalities) || hasMoved(fixings)) return undefined;
  const [fixed, gradient, constants] = [new Float64Array(c.length), c.slice(), gather(h, chosen)];
  for (let k = 0; k < fixings.length; k += 2)
    fixed[index[start[fixings[k]]]] = -h[fixings[k]] / values[start[fixings[k]]] + 0;
  if (fixings.length > 0) {
    addSymmetricProduct(P, fixed, gradient);
    addFixedTerms(constants, rows, chosen, fixed);
  }
  const shifted = offset + (dot(c, fixed) + dot(gradient, fixed)) / 2;
  const program = { ...reduction.program, c: gather(gradient, columns), h: constants, offset: shifted };
  return { ...reduction, program, fixed };
}

function addFixedTerms(constants: Float64Array, rows: SparseMatrix, chosen: Int32Array, fixed: Float64Array): void {
  const { start, index, values } = rows;
  for (let k = 0; k < chosen.length; k++) {
    let value = constants[k];
    let size = Math.abs(value);
    for (let p = start[chosen[k]], end = start[chosen[k] + 1]; p < end; p++) {
      const term = values[p] * fixed[index[p]];
      value += term;
      size += Math.abs(term);
    }
    constants[k] = Math.abs(value) <= ROUNDING * size ? 0 : value;
  }
}

function stepOf(program: ConeProgram, reduction: Reduction): Step {
  const { P, c, rows, h } = program;
  const { columns, chosen, removed, fixed, equalities, fixings } = reduction;
  const lead = (i: number): number => rows.values[rows.start[i]];

  /** A force along the pinched form is borne by the row that pushes that way. */
  const bear = (y: Float64Array, pinches: Int32Array, forceOn: (lower: number) => number): void => {
    for (let k = 0; k < pinches.length; k += 2) {
      const force = forceOn(pinches[k]);
      const row = pinches[force > 0 ? k : k + 1];
      y[pinches[k]] = 0;
      y[row] = force / lead(row);
    }
  };
  const back = (point: Point, weight: 0 | 1): Point => {
    const x = spread(point.x, columns, weight === 1 ? fixed.slice() : new Float64Array(c.length));
    const y = spread(point.y, chosen, new Float64Array(h.length));
    bear(y, equalities, (lower) => y[lower] * lead(lower));
    if (fixings.length > 0) {
      const force = weight === 1 ? c.slice() : new Float64Array(c.length);
      if (weight === 1) addSymmetricProduct(P, x, force);
      addProduct(rows, y, force, -1);
      bear(y, fixings, (lower) => force[rows.index[rows.start[lower]]]);
    }
    const s = spread(point.s, chosen, new Float64Array(h.length));
    writeSlacks(program, removed, x, weight, s);
    return { x, y, s };
  };
  const backSizes = ({ x, y }: Sizes): Sizes => ({
    x: spread(x, columns, new Float64Array(c.length)),
    y: spread(y, chosen, new Float64Array(h.length)),
  });
  let newRows: Int32Array | undefined;
  const rowOf = (row: number): number => {
    if (!newRows) {
      newRows = new Int32Array(h.length).fill(-1);
      for (let k = 0; k < chosen.length; k++) newRows[chosen[k]] = k;
    }
    return newRows[row];
  };
  const repeat = (next: ConeProgram): Step | undefined => {
    const renewed = withNewConstants(reduction, program, next);
    return renewed && stepOf(next, renewed);
  };
  return { program: reduction.program, back, backSizes, rowOf, repeat };
}

/** Removes empty and duplicate rows, and fixed and unused variables. Their duals come back from stationarity. */
export function presolve(program: ConeProgram, mayFix: boolean): Step {
  let steps = (mayFix ? solveSquareBlocks(program) : undefined) ?? firstStep(program);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const step = presolveOnce(steps.program, mayFix);
    if (!step) break;
    const hasFixed = step.program.c.length < steps.program.c.length;
    steps = chain(steps, step);
    if (!hasFixed) break;
  }
  return steps;
}
