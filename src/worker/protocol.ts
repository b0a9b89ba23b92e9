import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Progress, Result, SolveOptions, SourceOptions, SweepPoint, SweepRange } from "../types.js";
import type { Snapshot } from "./snapshot.js";

interface Fault {
  status: "error";
  diagnostics: Diagnostic[];
}

/** The result of one scenario of a batch, or the faults that kept it from being solved. */
export type ScenarioResult = Result | Fault;

export type SharedData = Snapshot<ReadonlyMap<string, unknown>>;
export type Scenario = SharedData | Fault;

/** Neighbouring scenarios of a batch. */
export interface Run {
  readonly batch: number;
  readonly scenarios: readonly Scenario[];
  readonly isBrief: boolean;
}

/** The arguments of `solve`, or with a range those of `sweep`, or with a run those of `batch`, less whatever has to stay with the caller. */
export interface Task {
  readonly source: string | Uint8Array;
  readonly data: ReadonlyMap<string, unknown>;
  readonly range?: SweepRange;
  readonly run?: Run;
  readonly options: Omit<SolveOptions & SourceOptions, "signal" | "onProgress" | "readFile">;
  readonly readsFiles: boolean;
}

/** To a thread, which works on one task at a time. */
export type Request =
  /** The first entry of `stopFlag` turns 1 on an abort. Unlike a message, it is seen in the middle of a factorization. */
  | { readonly kind: "task"; readonly task: Snapshot<Task>; readonly stopFlag?: Int32Array }
  | { readonly kind: "abort" }
  | { readonly kind: "shared"; readonly data: SharedData }
  | { readonly kind: "file"; readonly path: string; readonly content?: Snapshot<unknown>; readonly fault?: string };

/** The last word on a task. A sweep has sent its points by then, and has no result. */
export type Ending =
  | { readonly kind: "done"; readonly result?: Result }
  | { readonly kind: "refused"; readonly diagnostics: Diagnostic[] }
  | { readonly kind: "failed"; readonly fault: Error };

export type Reply =
  | { readonly kind: "started" }
  | { readonly kind: "progress"; readonly progress: Progress }
  /** The result to give if the thread has to be ended. */
  | { readonly kind: "standby"; readonly result: Result }
  | { readonly kind: "point"; readonly point: SweepPoint; readonly steps: number }
  | { readonly kind: "scenario"; readonly result: ScenarioResult }
  /** Asks for the data that the scenarios of its batch share. */
  | { readonly kind: "share" }
  | { readonly kind: "read"; readonly path: string }
  | Ending;

/** A worker of Node.js or of a browser, as the caller's side sees it. */
export interface Thread {
  send(request: Request): void;
  /** Whether the thread keeps the program alive. */
  hold(isHeld: boolean): void;
  terminate(): void;
}

export interface ThreadEvents {
  onReply(reply: Reply): void;
  onCrash(fault: unknown): void;
}
