import { Worker } from "node:worker_threads";
import type { Questions, Reply, Request, Snapshot } from "./thread.js";

type Arguments<Name extends keyof Questions> = Parameters<Questions[Name]> extends [unknown, ...infer Rest] ? Rest : [];
export type Answer<Name extends keyof Questions> = ReturnType<Questions[Name]>;

/** A snapshot, and the signal that it is out of date. */
export interface Subject {
  readonly snapshot: Snapshot;
  readonly signal: AbortSignal;
}

interface Job {
  readonly request: Request;
  readonly signal: AbortSignal;
  readonly settle: (reply: Exclude<Reply, "ready">) => void;
}

/** How long work that nobody waits for may go on, in milliseconds. It is about what a new thread takes to load. */
const GRACE = 300;

/** A thread that answers questions in turn, and is replaced if it dwells on a text that has changed. */
export class Analyst {
  private readonly waiting: Job[] = [];
  private running?: Job;
  private worker?: Worker;
  private isReady: boolean = false;

  /** Rejects with the signal's reason as soon as that fires. */
  ask<Name extends keyof Questions>(
    { snapshot, signal }: Subject,
    question: Name,
    ...args: Arguments<Name>
  ): Promise<Answer<Name>> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abandon = (): void => {
        reject(signal.reason);
        setTimeout(() => this.running === job && this.replace("the text has changed"), GRACE).unref();
      };
      const job: Job = {
        request: { snapshot, question, args },
        signal,
        settle: (reply) => {
          signal.removeEventListener("abort", abandon);
          if ("fault" in reply) reject(new Error(reply.fault));
          else resolve(reply.answer as Answer<Name>);
        },
      };
      signal.addEventListener("abort", abandon);
      this.waiting.push(job);
      this.advance();
    });
  }

  private advance(): void {
    while (this.waiting[0]?.signal.aborted) this.waiting.shift();
    if (this.running || this.waiting.length === 0) return;
    this.worker ??= this.start();
    if (!this.isReady) return;
    this.running = this.waiting.shift();
    this.worker.postMessage(this.running?.request);
  }

  /** The build puts thread.ts beside the command's other files. */
  private start(): Worker {
    const worker = new Worker(new URL("lsp-thread.js", import.meta.url), { execArgv: [] });
    worker.on("message", (reply: Reply) => {
      if (worker !== this.worker) return;
      if (reply === "ready") this.isReady = true;
      else this.running?.settle(reply);
      this.running = undefined;
      this.advance();
    });
    worker.on("error", ({ message }) => {
      if (worker !== this.worker) return;
      // A thread that cannot load takes one question with it, so that it is not started without end.
      if (!this.isReady) this.running = this.waiting.shift();
      this.replace(message);
    });
    worker.unref();
    return worker;
  }

  private replace(fault: string): void {
    void this.worker?.terminate();
    this.running?.settle({ fault });
    [this.worker, this.running, this.isReady] = [undefined, undefined, false];
    this.advance();
  }
}
