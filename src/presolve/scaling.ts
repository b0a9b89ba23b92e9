import { undoRotation } from "../canon/reduction/4-rotation.js";
import { mixRowPairs, type InvertibleStep } from "../canon/row-pairs.js";
import { forEachCone } from "../cones/product.js";
import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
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
  const { start, index, values } = matrix;
  const result = new Float64Array(values.length);
  for (let j = 0; j < matrix.cols; j++) {
    for (let p = start[j], end = start[j + 1], weight = factor * byColumn[j]; p < end; p++)
      result[p] = values[p] * weight * byIndex[index[p]];
  }
  return sparseMatrix(matrix.rows, matrix.cols, start, index, result);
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
  const { cones } = program;
  return mixRowPairs(program, (visit) =>
    forEachCone(cones, (cone, start) => {
      const shear = cone.shear?.(rows, start) ?? 0;
      if (shear !== 0) visit(start, [1, shear, 0, 1], [1, -shear, 0, 1]);
    }),
  );
}

/** Scales a program, and turns its rotated cones into plain ones. */
export function scaleAndRotate(program: ConeProgram, scaling: Scaling): ScalingStep {
  const scaled = scaleDiagonally(program, scaling);
  const sheared = shearCones(scaled.program, scaling);
  const turned = undoRotation(sheared.program);
  return {
    ...chain(chain(scaled, sheared), turned),
    scaling,
    forward: (point) => turned.forward(sheared.forward(scaled.forward(point))),
  };
}

/** The size of the diagonal entry of P. */
export function curvatureOf({ P }: ConeProgram, j: number): number {
  const last = P.start[j + 1] - 1;
  return last >= P.start[j] && P.index[last] === j ? Math.abs(P.values[last]) : 0;
}

/** Whether a row is a linear inequality that x = 0 satisfies with room to spare. */
export function isSlack({ h, cones }: ConeProgram, i: number): boolean {
  return i >= cones.zero && i < cones.zero + cones.nonnegative && h[i] > 0;
}

/** Gives all the rows of each cone the largest of their values. */
export function shareWithinCones(values: Float64Array, { cones }: ConeProgram): void {
  forEachCone(cones, (_, start, end) => {
    let largest = 0;
    for (let i = start; i < end; i++) largest = Math.max(largest, values[i]);
    for (let i = start; i < end; i++) values[i] = largest;
  });
}
