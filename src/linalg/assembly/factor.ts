import { scatterColumns } from "./lanes";
import { Ints, ints, NONE, Reals, reals, record, shouldStop } from "./memory";
import { factorPanel, Pivots } from "./panel";
import { Plan } from "./plan";
import { DEPTH, inPlace, pack, packedSize, scalePacked, subtractPacked } from "./product";

/** Multiplications between two questions to the host whether to stop. */
const WORK_PER_POLL: f64 = 2e7;
const WEIGHTS = memory.data(32, 16);

/** The numbers of a factorization. Thin columns update to the right; each panel then collects from the left. */
@unmanaged
export class Factor {
  plan: Plan;
  lower: Reals;
  pivots: Pivots;
  /** Finished panels wait in a list of the next panel that they update, from the place `cursor` in `plan.rows`. */
  waiting: Ints;
  nextWaiting: Ints;
  cursor: Ints;
  /** The panel being updated, and where each row of the matrix is in it. */
  target: Reals;
  height: i32;
  width: i32;
  localRow: Ints;
  places: Ints;
  /** Columns that cover most of the target are packed in its shape, and subtracted together in one product. */
  batch: Reals;
  batchPivots: Reals;
  batchDepth: i32;

  /** `values` are in the order of `plan.entryTarget`. */
  load(values: Reals): void {
    const plan = this.plan,
      lower = this.lower,
      target = plan.entryTarget;
    lower.clear(plan.storage);
    for (let p = 0, end = plan.entryCount; p < end; p++) lower[target[p]] = values[p];
  }

  enqueue(s: i32, cursor: i32): void {
    const plan = this.plan;
    if (cursor === plan.rowStart[s + 1]) return;
    const target = plan.supernodeOf[plan.rows[cursor]];
    this.cursor[s] = cursor;
    this.nextWaiting[s] = this.waiting[target];
    this.waiting[target] = s;
  }

  flushBatch(): void {
    const depth = this.batchDepth,
      right = this.pivots.right;
    if (depth === 0) return;
    scalePacked(right, this.batch, DEPTH, this.batchPivots, this.width, depth);
    subtractPacked(this.target, this.height, inPlace(), this.height, this.width, this.batch, right, DEPTH, depth, true);
    this.batchDepth = 0;
  }

  addToBatch(source: Reals, step: i32, diagonal: Reals, count: i32, depth: i32): void {
    if (this.batchDepth + depth > DEPTH) this.flushBatch();
    const batch = this.batch.from(4 * this.batchDepth),
      places = this.places;
    for (let k = 0; k < depth; k++) this.batchPivots[this.batchDepth++] = diagonal[k];
    if (count === this.height) return pack(batch, DEPTH, source, 1, step, count, depth);
    for (let i = 0; i < this.height; i += 4) {
      const strip = batch.from(i * DEPTH);
      for (let k = 0; k < depth; k++) {
        strip.setPair(4 * k, f64x2.splat(0));
        strip.setPair(4 * k + 2, f64x2.splat(0));
      }
    }
    for (let i = 0; i < count; i++) {
      const row = batch.from((places[i] & ~3) * DEPTH + (places[i] & 3));
      for (let k = 0; k < depth; k++) row[4 * k] = source[k * step + i];
    }
  }

  subtractUnpacked(source: Reals, step: i32, diagonal: Reals, count: i32, columns: i32, depth: i32): void {
    const weights = changetype<Reals>(WEIGHTS),
      places = this.places;
    for (let k = 0; k < depth; k += 4) {
      const group = min(4, depth - k);
      for (let j = 0; j < columns; j++) {
        const corner = source.from(k * step + j),
          column = this.target.from(places[j] * this.height);
        for (let c = 0; c < group; c++) weights[c] = corner[c * step] * diagonal[k + c];
        scatterColumns<f64>(column, places.from(j), count - j, corner, step, group, weights, 0);
      }
    }
  }

  /** Subtracts what panel s gives to the target, whose columns end before `end`, in the cheapest of three ways. */
  updateFrom(s: i32, end: i32): f64 {
    const plan = this.plan,
      cursor = this.cursor[s],
      rows = plan.rows.from(cursor),
      places = this.places;
    const top = plan.rowStart[s],
      step = plan.rowStart[s + 1] - top,
      count = top + step - cursor;
    const depth = plan.first[s + 1] - plan.first[s],
      diagonal = this.pivots.values.from(plan.first[s]);
    const source = this.lower.from(plan.valueStart[s] + cursor - top),
      localRow = this.localRow;
    let columns = 1;
    while (columns < count && rows[columns] < end) columns++;
    for (let i = 0; i < count; i++) places[i] = localRow[rows[i]];

    // Rough costs, in cycles.
    const area = <f64>columns * (count - columns / 2),
      targetArea = <f64>(this.width + 3) * (this.height - this.width / 2);
    const batched = <f64>depth * (0.3 * targetArea + 0.5 * this.height + count);
    const unpacked = (1.2 * area + 25.0 * columns) * ((depth + 3) >> 2) + 0.3 * area * depth;
    const packed = <f64>depth * (0.3 * (area + 2.0 * count) + count) + 2 * area + 100;
    if (batched < unpacked && batched < packed) this.addToBatch(source, step, diagonal, count, depth);
    else if (unpacked < packed) this.subtractUnpacked(source, step, diagonal, count, columns, depth);
    else {
      const left = this.pivots.left,
        right = this.pivots.right;
      pack(left, depth, source, 1, step, count, depth);
      scalePacked(right, left, depth, diagonal, columns, depth);
      subtractPacked(this.target, this.height, places, count, columns, left, right, depth, depth, true);
    }
    this.enqueue(s, cursor + columns);
    return area * depth;
  }

  /** Returns the number of multiplications, roughly. */
  factorSupernode(s: i32): f64 {
    const plan = this.plan,
      first = plan.first[s],
      width = plan.first[s + 1] - first;
    const top = plan.rowStart[s],
      height = plan.rowStart[s + 1] - top,
      rows = plan.rows.from(top);
    let work = <f64>height * width * width;
    this.target = this.lower.from(plan.valueStart[s]);
    this.height = height;
    this.width = width;
    if (this.waiting[s] !== NONE) for (let i = 0; i < height; i++) this.localRow[rows[i]] = i;
    for (let source = this.waiting[s]; source !== NONE;) {
      const next = this.nextWaiting[source];
      work += this.updateFrom(source, first + width);
      source = next;
    }
    this.flushBatch();
    factorPanel(this.target, height, height, width, this.pivots, first);
    if (this.hasUpdates()) this.enqueue(s, top + width);
    return work;
  }

  /** Whether the target has more than zeros below its own rows. A dense pattern often starts with a diagonal matrix. */
  hasUpdates(): bool {
    for (let j = 0; j < this.width; j++) {
      for (let i = this.width; i < this.height; i++) if (this.target[j * this.height + i] !== 0) return true;
    }
    return false;
  }

  factorThinColumns(): void {
    const plan = this.plan,
      lower = this.lower,
      pivots = this.pivots,
      start = plan.rowStart;
    let target = plan.updateTarget;
    for (let j = 0, thinCount = plan.thinCount; j < thinCount; j++) {
      const column = lower.from(start[j] + 1),
        count = start[j + 1] - start[j] - 1;
      const inverse = pivots.accept(j, column[-1]),
        pivot = pivots.values[j];
      if (count === 0) continue;
      // Most columns are very short, so the first and the last update of each row stand outside the loop.
      const first = column[0] * inverse;
      column[0] = first;
      lower[target[0]] -= first * (first * pivot);
      target = target.from(1);
      for (let a = 1; a < count; a++) {
        const own = column[a] * inverse,
          weight = own * pivot;
        column[a] = own;
        lower[target[0]] -= first * weight;
        for (let b = 1; b < a; b++) lower[target[b]] -= column[b] * weight;
        lower[target[a]] -= own * weight;
        target = target.from(a + 1);
      }
    }
  }
}

/** The signs of the pivots are still to be set. */
export function newFactor(plan: Plan): Factor {
  const factor = record<Factor>(),
    size = plan.size,
    supernodes = plan.supernodeCount;
  const depth = supernodes - plan.thinCount > 1 ? DEPTH : 0;
  factor.plan = plan;
  factor.lower = reals(plan.storage);
  factor.pivots = Pivots.create(size, packedSize(plan.tallest, plan.widest), packedSize(plan.widest, DEPTH));
  // Only the panels, which follow the thin columns, have entries in these.
  const thin = plan.thinCount;
  factor.waiting = ints(supernodes - thin).from(-thin);
  factor.nextWaiting = ints(supernodes - thin).from(-thin);
  factor.cursor = ints(supernodes - thin).from(-thin);
  factor.localRow = ints(size - thin).from(-thin);
  factor.places = ints(plan.tallest);
  factor.batch = reals(packedSize(plan.tallest, depth));
  factor.batchPivots = reals(depth);
  return factor;
}

/** `signs` is in the caller's order. */
export function createFactor(plan: Plan, signs: Reals): Factor {
  const factor = newFactor(plan);
  for (let j = 0; j < plan.size; j++) factor.pivots.signs[j] = signs[plan.order[j]];
  return factor;
}

/** False if the host stopped it, or if a pivot is not finite. Any entry that is not finite reaches a pivot. */
export function factorLoaded(factor: Factor): bool {
  const plan = factor.plan,
    pivots = factor.pivots;
  pivots.replaced = 0;
  pivots.poison = 0;
  factor.waiting.from(plan.thinCount).reset(plan.supernodeCount - plan.thinCount, NONE);
  factor.factorThinColumns();
  let work: f64 = 0;
  for (let s = plan.thinCount; s < plan.supernodeCount && pivots.poison === 0; s++) {
    if (work > WORK_PER_POLL) {
      if (shouldStop()) return false;
      work = 0;
    }
    work += factor.factorSupernode(s);
  }
  return pivots.poison === 0;
}

/** Puts the caller's values in the order of the plan, which `factorShifted` and `findResidual` read. */
export function sortEntries(factor: Factor, values: Reals, sorted: Reals): void {
  const source = factor.plan.entrySource;
  for (let p = 0, end = factor.plan.entryCount; p < end; p++) sorted[p] = values[source[p]];
}

/** Factors the matrix with a shift added to its diagonal, in the direction of the pivot's sign. */
export function factorShifted(factor: Factor, values: Reals, shift: f64, floor: f64, replacement: f64): bool {
  const plan = factor.plan,
    pivots = factor.pivots,
    target = plan.entryTarget,
    start = plan.entryStart;
  factor.load(values);
  for (let j = 0; j < plan.size; j++) factor.lower[target[start[j]]] += pivots.signs[j] * shift;
  pivots.floor = floor;
  pivots.replacement = replacement;
  return factorLoaded(factor);
}

/** Writes the nonzeros of L by columns, each after its diagonal entry of the Schur complement, and D and the order. */
export function exportFactor(
  factor: Factor,
  start: Ints,
  index: Ints,
  values: Reals,
  pivots: Reals,
  order: Ints,
): void {
  const plan = factor.plan;
  start[0] = 0;
  for (let j = 0, count = 0; j < plan.size; j++) {
    const s = plan.supernodeOf[j],
      own = j - plan.first[s],
      height = plan.rowStart[s + 1] - plan.rowStart[s];
    const column = factor.lower.from(plan.valueStart[s] + own * height),
      rows = plan.rows.from(plan.rowStart[s]);
    for (let i = own; i < height; i++) {
      // The zeros that pad a panel become NaN after an overflow, and there is no room for them.
      if (i > own && !(abs(column[i]) > 0)) continue;
      index[count] = plan.order[rows[i]];
      values[count++] = column[i];
    }
    start[j + 1] = count;
    pivots[j] = factor.pivots.values[j];
    order[j] = plan.order[j];
  }
}
