/** The engine runs that one solve may make, those of its side solves included. It bounds their nesting too. */
export class Budget {
  iterations: number = 0;

  constructor(
    private runs: number,
    private readonly parent?: Budget,
  ) {}

  get runsLeft(): number {
    return Math.min(this.runs, this.parent?.runsLeft ?? Infinity);
  }

  /** For a side solve, which draws on this budget and takes at most `runs` of it. */
  share(runs: number): Budget {
    return new Budget(runs, this);
  }

  countRun(): void {
    this.runs -= 1;
    this.parent?.countRun();
  }

  countIterations(count: number): void {
    this.iterations += count;
    this.parent?.countIterations(count);
  }
}
