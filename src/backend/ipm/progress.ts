import type { Measures } from "./embedding.js";

/** Doubles hold no more than this. */
const EXHAUSTED = 1e-14;
/** A measure progresses when it falls below this share of its record. */
const IMPROVEMENT = 0.9;
/** Iterations without progress that are borne: few once the answer is good, and more before. */
const PATIENCE = { late: 4, early: 20 };
const GOOD = 1e-9;

/** Decides when further iterations are of no use. */
export class Progress {
  /** The least distances so far to an optimum and to the two certificates. */
  private readonly records = [Infinity, Infinity, Infinity];
  private idle = 0;

  isOver(measures: Measures, complementarity: number): boolean {
    const { primalResidual, dualResidual, gap, objective, tau, kappa } = measures;
    const slack = Math.max(gap, complementarity / (tau * tau)) / Math.max(1e-4, Math.abs(objective));
    this.idle += 1;
    const optimality = Math.max(primalResidual, dualResidual, slack);
    this.record(0, optimality);
    if (kappa > tau) {
      this.record(1, measures.infeasibility);
      this.record(2, measures.unboundedness);
    }
    const best = Math.min(...this.records);
    return best < EXHAUSTED || this.idle >= (best < GOOD ? PATIENCE.late : PATIENCE.early);
  }

  private record(kind: number, distance: number): void {
    if (!(distance < IMPROVEMENT * this.records[kind])) return;
    this.records[kind] = distance;
    this.idle = 0;
  }
}
