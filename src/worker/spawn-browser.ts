import { THREAD_SOURCE } from "./generated/thread.js";
import type { Reply, Request, Thread, ThreadEvents } from "./protocol.js";

const NOT_STARTED = "the worker of qcqp could not start; a content security policy must allow it with worker-src blob:";
/** What a worker without HiGHS sends when a model needs it. It then waits to be replaced. */
const NEEDS_HIGHS = "needs-highs";

let address: string | undefined;
let addressWithHighs: string | undefined;

/** A Blob needs no path, and is of the page's own origin. */
function addressOf(provideHighs: string, glue: string = ""): string {
  const parts = [glue, THREAD_SOURCE, `\nthread.serve(self, ${provideHighs});`];
  return URL.createObjectURL(new Blob(parts, { type: "text/javascript" }));
}

export function countCores(): number {
  return navigator.hardwareConcurrency ?? 1;
}

/**
 * A worker from a Blob can load no more code unless the page's policy lets it. So the page fetches HiGHS, and starts
 * the task anew on a worker that has it in its program.
 */
class BrowserThread implements Thread {
  private worker: Worker;
  private isEnded: boolean = false;
  /** The present task and its abort, and how many points of it have been passed on and have come from this worker. */
  private requests: Request[] = [];
  private points = { passed: 0, seen: 0 };

  constructor(private readonly events: ThreadEvents) {
    this.worker = this.start((address ??= addressOf(`() => new Promise(() => postMessage("${NEEDS_HIGHS}"))`)));
  }

  send(request: Request): void {
    if (request.kind === "task") [this.requests, this.points] = [[], { passed: 0, seen: 0 }];
    if (request.kind !== "file") this.requests.push(request);
    this.worker.postMessage(request);
  }

  hold(isHeld: boolean): void {
    if (!isHeld) this.requests = [];
  }

  terminate(): void {
    this.isEnded = true;
    this.worker.terminate();
  }

  private start(program: string): Worker {
    const { onCrash } = this.events;
    const worker = new Worker(program, { name: "qcqp" });
    worker.onmessage = ({ data }) => (data === NEEDS_HIGHS ? this.restartWithHighs().catch(onCrash) : this.pass(data));
    // A message that was sent can only fail to arrive for want of memory.
    worker.onmessageerror = () => onCrash(new RangeError("out of memory"));
    worker.onerror = (event) => {
      event.preventDefault();
      onCrash(new Error(event.message || NOT_STARTED));
    };
    return worker;
  }

  private pass(reply: Reply): void {
    if (reply.kind === "point" && ++this.points.seen <= this.points.passed) return;
    this.points.passed = Math.max(this.points.passed, this.points.seen);
    this.events.onReply(reply);
  }

  private async restartWithHighs(): Promise<void> {
    const { BINARY, GLUE } = await import("../backend/highs/packed.js");
    if (this.isEnded) return;
    this.worker.terminate();
    this.worker = this.start((addressWithHighs ??= addressOf(`async () => openHighs("${BINARY}")`, GLUE)));
    address = addressWithHighs;
    this.points.seen = 0;
    for (const request of this.requests) this.worker.postMessage(request);
  }
}

/** The browser build has this in place of spawn-node.ts. */
export function spawn(events: ThreadEvents): Thread {
  return new BrowserThread(events);
}
