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
  /** `signs[i] * shift` is added to diagonal entry i. One number for all, or one for each. */
  readonly shift?: number | Float64Array;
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
  const size = upper.cols;
  assertPattern(upper);
  if (order) assertPermutation(order, size);
  return withScratch((region) => {
    const given = order ? region.copyInts(order) : 0;
    const plan = kernels().analyse(size, region.copyInts(upper.start), region.copyInts(upper.index), given);
    const totals = realsAt(plan, 2);
    const words = intsAt(plan + totals.byteLength, 1)[0];
    return { size, nonzeros: totals[0], flops: totals[1], entries: upper.start[size], plan: intsAt(plan, words).slice() };
  });
}

/** Frees the memory of a factorization that was never disposed of. */
const abandoned = new FinalizationRegistry<Region>((region) => region.release());

/** The addresses of a factorization and of its vectors, each with room for two right-hand sides. */
interface Workspace {
  readonly factor: Address;
  /** The caller's values and shifts, or vectors, on their way in or out. */
  readonly port: Address;
  readonly norms: Address;
  readonly rhs: Address;
  readonly residual: Address;
  readonly iterates: readonly [Address, Address];
}

function createWorkspace(region: Region, { size, entries, plan }: LdlStructure, signs: Int8Array): Workspace {
  const vector = (): Address => region.take(16 * size);
  const port = region.take(8 * (entries + size));
  realsAt(port, size).set(signs);
  const factor = kernels().createFactor(region.copyInts(plan), port);
  return { factor, port, norms: region.take(16), rhs: vector(), residual: vector(), iterates: [vector(), vector()] };
}

interface Views {
  readonly port: Float64Array;
  readonly solution: Float64Array;
  readonly norms: Float64Array;
}

/** Supernodal LDL' of a quasi-definite matrix, which needs no pivoting: the sign of each pivot is known beforehand. */
export class Ldl {
  private readonly region: Region = new Region();
  private workspace: Workspace | undefined;
  private cachedViews: Views | undefined;

  constructor(private readonly structure: LdlStructure, signs: Int8Array) {
    this.assertSize(signs);
    try {
      this.workspace = this.region.lend((region) => createWorkspace(region, structure, signs));
    } catch (error) {
      this.region.release();
      throw error;
    }
    abandoned.register(this, this.region, this);
  }

  /** How many pivots the last factorization replaced. */
  get replacedPivots(): number {
    return kernels().replacedPivots(this.live().factor);
  }

  /** `values` follow the analysed pattern. False if the factors are not finite, or if `shouldStop` said so. */
  factor(values: Float64Array, options: FactorOptions = {}): boolean {
    const { shift = 0, pivotFloor = 1e-13, pivotReplacement = 1e-7, shouldStop } = options;
    const { factor, port } = this.live();
    const { entries } = this.structure;
    if (values.length < entries) throw new Error(`LDL needs ${entries} values, and got ${values.length}`);
    const staged = this.views().port;
    staged.set(values.length === entries ? values : values.subarray(0, entries));
    if (typeof shift === "number") staged.fill(shift, entries);
    else staged.set(this.assertSize(shift), entries);
    let next = kernels().beginFactor(factor, port, port + 8 * entries, pivotFloor, pivotReplacement);
    while (next >= 0) {
      if (shouldStop?.()) return false;
      next = kernels().continueFactor(factor, next);
    }
    return kernels().isFiniteFactor(factor) === 1;
  }

  /** Solves with the factors, in place. */
  solve(rhs: Float64Array): void {
    const { factor, port, residual } = this.live();
    const { solution } = this.views();
    solution.set(this.assertSize(rhs));
    kernels().solveInPlace(factor, port, residual);
    rhs.set(solution);
  }

  /** Refines against the values last factored, without their shift. Keeps the best, and returns its relative residual. */
  solveRefined(rhs: Float64Array, solution: Float64Array, options: RefinementOptions = {}): number {
    return this.refine([rhs], [solution], options)[0];
  }

  /** `solveRefined` for two right-hand sides, in one pass over the factors. Each stops on its own. */
  solveRefinedPair(
    rhs: readonly [Float64Array, Float64Array],
    solutions: readonly [Float64Array, Float64Array],
    options: RefinementOptions = {},
  ): number[] {
    return this.refine(rhs, solutions, options);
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
    abandoned.unregister(this);
    this.region.release();
    this.workspace = undefined;
  }

  private refine(given: readonly Float64Array[], solutions: readonly Float64Array[], options: RefinementOptions): number[] {
    const { tolerance = 1e-13, maxSteps = 10 } = options;
    const { factor, port, norms, rhs, residual, iterates } = this.live();
    const views = this.views();
    const lanes = given.length;
    for (let lane = 0; lane < lanes; lane++) views.port.set(this.assertSize(given[lane]), lane * this.structure.size);
    kernels().loadRightSides(factor, lanes, port, rhs, residual, norms);
    const scales = [views.norms[0] || 1, views.norms[1] || 1];
    const errors = [Infinity, Infinity];
    const open = [true, lanes > 1];
    for (let step = 0, previous = 0; open[0] || open[1]; previous = iterates[step++ % 2]) {
      const next = iterates[step % 2];
      kernels().refine(factor, lanes, rhs, residual, previous, next, norms);
      for (let lane = 0; lane < lanes; lane++) {
        if (!open[lane]) continue;
        const error = views.norms[lane] / scales[lane];
        const improved = error < errors[lane];
        open[lane] = error > tolerance && error < STALL_RATIO * errors[lane] && step < maxSteps;
        if (improved) errors[lane] = error;
        if (open[lane]) continue;
        kernels().unloadSolution(factor, lanes, (improved || step === 0 ? next : previous) + 8 * lane, port);
        solutions[lane].set(views.solution);
      }
    }
    return errors;
  }

  private live(): Workspace {
    if (!this.workspace) throw new Error("this LDL has been disposed of");
    return this.workspace;
  }

  /** Views are costly beside a small solve, so they are kept until the memory grows. */
  private views(): Views {
    if (this.cachedViews?.norms.length) return this.cachedViews;
    const { port, norms } = this.live();
    const { size, entries } = this.structure;
    this.cachedViews = { port: realsAt(port, entries + size), solution: realsAt(port, size), norms: realsAt(norms, 2) };
    return this.cachedViews;
  }

  private assertSize<T extends ArrayLike<number>>(vector: T): T {
    const { size } = this.structure;
    if (vector.length !== size) throw new Error(`LDL of size ${size} got a vector of length ${vector.length}`);
    return vector;
  }
}
