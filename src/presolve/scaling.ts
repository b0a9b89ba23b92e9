import { undoRotation } from "../canon/reduction/4-rotation.js";
import { mixRowPairs, type InvertibleStep } from "../canon/row-pairs.js";
import { forEachCone } from "../cones/product.js";
import { kernels, withScratch } from "../linalg/heap.js";
import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import { realsFrom } from "../linalg/transfer.js";
import { chain, type ConeProgram } from "../canon/program.js";

/**
 * x = columns∘x̂, each row is multiplied by its entry of `rows`, and the objective by `objective`. Each cone says how
 * the factors of its rows are tied.
 */
export interface Scaling {
  readonly columns: Float64Array;
  readonly rows: Float64Array;
  readonly objective: number;
}

export interface ScalingStep extends InvertibleStep {
  readonly scaling: Scaling;
}

export function identityScaling({ c, h }: ConeProgram): Scaling {
  return { columns: new Float64Array(c.length).fill(1), rows: new Float64Array(h.length).fill(1), objective: 1 };
}

function scaledEntries(
  matrix: SparseMatrix,
  byIndex: Float64Array,
  byColumn: Float64Array,
  factor: number,
): SparseMatrix {
  return withScratch((region) => {
    const { rows, cols, start, index } = matrix;
    const values = region.copyReals(matrix.values);
    const copy = kernels().describeMatrix(cols, region.copyInts(start), region.copyInts(index), values);
    kernels().scaleEntries(copy, region.copyReals(byIndex), region.copyReals(byColumn), factor);
    return sparseMatrix(rows, cols, start, index, realsFrom(values, matrix.values.length));
  });
}

function times(values: Float64Array, factors: Float64Array, factor: number = 1): Float64Array {
  const result = new Float64Array(values.length);
  for (let k = 0; k < result.length; k++) result[k] = values[k] * factors[k] * factor;
  return result;
}

function over(values: Float64Array, divisors: Float64Array, factor: number = 1): Float64Array {
  const result = new Float64Array(values.length);
  for (let k = 0; k < result.length; k++) result[k] = (values[k] * factor) / divisors[k];
  return result;
}

/** With ŝ = E·s, the dual comes back as y = E·ŷ / objective. */
function scaleDiagonally(program: ConeProgram, { columns, rows, objective }: Scaling): InvertibleStep {
  return {
    program: {
      P: scaledEntries(program.P, columns, columns, objective),
      c: times(program.c, columns, objective),
      offset: objective * program.offset,
      rows: scaledEntries(program.rows, columns, rows, 1),
      h: times(program.h, rows),
      cones: program.cones,
    },
    back: ({ x, y, s }) => ({ x: times(x, columns), y: times(y, rows, 1 / objective), s: over(s, rows) }),
    forward: ({ x, y, s }) => ({ x: over(x, columns), y: over(y, rows, objective), s: times(s, rows) }),
    backSizes: ({ x, y }) => ({ x: times(x, columns), y: times(y, rows, 1 / objective) }),
    rowOf: (row) => row,
  };
}

/** Gives back their shape to the cones that the factors alone would change. */
function shearCones(program: ConeProgram, { rows }: Scaling): InvertibleStep {
  const [firsts, mixes, inverses]: number[][] = [[], [], []];
  forEachCone(program.cones, (cone, start) => {
    const shear = cone.shear?.(rows, start) ?? 0;
    if (shear === 0) return;
    firsts.push(start);
    mixes.push(1, shear, 0, 1);
    inverses.push(1, -shear, 0, 1);
  });
  return mixRowPairs(program, { firsts, mixes: new Float64Array(mixes), inverses: new Float64Array(inverses) });
}

/** Scales a program, and turns its rotated cones into plain ones. */
export function scaleAndRotate(program: ConeProgram, scaling: Scaling): ScalingStep {
  // The programs in between are not kept.
  const { program: diagonal, ...scaled } = scaleDiagonally(program, scaling);
  const { program: upright, ...sheared } = shearCones(diagonal, scaling);
  const turned = undoRotation(upright);
  return {
    ...chain(scaled, chain(sheared, turned)),
    scaling,
    forward: (point) => turned.forward(sheared.forward(scaled.forward(point))),
  };
}
