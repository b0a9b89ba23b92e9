import { Ints, ints, Reals, reals, record } from "../../linalg/assembly/memory";
import { errorOfProduct, errorOfSum, isExact } from "../../linalg/assembly/rounding";
import { addScaled, dot, norm, scale } from "../../linalg/assembly/vector";
import { Block, Room } from "./block";
import { LARGEST_GROUP } from "./column-groups";

/** A column is nearly dependent on others if less than this share of it is its own. */
const WEAK: f64 = 1e-2;
/** Data that was computed has been rounded several times. Exact data is dependent only if all of it cancels. */
const ROUNDING: f64 = 1e-13;
const EXACTLY: f64 = 1e-19;
/** Each power of t cancels further by the share of the first. Below this, the next could be hidden in the rounding. */
const NEXT_LOST: f64 = 1e-11;
const REAL_PART: f64 = 1e-3;
const REFINEMENTS: i32 = 3;

/** The host reads these fields in this order, and describes them in ../frame/dependence.ts. */
@unmanaged
export class Relation {
  length: f64;
  share: f64;
  next: Relation | null;
  column: i32;
  weights: Reals;
  /** 1 for each column that has a real part in it. */
  isPart: Ints;
  isLost: i32;
  /** What is left on the weighed rows. */
  image: Reals;
}

/** Gram–Schmidt on one block after another. */
export class Orthogonalizer {
  /** Of the weighed columns. */
  readonly lengths: Reals = reals(LARGEST_GROUP);
  /** The combinations of the columns that are well apart which are orthonormal. Each ends at its entry of `ends`. */
  private basis: Reals = changetype<Reals>(0);
  private readonly ends: Ints = ints(LARGEST_GROUP);
  private rank: i32 = 0;
  private readonly weak: Ints = ints(LARGEST_GROUP);
  private weakCount: i32 = 0;
  private found: Relation | null = null;
  private readonly v: Reals = reals(LARGEST_GROUP);
  private readonly slopes: Reals = reals(LARGEST_GROUP);
  private readonly explained: Reals = reals(LARGEST_GROUP);
  private readonly isPart: Ints = ints(LARGEST_GROUP);
  private readonly bases: Room = new Room();
  private readonly images: Room = new Room();

  constructor(private readonly block: Block) {}

  /**
   * The nearly dependent columns of the block, each made orthogonal to the rest, as a list. Those that are dependent, or
   * dependent but for rounding, are left out: moving along them changes nothing. That reading is not safe on top of another
   * relation, as for t³ beside 1, t and t², where rounding may have wiped out a real difference; such a relation is lost.
   */
  findRelations(): Relation | null {
    const block = this.block;
    this.found = null;
    this.sortColumns(block.products());
    let room = -this.rank,
      last: Relation | null = null;
    for (let i = 0; i < block.rows; i++) room += i32(block.weights[i] > 0);
    for (let k = 0; k < this.weakCount && room > 0; k++) {
      const relation = this.relationOf(this.weak[k]);
      if (relation === null) continue;
      if (last === null) this.found = relation;
      else last.next = relation;
      last = relation;
      room--;
    }
    return this.found;
  }

  /** The products are accurate enough for the columns that are well apart. */
  private sortColumns(products: Reals): void {
    const cols = this.block.cols,
      lengths = this.lengths,
      ends = this.ends,
      basis = this.bases.take(cols * cols);
    let rank = 0;
    this.weakCount = 0;
    for (let j = 0; j < cols; j++) {
      const row = products.from(j * cols),
        v = basis.from(rank * cols);
      let left = row[j];
      lengths[j] = sqrt(left);
      if (left === 0) continue;
      v.clear(j);
      v[j] = 1;
      for (let k = 0; k < rank; k++) {
        const unit = basis.from(k * cols),
          along = dot(unit, row, ends[k]);
        if (along !== 0) addScaled(v, unit, ends[k], -along);
        left -= along * along;
      }
      const least = WEAK * this.cancelledIn(v, j + 1);
      if (left > least * least) {
        scale(v, j + 1, 1 / sqrt(left));
        ends[rank++] = j + 1;
      } else this.weak[this.weakCount++] = j;
    }
    this.basis = basis;
    this.rank = rank;
  }

  /** The length of the longest part of a combination. */
  private cancelledIn(v: Reals, count: i32): f64 {
    let cancelled: f64 = 0;
    for (let k = 0; k < count; k++) cancelled = max(cancelled, abs(v[k]) * this.lengths[k]);
    return cancelled;
  }

  private relationOf(column: i32): Relation | null {
    const rows = this.block.rows,
      cols = this.block.cols,
      v = this.v,
      isPart = this.isPart,
      image = this.images.take(2 * rows);
    v.clear(cols);
    v[column] = 1;
    for (let pass = 0; pass < REFINEMENTS; pass++) {
      this.writeImage(image, image.from(rows));
      this.project(image);
    }
    const length = norm(image, rows),
      cancelled = this.cancelledIn(v, cols),
      share = length / cancelled;
    let isRounded = false;
    for (let j = 0; j < cols; j++) {
      isPart[j] = i32(abs(v[j]) * this.lengths[j] >= REAL_PART * cancelled);
      for (let p = this.block.start[j]; isPart[j] && !isRounded && p < this.block.start[j + 1]; p++)
        isRounded = !isExact(this.block.values[p]);
    }
    const isDependent = !(share > (isRounded ? ROUNDING : EXACTLY));
    if (isDependent && !(isRounded && this.couldBeLost())) return null;
    const relation = record<Relation>();
    relation.length = length;
    relation.share = share;
    relation.column = column;
    relation.weights = reals(cols).assign(v, cols);
    relation.isPart = ints(cols).assign(isPart, cols);
    relation.isLost = i32(isDependent);
    relation.image = reals(rows).assign(image, rows);
    return relation;
  }

  /** Whether the relations among the parts of the present one cancel so far that it could hide in the rounding. */
  private couldBeLost(): bool {
    let least = Infinity,
      most: f64 = 0;
    for (let earlier = this.found; earlier !== null; earlier = earlier!.next) {
      let j = 0;
      while (j < this.block.cols && earlier.isPart[j] <= this.isPart[j]) j++;
      if (j < this.block.cols) continue;
      least = min(least, earlier.share);
      most = max(most, earlier.share);
    }
    return least * most <= NEXT_LOST;
  }

  /** The weighed image of v, from sums that are as good as in twice the precision. */
  private writeImage(sums: Reals, errors: Reals): void {
    const block = this.block,
      index = block.index,
      values = block.values;
    sums.clear(block.rows);
    errors.clear(block.rows);
    for (let j = 0; j < block.cols; j++) {
      const weight = this.v[j];
      if (weight === 0) continue;
      for (let p = block.start[j], end = block.start[j + 1]; p < end; p++) {
        const i = index[p],
          product = values[p] * weight,
          sum = sums[i] + product;
        const error = errorOfSum(sums[i], product, sum) + errorOfProduct(values[p], weight, product);
        if (isFinite(error)) errors[i] += error;
        sums[i] = sum;
      }
    }
    for (let i = 0; i < block.rows; i++) sums[i] = (sums[i] + errors[i]) * block.weights[i];
  }

  /** Removes from v, and from its image, what the columns so far can explain. */
  private project(image: Reals): void {
    const block = this.block,
      cols = block.cols,
      start = block.start,
      index = block.index,
      weighed = block.weighed;
    const slopes = this.slopes,
      explained = this.explained;
    for (let j = 0, p = 0; j < cols; j++) {
      let slope: f64 = 0;
      for (const end = start[j + 1]; p < end; p++) slope += weighed[p] * image[index[p]];
      slopes[j] = slope;
    }
    explained.clear(cols);
    for (let k = 0; k < this.rank; k++) {
      const unit = this.basis.from(k * cols);
      addScaled(explained, unit, this.ends[k], dot(unit, slopes, this.ends[k]));
    }
    addScaled(this.v, explained, cols, -1);
    for (let j = 0, p = 0; j < cols; j++) {
      for (const end = start[j + 1], weight = explained[j]; p < end; p++) image[index[p]] -= weighed[p] * weight;
    }
    for (let earlier = this.found; earlier !== null; earlier = earlier!.next) {
      if (earlier.isLost) continue;
      const along = dot(earlier.image, image, block.rows) / (earlier.length * earlier.length);
      addScaled(this.v, earlier.weights, cols, -along);
      addScaled(image, earlier.image, block.rows, -along);
    }
  }
}
