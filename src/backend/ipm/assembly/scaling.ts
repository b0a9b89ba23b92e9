import { Ints, ints, Reals, reals, zeros } from "../../../linalg/assembly/memory";
import { BLOCK_LIMIT, factorGram } from "./gram";
import { ConeSizes } from "./problem";

const COPY = memory.data(8 * BLOCK_LIMIT, 16);

/** The rows of some cones. */
export class Spans {
  count: i32 = 0;
  readonly first: Ints;
  readonly size: Ints;

  constructor(capacity: i32) {
    this.first = ints(capacity);
    this.size = ints(capacity);
  }

  add(first: i32, size: i32): void {
    this.first[this.count] = first;
    this.size[this.count++] = size;
  }
}

/**
 * The matrix H with H·z = s, which the cones write and the linear system reads. It is 0 on equalities, D on
 * nonnegative rows, L·D·L' on each small cone (a block), and D·(I + raise·raise' − lower·lower') on each wide one.
 * On a semidefinite cone, which has a frame of its own, it is the identity.
 */
export class Scaling {
  readonly blocks: Spans;
  /** Cones with more than `BLOCK_LIMIT` rows. */
  readonly wide: Spans;
  readonly D: Reals;
  /** Row i of the problem has its row of a block from `BLOCK_LIMIT * i`. */
  readonly L: Reals;
  readonly T: Reals;
  readonly raise: Reals;
  readonly lower: Reals;
  /** How many rows are equalities or nonnegative. */
  readonly linear: i32;

  /** Starts as the identity on every cone. */
  constructor(cones: ConeSizes, rows: i32) {
    const linear = cones.zero + cones.nonnegative;
    const blocks = new Spans(cones.secondOrder + cones.exponential + cones.power),
      wide = new Spans(cones.secondOrder);
    let first = linear;
    for (let k = 0; k < cones.secondOrder; first += cones.lengths[k++]) {
      (cones.lengths[k] > BLOCK_LIMIT ? wide : blocks).add(first, cones.lengths[k]);
    }
    for (first = cones.semidefiniteEnd; first < rows; first += 3) blocks.add(first, 3);
    const room = blocks.count > 0 ? BLOCK_LIMIT * (rows - linear) : 0;
    const L = zeros(room).from(-BLOCK_LIMIT * linear),
      T = zeros(room).from(-BLOCK_LIMIT * linear),
      D = reals(rows);
    for (let k = 0; k < blocks.count; k++) {
      for (let i = 0, p = BLOCK_LIMIT * blocks.first[k]; i < blocks.size[k]; i++, p += BLOCK_LIMIT + 1) {
        L[p] = 1;
        T[p] = 1;
      }
    }
    D.fill(rows, 1).clear(cones.zero);
    this.linear = linear;
    this.blocks = blocks;
    this.wide = wide;
    this.D = D;
    this.L = L;
    this.T = T;
    this.raise = zeros(wide.count > 0 ? rows : 0);
    this.lower = zeros(wide.count > 0 ? rows : 0);
  }

  /** Sets a block to F·F'. */
  setBlock(first: i32, size: i32, F: Reals): void {
    factorGram(F, size, this.L.from(BLOCK_LIMIT * first), this.T.from(BLOCK_LIMIT * first), this.D.from(first));
  }

  /** rows = T·rows */
  mix(rows: Reals): void {
    this.transform(this.T, BLOCK_LIMIT, 1, rows);
  }

  /** rows = T'·rows */
  mixTransposed(rows: Reals): void {
    this.transform(this.T, 1, BLOCK_LIMIT, rows);
  }

  /** rows = L·rows */
  unmix(rows: Reals): void {
    this.transform(this.L, BLOCK_LIMIT, 1, rows);
  }

  @inline
  private transform(matrices: Reals, down: i32, across: i32, rows: Reals): void {
    const firsts = this.blocks.first,
      sizes = this.blocks.size,
      copy = changetype<Reals>(COPY);
    for (let k = 0, count = this.blocks.count; k < count; k++) {
      const size = sizes[k],
        M = matrices.from(BLOCK_LIMIT * firsts[k]),
        v = rows.from(firsts[k]);
      if (size === 3) {
        // L and T have ones on the diagonal.
        const a = v[0],
          b = v[1],
          c = v[2];
        v[0] = a + M[across] * b + M[2 * across] * c;
        v[1] = M[down] * a + b + M[down + 2 * across] * c;
        v[2] = M[2 * down] * a + M[2 * down + across] * b + c;
        continue;
      }
      for (let i = 0; i < size; i++) copy[i] = v[i];
      for (let i = 0; i < size; i++) {
        let total: f64 = 0;
        for (let c = 0; c < size; c++) total += M[i * down + c * across] * copy[c];
        v[i] = total;
      }
    }
  }
}
