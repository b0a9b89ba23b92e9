import { cholesky } from "./dense.js";
import { intsAt, kernels, OutOfMemory, realsAt, withScratch } from "./heap.js";
import { analyse, Ldl, type LdlColumns, type LdlStructure } from "./ldl.js";
import { denseMatrix, sparseMatrix, type DenseMatrix, type Matrix, type SparseMatrix } from "./matrix.js";
import { transposeSparse } from "./sparse.js";

export interface SemidefiniteFactor<Factor extends Matrix = Matrix> {
  readonly rank: number;
  /** Row k of the factor is positive at column `pivots[k]`, and zero at the pivots before it. */
  readonly pivots: Int32Array;
  /** Ω, of size rank × n, with Ω'Ω ≈ Q. */
  readonly factor: Factor;
  /** The largest entry of |Q − Ω'Ω|, but for the rounding in that product. */
  readonly residual: number;
}

/** A pivot this large is not rounding error. */
export const COMFORTABLE_PIVOT = 1e-7;
/** Rounding errors in a Schur complement grow by at most the inverse of the least eigenvalue of the pivot block. */
const SAFE_EIGENVALUE = 1e-4;
/** So a sparse elimination cannot tell a Schur complement below this from zero. */
const SPARSE_RESOLUTION = 1e-11;
/** Delaying columns may multiply the entries of L by this much, and add a few besides. */
const FILL_GROWTH = 4;
const FREE_FILL = 200_000;
const DELAY_ROUNDS = 4;

/** Infinity if there is a NaN. */
function largestMagnitude(values: Float64Array, from: number = 0, to: number = values.length): number {
  let largest = 0;
  for (let p = from; p < to; p++) largest = Math.max(largest, Math.abs(values[p]));
  return Number.isNaN(largest) ? Infinity : largest;
}

/** Reads the upper triangle. */
function pivotedFactor(Q: DenseMatrix, tolerance: number): SemidefiniteFactor<DenseMatrix> {
  const n = Q.rows;
  return withScratch((region) => {
    const [work, columns] = [region.copyReals(Q.values), region.take(4 * n)];
    const rank = kernels().pivotedCholesky(work, n, tolerance, columns);
    const [values, order] = [realsAt(work, n * n), intsAt(columns, n)];
    let residual = 0;
    for (let i = rank; i < n; i++) residual = Math.max(residual, largestMagnitude(values, i * n + i, (i + 1) * n));
    if (residual === Infinity || largestMagnitude(values, 0, rank * n) === Infinity) {
      return { rank: 0, pivots: new Int32Array(0), factor: denseMatrix(0, n), residual: largestMagnitude(Q.values) };
    }
    const factor = denseMatrix(rank, n);
    for (let k = 0; k < rank; k++) for (let j = k; j < n; j++) factor.values[k * n + order[j]] = values[k * n + j];
    return { rank, pivots: order.slice(0, rank), factor, residual };
  });
}

function denseFactor(Q: DenseMatrix, tolerance: number): SemidefiniteFactor {
  const factor = cholesky(Q, Math.max(COMFORTABLE_PIVOT, 2 * tolerance));
  if (!factor) return pivotedFactor(Q, tolerance);
  return { rank: Q.rows, pivots: new Int32Array(Q.rows).map((_, k) => k), factor, residual: 0 };
}

function upperWithDiagonal({ cols: n, start, index, values }: SparseMatrix): SparseMatrix {
  const upper = sparseMatrix(n, n, new Int32Array(n + 1), new Int32Array(start[n] + n), new Float64Array(start[n] + n));
  for (let j = 0, count = 0; j < n; j++) {
    let p = start[j];
    for (; p < start[j + 1] && index[p] < j; p++) {
      upper.index[count] = index[p];
      upper.values[count++] = values[p];
    }
    upper.index[count] = j;
    if (p < start[j + 1] && index[p] === j) upper.values[count] = values[p];
    upper.start[j + 1] = ++count;
  }
  return upper;
}

/** Undefined if L would have more entries than the budget. */
function analyseWithin(upper: SparseMatrix, order: Int32Array, budget: number): LdlStructure | undefined {
  try {
    const structure = analyse(upper, { order });
    return structure.nonzeros <= budget ? structure : undefined;
  } catch (error) {
    if (error instanceof OutOfMemory) return undefined;
    throw error;
  }
}

/** Collects the rows of a sparse Ω, each of which begins with its pivot. */
class FactorRows {
  private readonly start: number[] = [0];
  private readonly index: Int32Array;
  private readonly values: Float64Array;
  private count: number = 0;

  constructor(
    private readonly n: number,
    capacity: number,
  ) {
    this.index = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  add(column: number, value: number): void {
    this.index[this.count] = column;
    this.values[this.count++] = value;
  }

  endRow(): void {
    this.start.push(this.count);
  }

  /** Column k of L, times the root of its pivot. */
  addColumn({ start, index, values, pivots }: LdlColumns, k: number): void {
    const root = Math.sqrt(pivots[k]);
    for (let p = start[k]; p < start[k + 1]; p++) this.add(index[p], p === start[k] ? root : root * values[p]);
    this.endRow();
  }

  /** The factor of a block that has these columns of Q. */
  addBlock({ pivots, factor }: SemidefiniteFactor<DenseMatrix>, columns: readonly number[]): void {
    pivots.forEach((pivot, k) => {
      const row = factor.values.subarray(k * factor.cols, (k + 1) * factor.cols);
      this.add(columns[pivot], row[pivot]);
      for (let j = 0; j < row.length; j++) if (j !== pivot && row[j] !== 0) this.add(columns[j], row[j]);
      this.endRow();
    });
  }

  finish(residual: number): SemidefiniteFactor {
    const start = Int32Array.from(this.start);
    const rank = start.length - 1;
    const factor = transposeSparse(sparseMatrix(this.n, rank, start, this.index, this.values));
    return { rank, pivots: start.subarray(0, rank).map((p) => this.index[p]), factor, residual };
  }
}

/** Sparse elimination has no freedom to take the largest pivot, so each method here stands in for that differently. */
class SparseElimination {
  private readonly n: number;
  private readonly upper: SparseMatrix;
  private readonly structure: LdlStructure;

  constructor(
    Q: SparseMatrix,
    private readonly tolerance: number,
  ) {
    this.n = Q.cols;
    this.upper = upperWithDiagonal(Q);
    this.structure = analyse(this.upper);
  }

  /** Drops small pivots. Enough when their whole columns vanish, as they would without rounding. */
  dropping(): SemidefiniteFactor {
    const columns = this.eliminate(0, Math.max(COMFORTABLE_PIVOT, 2 * this.tolerance));
    if (columns) return this.assemble(columns, []).result;
    return new FactorRows(this.n, 0).finish(largestMagnitude(this.upper.values));
  }

  isClearlyIndefinite(): boolean {
    return this.eliminate(SAFE_EIGENVALUE, Number.MIN_VALUE)?.pivots.includes(0) ?? true;
  }

  /**
   * The pivots that survive in Q − δI form a block with no eigenvalue below δ, which is safe to eliminate. Each other
   * column either vanishes then, or is delayed to a last, dense block, where the largest pivot can be taken.
   */
  delaying(): SemidefiniteFactor | undefined {
    const trial = this.eliminate(-Math.max(SAFE_EIGENVALUE, this.tolerance), COMFORTABLE_PIVOT);
    if (!trial) return undefined;
    const safe = new Int8Array(this.n);
    trial.order.forEach((column, k) => (safe[column] = Math.sign(trial.pivots[k])));
    const budget = FILL_GROWTH * (this.structure.nonzeros + this.n) + FREE_FILL;
    let delayed: number[] = [];
    for (let round = 1; ; round++) {
      const last = new Set(delayed);
      const order = Int32Array.from([...trial.order.filter((column) => !last.has(column)), ...delayed]);
      const structure = analyseWithin(this.upper, order, budget);
      const columns = structure && this.eliminate(0, Number.MIN_VALUE, safe, structure);
      if (!columns) return undefined;
      const { result, unsettled } = this.assemble(columns, delayed);
      delayed = delayed.concat(unsettled);
      if (unsettled.length === 0 || delayed.length ** 2 > 2 * budget || round === DELAY_ROUNDS) return result;
    }
  }

  /** Q + δI is definite, so its factorization is stable in any order. The rank may come out too high. */
  shifting(): SemidefiniteFactor | undefined {
    const shift = this.tolerance / 4;
    const columns = this.eliminate(shift, Number.MIN_VALUE);
    if (!columns || columns.pivots.includes(0)) return undefined;
    const { start, index, values, pivots } = columns;
    const rows = new FactorRows(this.n, index.length);
    // The rows left out add up to a semidefinite matrix, so its diagonal bounds it.
    const lost = new Float64Array(this.n);
    for (let k = 0; k < this.n; k++) {
      const share = (p: number): number => pivots[k] * (p === start[k] ? 1 : values[p] ** 2);
      let negligible = true;
      for (let p = start[k]; negligible && p < start[k + 1]; p++)
        negligible = lost[index[p]] + share(p) <= this.tolerance;
      if (negligible) for (let p = start[k]; p < start[k + 1]; p++) lost[index[p]] += share(p);
      else rows.addColumn(columns, k);
    }
    return rows.finish(Math.max(shift, largestMagnitude(lost)));
  }

  /** LDL' of Q + shift · I without the pivots that are below the floor or not allowed. Undefined on overflow. */
  private eliminate(
    shift: number,
    pivotFloor: number,
    allowed: Int8Array = new Int8Array(this.n).fill(1),
    structure: LdlStructure = this.structure,
  ): LdlColumns | undefined {
    const ldl = new Ldl(structure, allowed);
    try {
      return ldl.factor(this.upper.values, { shift, pivotFloor, pivotReplacement: 0 }) ? ldl.columns() : undefined;
    } finally {
      ldl.dispose();
    }
  }

  /** Also lists the dropped columns that were neither negligible nor delayed. */
  private assemble(
    columns: LdlColumns,
    delayed: readonly number[],
  ): { result: SemidefiniteFactor; unsettled: number[] } {
    const { order, pivots, start, index, values } = columns;
    const size = delayed.length;
    const placeOf = new Map(delayed.map((column, place) => [column, place]));
    const block = denseMatrix(size, size);
    const rows = new FactorRows(this.n, index.length + (size * (size + 1)) / 2);
    const unsettled: number[] = [];
    let residual = 0;
    for (let k = 0; k < this.n; k++) {
      const j = placeOf.get(order[k]);
      if (pivots[k] > 0) rows.addColumn(columns, k);
      else if (j === undefined) {
        const leftover = largestMagnitude(values, start[k], start[k + 1]);
        residual = Math.max(residual, leftover);
        if (leftover > this.tolerance) unsettled.push(order[k]);
      } else {
        for (let p = start[k]; p < start[k + 1]; p++) {
          const i = placeOf.get(index[p])!;
          block.values[i * size + j] = block.values[j * size + i] = values[p];
        }
      }
    }
    const last = pivotedFactor(block, this.tolerance);
    rows.addBlock(last, delayed);
    return { result: rows.finish(Math.max(residual, last.residual)), unsettled };
  }
}

function sparseFactor(Q: SparseMatrix, tolerance: number): SemidefiniteFactor {
  const elimination = new SparseElimination(Q, tolerance);
  let best = elimination.dropping();
  if (best.residual <= tolerance || elimination.isClearlyIndefinite()) return best;
  for (const method of ["delaying", "shifting"] as const) {
    const result = elimination[method]();
    if (result && result.residual < best.residual) best = result;
    if (best.residual <= tolerance) break;
  }
  return best;
}

/**
 * A rank-revealing factor of a symmetric Q with a unit diagonal, stored in full. Pivots up to the tolerance are
 * dropped. The factor is sparse if Q is, and the tolerance is then at least 1e-11. An indefinite Q shows as a large
 * residual.
 */
export function semidefiniteFactor(Q: Matrix, tolerance: number): SemidefiniteFactor {
  return Q.kind === "dense" ? denseFactor(Q, tolerance) : sparseFactor(Q, Math.max(tolerance, SPARSE_RESOLUTION));
}
