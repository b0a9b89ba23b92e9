import type { Measures } from "./engine.js";

/** Doubles hold no more than this. */
const EXHAUSTED = 1e-14;
/** A measure progresses when it falls below this share of its record. */
const IMPROVEMENT = 0.9;
/** Iterations without progress that are borne: few once the answer is good, and more before. */
const PATIENCE = { late: 4, early: 12 };
const GOOD = 1e-8;
/** Once s'z + τκ has fallen by this much, a further fall alone is no progress. */
const COLLAPSE = 1e-24;

/** Decides when further iterations are of no use. */
export class Progress {
  /** The least distances so far to an optimum and to the two certificates, and the least complementarity. */
  private readonly records = [Infinity, Infinity, Infinity, Infinity];
  private firstComplementarity: number | undefined;
  private idle = 0;

  isOver(measures: Measures): boolean {
    const { primalResidual, dualResidual, gap, objective, tau, kappa, complementarity } = measures;
    const slack = Math.max(gap, complementarity / (tau * tau)) / Math.max(1e-4, Math.abs(objective));
    this.idle += 1;
    this.record(0, Math.max(primalResidual, dualResidual, slack));
    if (kappa > tau) {
      this.record(1, measures.infeasibility);
      this.record(2, measures.unboundedness);
    }
    const best = Math.min(this.records[0], this.records[1], this.records[2]);
    // On a nearly infeasible problem, nothing else may improve for dozens of iterations.
    this.firstComplementarity ??= complementarity;
    if (best >= GOOD && complementarity > COLLAPSE * this.firstComplementarity) this.record(3, complementarity);
    return best < EXHAUSTED || this.idle >= (best < GOOD ? PATIENCE.late : PATIENCE.early);
  }

  private record(kind: number, distance: number): void {
    if (!(distance < IMPROVEMENT * this.records[kind])) return;
    this.records[kind] = distance;
    this.idle = 0;
  }
}
