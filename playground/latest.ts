type Job = (signal: AbortSignal) => Promise<void>;

/**
 * Runs one job at a time, and of those that come meanwhile only the latest. A job that holds up another is aborted
 * once it is `patience` milliseconds old, so a drag on a slider shows answers all along, and a long job gives way.
 */
export class Latest {
  private running?: { readonly controller: AbortController; readonly started: number };
  private next?: Job;
  private timer?: number;

  constructor(private readonly patience: number) {}

  get isSuperseded(): boolean {
    return this.next !== undefined;
  }

  run(job: Job): void {
    this.next = job;
    if (!this.running) return void this.drain();
    const { controller, started } = this.running;
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => controller.abort(), started + this.patience - performance.now());
  }

  stop(): void {
    this.next = undefined;
    this.running?.controller.abort();
  }

  private async drain(): Promise<void> {
    while (this.next) {
      const [job, controller] = [this.next, new AbortController()];
      [this.next, this.running] = [undefined, { controller, started: performance.now() }];
      await job(controller.signal).catch((fault: unknown) => controller.signal.aborted || reportError(fault));
      clearTimeout(this.timer);
    }
    this.running = undefined;
  }
}
