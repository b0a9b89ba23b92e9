import { createFactor, Factor, factorShifted, sortEntries } from "../../../linalg/assembly/factor";
import { Ints, ints, NONE, Reals, reals } from "../../../linalg/assembly/memory";
import { Plan } from "../../../linalg/assembly/plan";
import { findResidual, solveInPlace } from "../../../linalg/assembly/solve";
import { addScaled, largest } from "../../../linalg/assembly/vector";
import { ActiveSet } from "./active-set";
import { ScaledProgram } from "./program";

/** Where the active set leaves a choice, the regularization picks the smallest step. */
const SHIFT: f64 = 1e-8;
const PIVOT_FLOOR: f64 = 1e-13;
const PIVOT_REPLACEMENT: f64 = 1e-7;
const MOST_REFINEMENTS: i32 = 10;
/** Refinement has stalled when a step leaves more than this share of the residual. */
const STALL_RATIO: f64 = 0.25;

/**
 * The upper triangle of [P M'; M −H], over the slots that are `included`. One that the active set does not need stands
 * alone on the diagonal, so the pattern, and with it the ordering, outlasts changes of the active set.
 */
export class NewtonSystem {
  // The host reads these three.
  size: i32 = 0;
  readonly start: Ints;
  readonly index: Ints;
  /** The place of each slot, or NONE. */
  readonly place: Ints;
  /** Whether most entries were idle at the last assembly. */
  isWasteful: bool = false;
  private readonly values: Reals;
  private readonly sorted: Reals;
  private readonly totals: Reals;
  private readonly vectors: Reals;
  private factor: Factor | null = null;
  private count: i32 = 0;
  private idle: i32 = 0;

  constructor(
    private readonly program: ScaledProgram,
    private readonly active: ActiveSet,
    included: Ints,
  ) {
    const place = ints(program.slots);
    let size = 0,
      capacity = program.P.start[program.n];
    for (let slot = 0; slot < program.slots; slot++) {
      place[slot] = included[slot] ? size++ : NONE;
      if (!included[slot]) continue;
      const k = (slot - program.firstConeSlot) >> 1;
      capacity += 2;
      if (k >= 0) capacity += program.memberStart[k + 1] - program.memberStart[k];
      else if (slot >= program.firstRowSlot) capacity += program.rows.count(slot - program.firstRowSlot);
    }
    this.size = size;
    this.place = place;
    this.start = ints(size + 1);
    this.index = ints(capacity);
    this.values = reals(capacity);
    this.sorted = reals(capacity);
    this.totals = reals(program.n);
    this.vectors = reals(3 * size);
  }

  get hasRoom(): bool {
    for (let slot = 0; slot < this.program.slots; slot++)
      if (this.active.needed[slot] && this.place[slot] === NONE) return false;
    return true;
  }

  assemble(): void {
    const program = this.program,
      coneStart = program.coneStart;
    this.count = this.idle = this.start[0] = 0;
    for (let j = 0; j < program.n; j++) if (this.place[j] !== NONE) this.addVariable(j);
    for (let slot = program.n; slot < program.firstRowSlot; slot++) if (this.place[slot] !== NONE) this.close(slot, 0);
    for (let i = 0; i < coneStart[0]; i++) this.addRow(i, NONE);
    for (let k = 0; k < program.cones; k++)
      for (let i = coneStart[k]; i < coneStart[k + 1]; i++) this.addRow(i, program.n + k);
    for (let k = 0; k < 2 * program.cones; k++) this.addCombination(k >> 1, k & 1);
    this.isWasteful = 2 * this.idle > this.count;
  }

  usePlan(plan: Plan): void {
    const signs = this.vectors;
    for (let slot = 0; slot < this.program.slots; slot++)
      if (this.place[slot] !== NONE) signs[this.place[slot]] = slot < this.program.firstRowSlot ? 1 : -1;
    this.factor = createFactor(plan, signs);
  }

  /** Factors, and refines against the matrix without its shift. `rhs` becomes the solution, unless the result is false. */
  solve(rhs: Reals, tolerance: f64): bool {
    const size = this.size;
    if (size === 0) return true;
    const factor = changetype<Factor>(this.factor);
    sortEntries(factor, this.values, this.sorted);
    if (!factorShifted(factor, this.sorted, SHIFT, PIVOT_FLOOR, PIVOT_REPLACEMENT)) return false;
    const wanted = tolerance * largest(rhs, size),
      best = this.vectors,
      next = best.from(size),
      work = next.from(size);
    let least: f64 = Infinity;
    work.assign(rhs, size);
    for (let step = 0; ; step++) {
      solveInPlace(factor, next.assign(work, size), work);
      if (step > 0) addScaled(next, best, size, 1);
      const error = findResidual(factor, this.sorted, rhs, next, work);
      if (error < least || step === 0) best.assign(next, size);
      if (!(error > wanted && error < STALL_RATIO * least && step < MOST_REFINEMENTS)) break;
      least = error;
    }
    rhs.assign(best, size);
    return true;
  }

  /** Entries of the column at hand, in the rows of these slots. `isLive` is whether the active set needs the column. */
  private put(slots: Ints, given: Reals, length: i32, isLive: i32): void {
    const place = this.place,
      needed = this.active.needed,
      index = this.index,
      values = this.values;
    let count = this.count,
      live = 0;
    for (let p = 0; p < length; p++) {
      const slot = slots[p],
        row = place[slot];
      if (row === NONE) continue;
      const counts = isLive & needed[slot];
      live += counts;
      index[count] = row;
      values[count++] = counts ? given[p] : 0;
    }
    this.idle += count - this.count - live;
    this.count = count;
  }

  @inline
  private close(slot: i32, diagonal: f64): void {
    const isLive = this.active.needed[slot];
    this.idle += 1 - isLive;
    this.index[this.count] = this.place[slot];
    this.values[this.count++] = isLive ? diagonal : slot < this.program.firstRowSlot ? 1 : -1;
    this.start[this.place[slot] + 1] = this.count;
  }

  private addVariable(j: i32): void {
    const P = this.program.P;
    const first = P.start[j],
      last = P.start[j + 1] - 1,
      hasDiagonal = last >= first && P.index[last] === j,
      above = last - first + (hasDiagonal ? 0 : 1);
    if (above > 0) this.put(P.index.from(first), P.values.from(first), above, this.active.needed[j]);
    this.close(j, hasDiagonal ? P.values[last] : 0);
  }

  @inline
  private addRow(i: i32, glide: i32): void {
    const rows = this.program.rows,
      slot = this.program.firstRowSlot + i,
      isLive = this.active.needed[slot];
    if (this.place[slot] !== NONE) {
      this.put(rows.index.from(rows.start[i]), rows.values.from(rows.start[i]), rows.count(i), isLive);
      if (glide !== NONE && this.place[glide] !== NONE) {
        const counts = isLive & this.active.needed[glide];
        this.idle += 1 - counts;
        this.index[this.count] = this.place[glide];
        this.values[this.count++] = counts ? this.active.weights[i] : 0;
      }
      this.close(slot, -this.active.compliance[slot]);
    }
  }

  private addCombination(k: i32, which: i32): void {
    const program = this.program,
      rows = program.rows,
      totals = this.totals,
      weights = this.active.weights.from(which * program.m),
      slot = program.firstConeSlot + 2 * k + which,
      isLive = this.active.needed[slot];
    if (this.place[slot] === NONE) return;
    const first = program.memberStart[k],
      last = program.memberStart[k + 1];
    for (let q = first; q < last; q++) totals[program.members[q]] = 0;
    for (let i = program.coneStart[k]; isLive && i < program.coneStart[k + 1]; i++)
      for (let p = rows.start[i], end = rows.start[i + 1]; p < end; p++)
        totals[rows.index[p]] += weights[i] * rows.values[p];
    // The members rise, so gathering in place overwrites only what has been read.
    for (let q = first; q < last; q++) totals[q - first] = totals[program.members[q]];
    this.put(program.members.from(first), totals, last - first, isLive);
    this.close(slot, -this.active.compliance[slot]);
  }
}
