import { sparseMatrix, type SparseMatrix } from "../linalg/matrix.js";
import { firstRotatedRow, forEachCone, type ConeProgram, type Point, type Sizes, type Step } from "../canon/program.js";

/**
 * x = columns∘x̂, each row is multiplied by its entry of `rows`, and the objective by `objective`. The rows of a cone
 * share their factor, except that the two legs of a rotated or power cone may trade size, and so may the last two rows
 * of an exponential cone. Trading the legs of a rotated cone is the choice of z₂.
 */
export interface Scaling {
  readonly columns: Float64Array;
  readonly rows: Float64Array;
  readonly objective: number;
}

export interface ScalingStep extends Step {
  readonly scaling: Scaling;
  forward(point: Point): Point;
}

export function identityScaling({ c, h }: ConeProgram): Scaling {
  return { columns: new Float64Array(c.length).fill(1), rows: new Float64Array(h.length).fill(1), objective: 1 };
}

/** A 2×2 matrix [a b; c d] that mixes the first two rows of a cone. */
type Mix = readonly [number, number, number, number];

/** T = [1 1; 1 −1]/√2 turns the legs of ‖u‖² ≤ 2·z₁·z₂ into the axis and first coordinate of a plain cone. */
export const ROTATION: Mix = [Math.SQRT1_2, Math.SQRT1_2, Math.SQRT1_2, -Math.SQRT1_2];

/** If z grows k times more than y in y·exp(x/y) ≤ z, then x must grow by y·log k. */
function forEachMix({ cones }: ConeProgram, { rows }: Scaling, visit: (row: number, mix: Mix) => void): void {
  let row = firstRotatedRow(cones);
  for (const length of cones.rotated) {
    visit(row, ROTATION);
    row += length;
  }
  for (let k = 0; k < cones.exponential; k++, row += 3) {
    if (rows[row + 2] !== rows[row + 1]) visit(row, [1, Math.log(rows[row + 2] / rows[row + 1]), 0, 1]);
  }
}

function mixed(values: Float64Array, program: ConeProgram, scaling: Scaling, variant: (mix: Mix) => Mix): Float64Array {
  forEachMix(program, scaling, (row, mix) => {
    const [a, b, c, d] = variant(mix);
    const first = values[row];
    values[row] = a * first + b * values[row + 1];
    values[row + 1] = c * first + d * values[row + 1];
  });
  return values;
}

const same = (mix: Mix): Mix => mix;
const inverse = (mix: Mix): Mix => (mix === ROTATION ? mix : [1, -mix[1], 0, 1]);
const transposed = ([a, b, c, d]: Mix): Mix => [a, c, b, d];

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

function mixedRows(matrix: SparseMatrix, program: ConeProgram, scaling: Scaling): SparseMatrix {
  const { start, index, values } = matrix;
  let extra = 0;
  forEachMix(program, scaling, (row) => (extra += start[row + 2] - start[row]));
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
  forEachMix(program, scaling, (row, [a, b, c, d]) => {
    copyUpTo(row);
    merge(row, a, b);
    merge(row, c, d);
  });
  copyUpTo(matrix.cols);
  return sparseMatrix(matrix.rows, matrix.cols, starts, indices.subarray(0, count), weights.subarray(0, count));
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

/** Scales a program, and turns its rotated cones into plain ones. With ŝ = M·E·s, the dual comes back as y = E·M'·ŷ / objective. */
export function scaleAndRotate(program: ConeProgram, scaling: Scaling): ScalingStep {
  const { columns, rows, objective } = scaling;
  const { cones } = program;
  const scaled: ConeProgram = {
    P: scaledEntries(program.P, columns, columns, objective),
    c: times(program.c, columns, objective),
    offset: objective * program.offset,
    rows: mixedRows(scaledEntries(program.rows, columns, rows, 1), program, scaling),
    h: mixed(times(program.h, rows), program, scaling, same),
    cones: { ...cones, secondOrder: cones.secondOrder.concat(cones.rotated), rotated: [] },
  };
  return {
    program: scaled,
    scaling,
    back: ({ x, y, s }: Point): Point => ({
      x: times(x, columns),
      y: times(mixed(y.slice(), program, scaling, transposed), rows, 1 / objective),
      s: over(mixed(s.slice(), program, scaling, inverse), rows),
    }),
    forward: ({ x, y, s }: Point): Point => ({
      x: over(x, columns),
      y: mixed(over(y, rows, objective), program, scaling, (mix) => transposed(inverse(mix))),
      s: mixed(times(s, rows), program, scaling, same),
    }),
    backSizes: ({ x, y }: Sizes): Sizes => ({ x: times(x, columns), y: times(y, rows, 1 / objective) }),
    rowOf: (row) => row,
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
