import type { ConeSizes } from "../problem.js";

/** A cone with more rows than this is wide: its scaling is a diagonal and two columns, never a dense block. */
export const BLOCK_LIMIT = 4;

const order = new Int32Array(BLOCK_LIMIT);
const lengths = new Float64Array(BLOCK_LIMIT);
const copy = new Float64Array(BLOCK_LIMIT);

/**
 * Factors F·F' = L·D·L' by Gram–Schmidt on the rows of F, longest first, and gives T = L⁻¹ too. F is overwritten.
 * Near a solution the eigenvalues of F·F' run from μ to 1/μ, so forming that product would lose the small ones.
 */
export function factorGram(
  F: Float64Array,
  size: number,
  width: number,
  into: { readonly L: Float64Array; readonly T: Float64Array; readonly D: Float64Array },
  offset: number,
  row: number,
): void {
  const { L, T, D } = into;
  for (let i = 0; i < size; i++) {
    order[i] = i;
    lengths[i] = 0;
    for (let c = i * width; c < (i + 1) * width; c++) lengths[i] += F[c] * F[c];
    for (let c = 0; c < size; c++) L[offset + i * size + c] = T[offset + i * size + c] = c === i ? 1 : 0;
  }
  for (let step = 0; step < size; step++) {
    let best = step;
    for (let k = step + 1; k < size; k++) if (lengths[order[k]] > lengths[order[best]]) best = k;
    const pivot = order[best];
    order[best] = order[step];
    D[row + pivot] = lengths[pivot];
    for (let k = step + 1; k < size; k++) {
      const i = order[k];
      let overlap = 0;
      for (let c = 0; c < width; c++) overlap += F[i * width + c] * F[pivot * width + c];
      const multiple = overlap / lengths[pivot];
      let length = 0;
      for (let c = 0; c < width; c++) {
        const entry = (F[i * width + c] -= multiple * F[pivot * width + c]);
        length += entry * entry;
      }
      lengths[i] = length;
      L[offset + i * size + pivot] = multiple;
      for (let c = 0; c < size; c++) T[offset + i * size + c] -= multiple * T[offset + pivot * size + c];
    }
  }
}

/** The rows of one cone. */
export interface Rows {
  readonly first: number;
  readonly size: number;
}

/**
 * The matrix H with H·z = s, which the cones write and the linear system reads. It is 0 on equalities, D on
 * nonnegative rows, L·D·L' on each small cone (a block), and D·(I + raise·raise' − lower·lower') on each wide one.
 */
export class Scaling {
  readonly blocks: Rows[] = [];
  readonly wide: Rows[] = [];
  readonly D: Float64Array;
  /** Each block's matrix, by rows, from `BLOCK_LIMIT` times its first row among those of cones. */
  readonly L: Float64Array;
  readonly T: Float64Array;
  readonly raise: Float64Array;
  readonly lower: Float64Array;
  /** How many rows are equalities or nonnegative. */
  readonly linear: number;

  /** Starts as the identity on every cone. */
  constructor(cones: ConeSizes, rows: number) {
    this.linear = cones.zero + cones.nonnegative;
    let first = this.linear;
    for (const size of cones.secondOrder) {
      (size > BLOCK_LIMIT ? this.wide : this.blocks).push({ first, size });
      first += size;
    }
    for (; first < rows; first += 3) this.blocks.push({ first, size: 3 });
    this.D = new Float64Array(rows).fill(1, cones.zero);
    this.L = new Float64Array(this.blocks.length > 0 ? this.offset(rows) : 0);
    for (const { first, size } of this.blocks) {
      for (let i = 0; i < size; i++) this.L[this.offset(first) + i * size + i] = 1;
    }
    this.T = this.L.slice();
    this.raise = new Float64Array(this.wide.length > 0 ? rows : 0);
    this.lower = this.raise.slice();
  }

  offset(first: number): number {
    return BLOCK_LIMIT * (first - this.linear);
  }

  /** Sets a block to F·F'. */
  setBlock(first: number, size: number, F: Float64Array, width: number): void {
    factorGram(F, size, width, this, this.offset(first), first);
  }

  /** Multiplies each block of `vector` in place by its part of `matrix` (L or T), or by the transpose of that. */
  transform(matrix: Float64Array, transposed: boolean, vector: Float64Array): void {
    const { blocks } = this;
    for (let k = 0; k < blocks.length; k++) {
      const { first, size } = blocks[k];
      const offset = this.offset(first);
      const down = transposed ? 1 : size;
      const across = transposed ? size : 1;
      if (size === 3) {
        const a = vector[first];
        const b = vector[first + 1];
        const c = vector[first + 2];
        for (let i = 0, p = offset; i < 3; i++, p += down) {
          vector[first + i] = matrix[p] * a + matrix[p + across] * b + matrix[p + 2 * across] * c;
        }
        continue;
      }
      for (let i = 0; i < size; i++) copy[i] = vector[first + i];
      for (let i = 0; i < size; i++) {
        let total = 0;
        for (let c = 0, p = offset + i * down; c < size; c++, p += across) total += matrix[p] * copy[c];
        vector[first + i] = total;
      }
    }
  }
}
