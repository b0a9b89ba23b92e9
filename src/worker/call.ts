import { match } from "ts-pattern";
import { asModelError } from "../api/options.js";
import { ModelError, warning } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import type { Progress, Result, SolveOptions, SweepPoint } from "../types.js";
import { enqueue, withdraw, type Client, type Lease } from "./pool.js";
import type { Reply, ScenarioResult, SharedData, Task } from "./protocol.js";
import { snapshot, type Snapshot } from "./snapshot.js";

/** What stays on the caller's side. */
export interface Watch extends Pick<SolveOptions, "signal" | "onProgress" | "readFile" | "timeLimit" | "solver"> {
  readonly onPoint?: (point: SweepPoint, steps: number) => void;
  readonly onScenario?: (result: ScenarioResult) => void;
  readonly shared?: SharedData;
  readonly threads?: number;
}

/** Milliseconds that a thread has to come back with its best point, after an abort and after the time limit. */
const ABORT_GRACE = 350;
const TIME_GRACE = 750;
/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** One task, from its wait for a thread to its end. */
class Call implements Client {
  private lease?: Lease;
  private isOver: boolean = false;
  private timer?: ReturnType<typeof setTimeout>;
  private started?: number;
  private progress?: Progress;
  private standby?: Result;
  /** Browsers share memory only with pages that are isolated from other origins. */
  private readonly stopFlag?: Int32Array =
    globalThis.crossOriginIsolated === false ? undefined : new Int32Array(new SharedArrayBuffer(4));

  constructor(
    private readonly task: Snapshot<Task>,
    private readonly watch: Watch,
    private readonly resolve: (result: Result | undefined) => void,
    private readonly reject: (fault: unknown) => void,
  ) {}

  get threads(): number | undefined {
    return this.watch.threads;
  }

  begin(): void {
    if (this.watch.signal?.aborted) return this.cutShort();
    this.watch.signal?.addEventListener?.("abort", this.abort);
    enqueue(this);
  }

  onLease(lease: Lease): void {
    this.lease = lease;
    lease.send({ kind: "task", task: this.task, stopFlag: this.stopFlag });
  }

  onCrash(fault: unknown): void {
    this.end("destroy");
    this.reject(asModelError(fault));
  }

  onReply(reply: Reply): void {
    try {
      match(reply)
        .with({ kind: "started" }, () => this.startClock())
        .with({ kind: "progress" }, ({ progress }) => {
          this.progress = progress;
          this.watch.onProgress?.(progress);
        })
        .with({ kind: "standby" }, ({ result }) => (this.standby = result))
        .with({ kind: "point" }, ({ point, steps }) => {
          this.startClock();
          this.watch.onPoint?.(point, steps);
        })
        .with({ kind: "scenario" }, ({ result }) => {
          this.startClock();
          this.watch.onScenario?.(result);
        })
        .with({ kind: "share" }, () => this.lease?.send({ kind: "shared", data: this.watch.shared! }))
        .with({ kind: "read" }, ({ path }) => void this.read(path))
        .with({ kind: "done" }, ({ result }) => {
          this.end("release");
          this.resolve(result);
        })
        .with({ kind: "refused" }, ({ diagnostics }) => {
          // WebAssembly never gives memory back, unless its thread ends.
          this.end(diagnostics.some(({ code }) => code === "out-of-memory") ? "destroy" : "release");
          this.reject(new ModelError(diagnostics));
        })
        .with({ kind: "failed" }, ({ fault }) => this.onCrash(fault))
        .exhaustive();
    } catch (fault) {
      // As in the library, what a callback throws ends the solve.
      this.end("destroy");
      this.reject(fault);
    }
  }

  private readonly abort = (): void => {
    if (!this.lease) return this.cutShort();
    if (this.stopFlag) Atomics.store(this.stopFlag, 0, 1);
    this.lease.send({ kind: "abort" });
    this.cutShortAfter(ABORT_GRACE);
  };

  /** The time limit runs from when a thread takes the task up, and anew for each point of a sweep and each scenario. */
  private startClock(): void {
    [this.started, this.progress, this.standby] = [performance.now(), undefined, undefined];
    if (!this.watch.signal?.aborted) this.cutShortAfter(1000 * (this.watch.timeLimit ?? Infinity) + TIME_GRACE);
  }

  private cutShortAfter(milliseconds: number): void {
    clearTimeout(this.timer);
    if (milliseconds > LONGEST_TIMER) return;
    // If the caller's own thread was busy, an answer may be waiting behind this timer. The second lets it through.
    this.timer = setTimeout(() => (this.timer = setTimeout(() => this.cutShort())), milliseconds);
  }

  /** Ends without the thread's help, and so without a point, unless a search has sent one. */
  private cutShort(): void {
    this.end("destroy");
    const {
      progress,
      started,
      watch: { signal, solver },
    } = this;
    const { objective, diagnostics = [] } = this.standby ?? {};
    const bound = progress?.bound;
    const gap = objective === undefined || bound === undefined ? NaN : Math.abs((objective - bound) / objective);
    const cause = signal?.aborted
      ? "the solve was cancelled"
      : `the time limit passed before ${this.standby ? "the gap was closed" : "an answer was found"}`;
    this.resolve({
      variables: {},
      constraints: {},
      expressions: {},
      ...this.standby,
      status: "stopped",
      ...(bound !== undefined && { bound }),
      ...(Number.isFinite(gap) && { gap }),
      solver: {
        name: progress?.solver ?? (solver === "scs" ? "scs" : "ipm"),
        iterations: progress?.iteration ?? 0,
        seconds: started === undefined ? 0 : (performance.now() - started) / 1000,
        ...(progress?.nodes !== undefined && { nodes: progress.nodes }),
      },
      diagnostics: [...diagnostics.filter(({ code }) => code !== "stopped"), warning("stopped", NOWHERE, cause)],
    });
  }

  private async read(path: string): Promise<void> {
    let answer: { content: Snapshot<unknown> } | { fault: string };
    try {
      answer = { content: snapshot(await this.watch.readFile?.(path)) };
    } catch (fault) {
      answer = { fault: fault instanceof Error ? fault.message : String(fault) };
    }
    if (!this.isOver) this.lease?.send({ kind: "file", path, ...answer });
  }

  private end(fate: "release" | "destroy"): void {
    if (this.isOver) return;
    this.isOver = true;
    clearTimeout(this.timer);
    this.watch.signal?.removeEventListener?.("abort", this.abort);
    withdraw(this);
    this.lease?.[fate]();
  }
}

/** Runs a task on a thread. A sweep has a result only if it was cut short, and that is the result of the point it was at. */
export function call(task: Snapshot<Task>, watch: Watch): Promise<Result | undefined> {
  return new Promise((resolve, reject) => new Call(task, watch, resolve, reject).begin());
}
