import { match } from "ts-pattern";
import { asContent, sameContent, type Content } from "../api/files.js";
import { openModel } from "../api/open.js";
import { asModelError } from "../api/options.js";
import { provideHighs, type HighsFactory } from "../backend/highs/load.js";
import { ModelError } from "../diagnostics/diagnostic.js";
import type { Standby } from "../pipeline/clock.js";
import type { Model, SweepOptions } from "../types.js";
import type { Ending, Reply, Request, Run, SharedData, Task } from "./protocol.js";
import { BatchServer } from "./serve-run.js";
import { restore } from "./snapshot.js";

/** What `self` in a browser's worker and `parentPort` in Node.js have in common. */
interface Port {
  postMessage(reply: Reply): void;
  addEventListener(type: "message", listener: (event: { data: Request }) => void): void;
}

/** How many models stay compiled, and the longest source of one that is not the latest. */
const KEPT_MODELS = 4;
const KEPT_LENGTH = 2 ** 22;

class Server {
  private models: { readonly content: Content; readonly options: Task["options"]; readonly model: Model }[] = [];
  private readonly reads: Map<string, (answer: Extract<Request, { kind: "file" }>) => void> = new Map();
  private isAborted: boolean = false;
  private batch?: BatchServer;
  private onShared?: (data: SharedData) => void;

  constructor(private readonly port: Port) {}

  receive(request: Request): void {
    match(request)
      .with(
        { kind: "task" },
        ({ task, stopFlag }) => void this.run(restore(task), stopFlag).then((ending) => this.port.postMessage(ending)),
      )
      .with({ kind: "abort" }, () => (this.isAborted = true))
      .with({ kind: "shared" }, ({ data }) => this.onShared?.(data))
      .with({ kind: "file" }, (answer) => this.reads.get(answer.path)?.(answer))
      .exhaustive();
  }

  private async run(task: Task, stopFlag: Int32Array | undefined): Promise<Ending> {
    this.isAborted = false;
    this.port.postMessage({ kind: "started" });
    try {
      const [model, options] = [this.open(task), this.optionsOf(task, stopFlag)];
      if (task.run) return await this.solveRun(model, task, task.run, options);
      this.batch = undefined;
      if (!("range" in task)) return { kind: "done", result: await model.solve(task.data, options) };
      await model.sweep(task.data, task.range!, options);
      return { kind: "done" };
    } catch (thrown) {
      const fault = asModelError(thrown);
      if (fault instanceof ModelError) return { kind: "refused", diagnostics: fault.diagnostics };
      return {
        kind: "failed",
        fault: Object.assign(new Error(fault instanceof Error ? fault.message : String(fault)), {
          stack: (fault as Error)?.stack,
        }),
      };
    }
  }

  private async solveRun(model: Model, task: Task, run: Run, options: SweepOptions): Promise<Ending> {
    if (this.batch?.batch !== run.batch) {
      this.port.postMessage({ kind: "share" });
      const shared = await new Promise<SharedData>((resolve) => (this.onShared = resolve));
      this.batch = new BatchServer(run.batch, task, restore(shared));
      // The first scenario's time does not include this wait.
      this.port.postMessage({ kind: "started" });
    }
    await this.batch.solve(model, run, options, (result) => this.port.postMessage({ kind: "scenario", result }));
    return { kind: "done" };
  }

  private open({ source, options }: Task): Model {
    const { format, file } = options;
    const content = asContent(source);
    const known = this.models.find(
      (kept) => kept.options.format === format && kept.options.file === file && sameContent(kept.content, content),
    );
    const latest = known ?? { model: openModel(source, { format, file }), content: content!, options };
    this.models = [
      latest,
      ...this.models.filter((kept) => kept !== latest && kept.content.length <= KEPT_LENGTH),
    ].slice(0, KEPT_MODELS);
    return latest.model;
  }

  private optionsOf({ options, readsFiles }: Task, stopFlag: Int32Array | undefined): SweepOptions & Standby {
    const isAborted = (): boolean => this.isAborted || (stopFlag !== undefined && Atomics.load(stopFlag, 0) === 1);
    return {
      ...options,
      // The library only ever polls a signal.
      signal: {
        get aborted() {
          return isAborted();
        },
      } as AbortSignal,
      onProgress: (progress) => this.port.postMessage({ kind: "progress", progress }),
      onStandby: (result) => this.port.postMessage({ kind: "standby", result }),
      onPoint: (point, _done, steps) => this.port.postMessage({ kind: "point", point, steps }),
      readFile: readsFiles ? (path) => this.read(path) : undefined,
    };
  }

  private read(path: string): Promise<Content> {
    this.port.postMessage({ kind: "read", path });
    return new Promise((resolve, reject) => {
      this.reads.set(path, ({ content, fault }) => {
        this.reads.delete(path);
        if (content) resolve(restore(content) as Content);
        else reject(new Error(fault));
      });
    });
  }
}

/** The program of a thread. The build bundles it into the text that each platform starts its workers from. */
export function serve(port: Port, highs?: () => Promise<HighsFactory>): void {
  if (highs) provideHighs(highs);
  const server = new Server(port);
  port.addEventListener("message", ({ data }) => server.receive(data));
}
