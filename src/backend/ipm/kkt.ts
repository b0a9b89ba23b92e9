import { Ldl } from "../../linalg/ldl.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { addSymmetricProduct } from "../../linalg/sparse.js";
import type { ScsProblem } from "../problem.js";
import { Condensation } from "./condensation.js";
import { analyseCached, kktPattern, type InteriorCache, type KktPattern } from "./kkt-pattern.js";
import type { Regularization } from "./regularization.js";
import type { Scaling } from "./scaling.js";

/** A large diagonal entry would absorb the shift, so each grows by its own rounding error too. */
const ROUNDING = 1e-15;
/** A pivot has been lost to rounding if it falls below this share of the shifts. Refinement undoes its replacement. */
const PIVOT_FLOOR = 1e-3;
const PIVOT_REPLACEMENT = 1e-6;

/**
 * The system [P A'; A −H], with the rows of each block multiplied by T so that H becomes the diagonal D. A wide cone
 * has two extra unknowns, which carry its rank-one terms. Vectors hold x, then all rows, then the extras.
 */
export class Kkt {
  readonly size: number;
  /** About how many solves cost as much as one factorization. */
  readonly factorCost: number;
  private readonly n: number;
  private readonly m: number;
  private readonly P: SparseMatrix;
  private readonly pattern: KktPattern;
  /** The values of T·A. */
  private readonly mixed: Float64Array;
  private readonly values: Float64Array;
  private readonly condensation: Condensation;
  /** x and the equalities come first in both the full and the reduced vectors. */
  private readonly common: Float64Array;
  private readonly reduced: Float64Array;
  private readonly ldl: Ldl;

  constructor(
    problem: ScsProblem,
    private readonly scaling: Scaling,
    cache: InteriorCache,
    private readonly shouldStop: (() => boolean) | undefined,
  ) {
    this.P = problem.P;
    this.n = problem.c.length;
    this.m = problem.b.length;
    this.size = this.n + this.m + 2 * scaling.wide.length;
    this.pattern = kktPattern(problem, scaling);
    const { rows, upper, kept } = this.pattern;
    this.mixed = scaling.blocks.length > 0 ? rows.values.slice() : rows.values;
    this.values = upper.values.slice();
    this.condensation = new Condensation(this.pattern);
    this.reduced = new Float64Array(upper.cols);
    this.common = this.reduced.subarray(0, this.n + problem.cones.zero);
    const signs = new Int8Array(upper.cols).fill(1, 0, this.n).fill(-1, this.n);
    for (let j = this.n + kept.length; j < upper.cols; j += 2) signs[j] = 1;
    const structure = analyseCached(upper, cache);
    this.factorCost = structure.flops / (1 + 16 * structure.nonzeros + 100 * this.size);
    this.ldl = new Ldl(structure, signs);
  }

  /** Factors for the present scaling. False if that was stopped or broke down. */
  factor({ primal, dual }: Regularization): boolean {
    const { values, n } = this;
    const { upper } = this.pattern;
    this.mixBlocks();
    values.set(upper.values.subarray(0, upper.start[n]));
    this.condensation.addTo(values, this.mixed, this.scaling.D, dual);
    for (let j = 1; j <= n; j++) values[upper.start[j] - 1] += primal + ROUNDING * values[upper.start[j] - 1];
    this.writeKept(dual);
    this.writeExtras();
    const pivotFloor = PIVOT_FLOOR * Math.min(primal, dual);
    return this.ldl.factor(values, { pivotFloor, pivotReplacement: PIVOT_REPLACEMENT, shouldStop: this.shouldStop });
  }

  /** Solves with the regularized matrix, in place. */
  solve(vector: Float64Array): void {
    const { n, m, reduced, common } = this;
    const { kept } = this.pattern;
    const skipped = m - kept.length;
    common.set(vector.subarray(0, common.length));
    for (let k = common.length - n; k < kept.length; k++) reduced[n + k] = vector[n + kept[k]];
    for (let j = n + m; j < this.size; j++) reduced[j - skipped] = vector[j];
    this.condensation.eliminate(vector, reduced);
    this.ldl.solve(reduced);
    vector.set(common);
    for (let k = common.length - n; k < kept.length; k++) vector[n + kept[k]] = reduced[n + k];
    for (let j = n + m; j < this.size; j++) vector[j] = reduced[j - skipped];
    this.condensation.recover(vector);
  }

  /** Multiplies by the matrix without regularization. */
  multiply(vector: Float64Array, result: Float64Array): void {
    const { n, m, mixed } = this;
    const { start, index } = this.pattern.rows;
    const { D, wide, raise, lower } = this.scaling;
    result.fill(0, 0, n);
    addSymmetricProduct(this.P, vector, result);
    for (let row = 0; row < m; row++) {
      const weight = vector[n + row];
      let total = -D[row] * weight;
      for (let p = start[row], end = start[row + 1]; p < end; p++) {
        const j = index[p];
        const value = mixed[p];
        total += value * vector[j];
        result[j] += value * weight;
      }
      result[n + row] = total;
    }
    for (let k = 0, extra = n + m; k < wide.length; k++, extra += 2) {
      const { first, size } = wide[k];
      let raised = vector[extra];
      let lowered = -vector[extra + 1];
      for (let i = first; i < first + size; i++) {
        result[n + i] += D[i] * (raise[i] * vector[extra] + lower[i] * vector[extra + 1]);
        raised += raise[i] * vector[n + i];
        lowered += lower[i] * vector[n + i];
      }
      result[extra] = D[first] * raised;
      result[extra + 1] = D[first] * lowered;
    }
  }

  /** Reads the rows of a solution back as z and H·z. */
  unpack(vector: Float64Array, z: Float64Array, Hz: Float64Array): void {
    const { n, m, scaling } = this;
    const { D, wide, raise, lower } = scaling;
    z.set(vector.subarray(n, n + m));
    for (let i = 0; i < m; i++) Hz[i] = D[i] * z[i];
    for (let k = 0, extra = n + m; k < wide.length; k++, extra += 2) {
      const { first, size } = wide[k];
      for (let i = first; i < first + size; i++) {
        Hz[i] = D[i] * (z[i] - raise[i] * vector[extra] - lower[i] * vector[extra + 1]);
      }
    }
    scaling.transform(scaling.T, true, z);
    scaling.transform(scaling.L, false, Hz);
  }

  dispose(): void {
    this.ldl.dispose();
  }

  private mixBlocks(): void {
    const { mixed, scaling } = this;
    const { start, values } = this.pattern.rows;
    const { blocks, T } = scaling;
    for (let k = 0; k < blocks.length; k++) {
      const { first, size } = blocks[k];
      const base = start[first];
      const width = start[first + 1] - base;
      for (let i = 0, offset = scaling.offset(first); i < size; i++, offset += size) {
        for (let c = 0; c < width; c++) {
          let total = 0;
          for (let r = 0; r < size; r++) total += T[offset + r] * values[base + r * width + c];
          mixed[base + i * width + c] = total;
        }
      }
    }
  }

  private writeKept(shift: number): void {
    const { values, mixed, n } = this;
    const { kept, upper, rows } = this.pattern;
    const { D, linear } = this.scaling;
    for (let k = 0; k < kept.length; k++) {
      const row = kept[k];
      const diagonal = upper.start[n + k + 1] - 1;
      values[diagonal] = -D[row] - shift;
      if (row < linear) continue;
      for (let p = rows.start[row], q = upper.start[n + k]; q < diagonal; p++, q++) values[q] = mixed[p];
    }
  }

  private writeExtras(): void {
    const { values } = this;
    const { kept, upper } = this.pattern;
    const { D, wide, raise, lower } = this.scaling;
    for (let k = 0, column = this.n + kept.length; k < wide.length; k++, column += 2) {
      const { first, size } = wide[k];
      const raised = upper.start[column];
      const lowered = upper.start[column + 1];
      for (let i = 0; i < size; i++) {
        values[raised + i] = D[first] * raise[first + i];
        values[lowered + i] = D[first] * lower[first + i];
      }
      values[raised + size] = D[first];
      values[lowered + size] = -D[first];
    }
  }
}
