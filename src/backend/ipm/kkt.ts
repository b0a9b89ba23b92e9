import { Ldl } from "../../linalg/ldl.js";
import type { SparseMatrix } from "../../linalg/matrix.js";
import { addSymmetricProduct } from "../../linalg/sparse.js";
import type { ScsProblem } from "../problem.js";
import { analyseCached, kktPattern, type InteriorCache, type KktPattern } from "./kkt-pattern.js";
import type { Scaling } from "./scaling.js";
import { K } from "./knobs.js";

/** What is added to the diagonal of the variables, and taken from that of the rows, before factoring. */
export interface Regularization {
  primal: number;
  dual: number;
}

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
  /** 1/D, regularized, for each condensed row. */
  private readonly inverses: Float64Array;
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
    const { rows, upper, kept, condensed } = this.pattern;
    this.mixed = scaling.blocks.length > 0 ? rows.values.slice() : rows.values;
    this.values = upper.values.slice();
    this.inverses = new Float64Array(condensed.length);
    this.reduced = new Float64Array(upper.cols);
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
    for (let p = 0, end = upper.start[n]; p < end; p++) values[p] = upper.values[p];
    this.condense(dual);
    for (let j = 1; j <= n; j++) values[upper.start[j] - 1] += primal + K.rel * values[upper.start[j] - 1];
    this.writeKept(dual);
    this.writeExtras();
    return this.ldl.factor(values, { pivotFloor: K.floor * Math.min(primal, dual), pivotReplacement: K.repl, shouldStop: this.shouldStop });
  }

  /** Solves with the regularized matrix, in place. */
  solve(vector: Float64Array): void {
    const { n, m, reduced, mixed, inverses } = this;
    const { kept, condensed } = this.pattern;
    const { start, index } = this.pattern.rows;
    const skipped = m - kept.length;
    for (let j = 0; j < n; j++) reduced[j] = vector[j];
    for (let k = 0; k < kept.length; k++) reduced[n + k] = vector[n + kept[k]];
    for (let j = n + m; j < this.size; j++) reduced[j - skipped] = vector[j];
    for (let k = 0; k < condensed.length; k++) {
      const row = condensed[k];
      const weight = inverses[k] * vector[n + row];
      for (let p = start[row], end = start[row + 1]; p < end; p++) reduced[index[p]] += weight * mixed[p];
    }
    this.ldl.solve(reduced);
    for (let j = 0; j < n; j++) vector[j] = reduced[j];
    for (let k = 0; k < kept.length; k++) vector[n + kept[k]] = reduced[n + k];
    for (let j = n + m; j < this.size; j++) vector[j] = reduced[j - skipped];
    for (let k = 0; k < condensed.length; k++) {
      const row = condensed[k];
      let total = -vector[n + row];
      for (let p = start[row], end = start[row + 1]; p < end; p++) total += mixed[p] * reduced[index[p]];
      vector[n + row] = inverses[k] * total;
    }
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
        total += mixed[p] * vector[index[p]];
        result[index[p]] += mixed[p] * weight;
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
    for (let i = 0; i < m; i++) {
      z[i] = vector[n + i];
      Hz[i] = D[i] * z[i];
    }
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

  /** A bound only adds to the diagonal, which swamps nothing, so it needs no regularization. */
  private condense(shift: number): void {
    const { values, mixed, inverses } = this;
    const { condensed, places } = this.pattern;
    const { start } = this.pattern.rows;
    const { D } = this.scaling;
    for (let k = 0, place = 0; k < condensed.length; k++) {
      const from = start[condensed[k]];
      const end = start[condensed[k] + 1];
      inverses[k] = 1 / (D[condensed[k]] + (end - from > 1 ? shift : 0));
      for (let p = from; p < end; p++) {
        const weight = inverses[k] * mixed[p];
        for (let q = from; q <= p; q++) values[places[place++]] += weight * mixed[q];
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
