import { columnsOf } from "../../../canon/quadratic/expand.js";
import { multiplyDense, transposeDense } from "../../../linalg/dense.js";
import { analyse, Ldl } from "../../../linalg/ldl.js";
import { denseMatrix, type DenseMatrix, type SparseMatrix } from "../../../linalg/matrix.js";
import { fromTriplets } from "../../../linalg/sparse.js";
import { largestSize } from "../../../linalg/vector.js";
import { addGradient, supportOf, type ConeRow, type Quadratic, type QuadraticProgram } from "../program.js";
import type { Penalty } from "./penalty.js";
import { project } from "./projection.js";

/** The relative step by which a projection is differentiated. */
const DIFFERENCE = 1e-7;

function placeOf({ start, index }: SparseMatrix, row: number, column: number): number {
  let [low, high] = [start[column], start[column + 1] - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (index[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

function membersMatrix({ members }: ConeRow, support: readonly number[]): DenseMatrix {
  const G = denseMatrix(members.length, support.length);
  const places = new Map(support.map((j, place) => [j, place]));
  members.forEach(({ columns, weights }, k) =>
    columns.forEach((j, p) => (G.values[k * G.cols + (places.get(j) as number)] = weights[p])),
  );
  return G;
}

/** The Hessian of half the squared distance from a cone, which is the identity less the derivative of the projection. */
function distanceHessian({ cone }: ConeRow, v: Float64Array): DenseMatrix {
  const W = denseMatrix(v.length, v.length);
  const [nearest, step] = [project(cone, v), DIFFERENCE * largestSize(v)];
  for (let k = 0; k < v.length; k++) {
    const moved = project(cone, v.with(k, v[k] + step));
    for (let p = 0; p < v.length; p++) W.values[k * v.length + p] = +(p === k) - (moved[p] - nearest[p]) / step;
  }
  return W;
}

/**
 * [H + δI, J'; J, −I/ρ], where H is the Hessian of the Lagrangian and J has the gradients of the rows that bind. It has
 * a negative pivot for each row exactly when the Hessian of the penalty, H + δI + ρJ'J, is positive definite.
 */
export class NewtonSystem {
  /** The arithmetic of one factorization, roughly. */
  readonly cost: number;
  private readonly matrix: SparseMatrix;
  private readonly ldl: Ldl;
  /** Where the products of the objective and of each row stand. */
  private readonly places: Int32Array[];
  private readonly blocks: { readonly support: number[]; readonly G: DenseMatrix }[];
  private readonly work: Float64Array;

  constructor(private readonly program: QuadraticProgram) {
    const { objective, rows, cones, isInteger } = program;
    const size = isInteger.length + rows.length;
    const bodies = [objective, ...rows.map(({ body }) => body)];
    this.blocks = cones.map((cone) => {
      const support = columnsOf(cone.members);
      return { support, G: membersMatrix(cone, support) };
    });
    const [i, j] = [[...Array(size).keys()], [...Array(size).keys()]];
    const add = (row: number, column: number): void => void (i.push(row), j.push(column));
    for (const { first, second } of bodies) first.forEach((row, k) => add(row, second[k]));
    rows.forEach(({ body }, r) => supportOf(body).forEach((row) => add(row, isInteger.length + r)));
    for (const { support } of this.blocks) for (const p of support) for (const q of support) if (p < q) add(p, q);
    this.matrix = fromTriplets(size, size, i, j, new Float64Array(i.length).fill(1));
    this.places = bodies.map(({ first, second }) => first.map((row, k) => placeOf(this.matrix, row, second[k])));
    const structure = analyse(this.matrix);
    this.cost = structure.flops / 8 + 8 * (structure.nonzeros + i.length);
    this.ldl = new Ldl(structure, new Int8Array(size).fill(1).fill(-1, isInteger.length));
    this.work = new Float64Array(this.matrix.values.length);
  }

  /** Fills in the derivatives at the point where the penalty was last evaluated. */
  assemble(x: Float64Array, { next, shifted, rho, weight }: Penalty): void {
    const { objective, rows, cones } = this.program;
    const { start, index, values } = this.matrix;
    const addHessian = ({ first, second, weights }: Quadratic, places: Int32Array, y: number): void => {
      for (let k = 0; k < places.length; k++) values[places[k]] += y * weights[k] * (first[k] === second[k] ? 2 : 1);
    };
    values.fill(0);
    addHessian(objective, this.places[0], weight);
    const gradient = new Float64Array(x.length);
    rows.forEach(({ body, lower, upper }, r) => {
      const diagonal = start[x.length + r + 1] - 1;
      values[diagonal] = -1 / rho;
      if (next.rows[r] === 0 && lower < upper) return;
      addHessian(body, this.places[r + 1], next.rows[r]);
      addGradient(body, x, 1, gradient);
      for (let p = start[x.length + r]; p < diagonal; p++) {
        values[p] = gradient[index[p]];
        gradient[index[p]] = 0;
      }
    });
    this.blocks.forEach(({ support, G }, c) => {
      if (largestSize(next.cones[c]) === 0) return;
      const block = multiplyDense(transposeDense(G), multiplyDense(distanceHessian(cones[c], shifted[c]), G)).values;
      for (let q = 0; q < G.cols; q++) {
        for (let p = 0; p <= q; p++)
          values[placeOf(this.matrix, support[p], support[q])] +=
            (rho * (block[p * G.cols + q] + block[q * G.cols + p])) / 2;
      }
    });
  }

  /** The damped Newton step in the variables that are not held. Undefined if the damping is too small to make it descend. */
  step(gradient: Float64Array, isHeld: Uint8Array, damping: number): Float64Array | undefined {
    const { cols, start, index, values } = this.matrix;
    const { ldl, work } = this;
    const n = gradient.length;
    for (let j = 0; j < cols; j++) {
      const [diagonal, isOut] = [start[j + 1] - 1, j < n && isHeld[j] === 1];
      for (let p = start[j]; p < diagonal; p++) work[p] = isOut || isHeld[index[p]] ? 0 : values[p];
      work[diagonal] = isOut ? 1 : values[diagonal] + (j < n ? damping : 0);
    }
    if (!ldl.factor(work, { pivotFloor: -Infinity })) return undefined;
    let positive = 0;
    for (const pivot of ldl.columns().pivots) if (pivot > 0) positive += 1;
    if (positive !== n) return undefined;
    const [rhs, solution] = [new Float64Array(cols), new Float64Array(cols)];
    for (let j = 0; j < n; j++) if (!isHeld[j]) rhs[j] = -gradient[j];
    ldl.solveRefined(rhs, solution, { tolerance: 1e-8, maxSteps: 3 });
    return solution.subarray(0, n);
  }

  dispose(): void {
    this.ldl.dispose();
  }
}
