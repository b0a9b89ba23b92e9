import type { Progress, Result, SolveOptions } from "../types.js";

/** Between pauses for the event loop, which let an abort or a repaint through, and between reports of progress. */
const PAUSE_EVERY = 50;
const REPORT_EVERY = 100;

/** For a caller that may have to end a solve from outside. */
export interface Standby {
  readonly onStandby?: (result: Result) => void;
}

/** The time limit, the cancellation and the progress reports of one solve. The signal is polled, since a worker's has no events. */
export class Clock {
  private readonly started: number = performance.now();
  private readonly deadline: number;
  private lastPause: number = this.started;
  private lastReport: number = -Infinity;
  private lastStandby: number = -Infinity;
  private standby?: () => Result;

  constructor(
    private readonly options: Pick<SolveOptions, "timeLimit" | "signal" | "onProgress"> & Standby,
    private readonly parent?: Clock,
  ) {
    this.deadline = this.started + 1000 * Math.min(options.timeLimit ?? Infinity, parent?.remaining ?? Infinity);
  }

  get seconds(): number {
    return this.parent?.seconds ?? (performance.now() - this.started) / 1000;
  }

  get remaining(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  get isCancelled(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  readonly isOver = (): boolean => this.isCancelled || performance.now() >= this.deadline;

  /** A clock for side work, which ends after `seconds` at the latest and reports no progress of its own. */
  within(seconds: number): Clock {
    return new Clock({ timeLimit: seconds, signal: this.options.signal }, this);
  }

  /** Notes how to make the result that stands if the solve goes no further. It is made only as often as reports are. */
  keep(standby: () => Result): void {
    this.standby = standby;
    if (!this.options.onStandby || performance.now() - this.lastStandby < REPORT_EVERY) return;
    this.options.onStandby(standby());
    [this.standby, this.lastStandby] = [undefined, performance.now()];
  }

  report(progress: Omit<Progress, "seconds">): void {
    if (this.standby) this.keep(this.standby);
    if (!this.options.onProgress || performance.now() - this.lastReport < REPORT_EVERY) return;
    this.lastReport = performance.now();
    this.options.onProgress({ ...progress, seconds: this.seconds });
  }

  /** Something to await if it is time for a pause. Nobody waits on a solve that has no signal and reports to no one. */
  pause(): Promise<void> | undefined {
    if (this.parent) return this.parent.pause();
    if ((!this.options.signal && !this.options.onProgress) || performance.now() - this.lastPause < PAUSE_EVERY)
      return undefined;
    return new Promise((resume) => setTimeout(() => resume(void (this.lastPause = performance.now()))));
  }
}
