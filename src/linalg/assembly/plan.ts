import { Ints } from "./memory";

/**
 * All that the pattern decides, as one block without pointers, so that the host can keep a copy: these fields, then
 * the arrays. Columns are numbered in the order of elimination. A supernode is a column-major panel whose rows
 * begin with its own columns, so the values of the thin columns line up with `rows`.
 */
@unmanaged
export class Plan {
  // The host reads the first five fields.
  nonzeros: f64;
  flops: f64;
  words: i32;
  size: i32;
  /** Entries in one triangle of the matrix. */
  entryCount: i32;
  thinCount: i32;
  supernodeCount: i32;
  rowCount: i32;
  storage: i32;
  tallest: i32;
  widest: i32;

  /** The caller's number for each column. */
  @inline get order(): Ints {
    return changetype<Ints>(changetype<usize>(this) + offsetof<Plan>());
  }
  @inline get supernodeOf(): Ints {
    return this.order.from(this.size);
  }

  /** The lower triangle by columns, diagonal first, with each entry's place in the caller's values and in L. */
  @inline get entryStart(): Ints {
    return this.supernodeOf.from(this.size);
  }
  @inline get entryRow(): Ints {
    return this.entryStart.from(this.size + 1);
  }
  @inline get entrySource(): Ints {
    return this.entryRow.from(this.entryCount);
  }
  @inline get entryTarget(): Ints {
    return this.entrySource.from(this.entryCount);
  }

  /** Of each supernode: its first column, and where its values and its rows begin. */
  @inline get first(): Ints {
    return this.entryTarget.from(this.entryCount);
  }
  @inline get valueStart(): Ints {
    return this.first.from(this.supernodeCount + 1);
  }
  @inline get rowStart(): Ints {
    return this.valueStart.from(this.supernodeCount + 1);
  }
  @inline get rows(): Ints {
    return this.rowStart.from(this.supernodeCount + 1);
  }

  /** For each thin column, and each pair a ≥ b of its rows below the diagonal, the place of (a, b) in L. */
  @inline get updateTarget(): Ints {
    return this.rows.from(this.rowCount);
  }

  /** The length of the block, when it has this many rows and update targets together. */
  static wordsFor(size: i32, entryCount: i32, supernodeCount: i32, indices: f64): f64 {
    return <f64>(offsetof<Plan>() / 4) + 3 * (<f64>size + entryCount + supernodeCount) + 4 + indices;
  }
}
