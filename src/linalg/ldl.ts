import { intsAt, kernels, realsAt, Region, withScratch } from "./heap.js";
import type { Address } from "./kernels.js";
import type { SparseMatrix } from "./matrix.js";

/** What a pattern decides about its factorization. It holds no WebAssembly memory, and may be kept and shared. */
export interface LdlStructure {
  readonly size: number;
  /** Entries of L below the diagonal. */
  readonly nonzeros: number;
  /** Additions and multiplications in one factorization. */
  readonly flops: number;
  /** Entries in the upper triangle of the matrix. */
  readonly entries: number;
  /** Laid out as in assembly/plan.ts. */
  readonly plan: Int32Array;
}

export interface FactorOptions {
  /** `signs[i] * shift` is added to diagonal entry i. */
  readonly shift?: number;
  /** A pivot d with `sign * d < pivotFloor` becomes `sign * pivotReplacement`. */
  readonly pivotFloor?: number;
  /** 0 drops such a pivot, and the rest is factored as if its row and column were not there. */
  readonly pivotReplacement?: number;
  /** Polled every few milliseconds of work. */
  readonly shouldStop?: () => boolean;
}

export interface RefinementOptions {
  /** On the largest entry of the residual, relative to that of the right-hand side. */
  readonly tolerance?: number;
  /** Corrections after the first solve. */
  readonly maxSteps?: number;
}

/** Column k belongs to row `order[k]` of the matrix, and `index` has the matrix's own row numbers. */
export interface LdlColumns {
  readonly order: Int32Array;
  readonly pivots: Float64Array;
  readonly start: Int32Array;
  readonly index: Int32Array;
  /** Each column begins with its pivot as it was found. That of a dropped pivot is a column of the Schur complement. */
  readonly values: Float64Array;
}

/** Refinement has stalled when a step leaves more than this share of the residual. */
const STALL_RATIO = 0.25;

/** The kernels check no bounds, so a faulty pattern or order must not reach them. */
function assertPattern({ rows, cols, start, index }: SparseMatrix): void {
  let valid = rows === cols && start[0] === 0;
  for (let j = 0; valid && j < cols; j++) {
    const diagonal = start[j + 1] - 1;
    valid = diagonal >= start[j] && index[diagonal] === j && index[start[j]] >= 0;
    for (let p = start[j]; valid && p < diagonal; p++) valid = index[p] < index[p + 1];
  }
  if (!valid) throw new Error("LDL needs an upper triangle with rising rows and every diagonal entry");
}

function assertPermutation(order: Int32Array, size: number): void {
  const seen = new Uint8Array(size);
  for (const column of order) seen[column] = 1;
  if (order.length !== size || seen.includes(0)) throw new Error("the order of an LDL must name each column once");
}

/**
 * Orders a symmetric matrix by approximate minimum degree, and finds the pattern of L. A given order (the columns,
 * first pivot first) is kept up to exchanges that change no pivot. Throws OutOfMemory if L could not fit.
 */
export function analyse(upper: SparseMatrix, { order }: { order?: Int32Array } = {}): LdlStructure {
  assertPattern(upper);
  if (order) assertPermutation(order, upper.cols);
  return withScratch((region) => {
    const given = order ? region.copyInts(order) : 0;
    const [start, index] = [region.copyInts(upper.start), region.copyInts(upper.index)];
    const plan = kernels().analyse(upper.cols, start, index, given, 0);
    const [nonzeros, flops] = realsAt(plan, 2);
    const [words, size, entries] = intsAt(plan + 16, 3);
    return { size, nonzeros, flops, entries, plan: intsAt(plan, words).slice() };
  });
}

/** The addresses of a factorization, of the values last factored, and of vectors in the caller's order. */
interface Workspace {
  readonly factor: Address;
  readonly values: Address;
  readonly given: Address;
  readonly work: Address;
  readonly iterates: readonly [Address, Address];
}

function createWorkspace(region: Region, { size, entries, plan }: LdlStructure, signs: Int8Array): Workspace {
  const vector = (): Address => region.take(8 * size);
  const given = region.copyReals(signs);
  const factor = kernels().createFactor(region.copyInts(plan), given);
  return { factor, values: region.take(8 * entries), given, work: vector(), iterates: [vector(), vector()] };
}

/** Supernodal LDL' of a quasi-definite matrix, which needs no pivoting: the sign of each pivot is known beforehand. */
export class Ldl {
  private readonly region: Region = new Region();
  private workspace: Workspace | undefined;

  constructor(
    private readonly structure: LdlStructure,
    signs: Int8Array,
  ) {
    this.assertSize(signs);
    try {
      this.workspace = this.region.lend((region) => createWorkspace(region, structure, signs));
    } catch (error) {
      this.region.release();
      throw error;
    }
    this.region.belongTo(this);
  }

  /** `values` follow the analysed pattern. False if the factors are not finite, or if `shouldStop` said so. */
  factor(values: Float64Array, options: FactorOptions = {}): boolean {
    const { shift = 0, pivotFloor = 1e-13, pivotReplacement = 1e-7, shouldStop } = options;
    const { factor, values: kept } = this.live();
    const { entries } = this.structure;
    if (values.length < entries) throw new Error(`LDL needs ${entries} values, and got ${values.length}`);
    withScratch((region) => kernels().sortEntries(factor, region.copyReals(values.subarray(0, entries)), kept));
    const work = (): number => kernels().factorShifted(factor, kept, shift, pivotFloor, pivotReplacement);
    return this.region.lend(work, shouldStop) === 1;
  }

  /** Refines against the values last factored, without their shift. Keeps the best, and returns its relative residual. */
  solveRefined(rhs: Float64Array, solution: Float64Array, options: RefinementOptions = {}): number {
    const { tolerance = 1e-13, maxSteps = 10 } = options;
    const { addScaled, findResidual, largest, solveInPlace } = kernels();
    const { factor, values, given, work, iterates } = this.live();
    const { size } = this.structure;
    realsAt(given, size).set(this.assertSize(rhs));
    const scale = largest(given, size) || 1;
    // Each step solves for a correction where the residual was, and adds the best iterate to it.
    let [next, best] = iterates;
    let least = Infinity;
    realsAt(next, size).set(rhs);
    for (let step = 0; ; step++) {
      solveInPlace(factor, next, work);
      if (step > 0) addScaled(next, best, size, 1);
      const error = findResidual(factor, values, given, next, work) / scale;
      const goesOn = error > tolerance && error < STALL_RATIO * least && step < maxSteps;
      if (error < least || step === 0) [next, best] = [best, next];
      if (error < least) least = error;
      if (!goesOn) break;
      realsAt(next, size).set(realsAt(work, size));
    }
    solution.set(realsAt(best, size));
    return least;
  }

  /** A copy of the factors. */
  columns(): LdlColumns {
    const { size, nonzeros } = this.structure;
    return withScratch((region) => {
      const [start, index, order] = [size + 1, size + nonzeros, size].map((count) => region.take(4 * count));
      const [values, pivots] = [size + nonzeros, size].map((count) => region.take(8 * count));
      kernels().exportFactor(this.live().factor, start, index, values, pivots, order);
      const count = intsAt(start, size + 1)[size];
      return {
        order: intsAt(order, size).slice(),
        pivots: realsAt(pivots, size).slice(),
        start: intsAt(start, size + 1).slice(),
        index: intsAt(index, count).slice(),
        values: realsAt(values, count).slice(),
      };
    });
  }

  dispose(): void {
    this.region.release();
    this.workspace = undefined;
  }

  private live(): Workspace {
    if (!this.workspace) throw new Error("this LDL has been disposed of");
    return this.workspace;
  }

  private assertSize<T extends ArrayLike<number>>(vector: T): T {
    const { size } = this.structure;
    if (vector.length !== size) throw new Error(`LDL of size ${size} got a vector of length ${vector.length}`);
    return vector;
  }
}
