import { THREAD_SOURCE } from "./generated/thread.js";
import type { Reply, Request, Thread, ThreadEvents } from "./protocol.js";

const NOT_STARTED = "the worker of qcqp could not start; a content security policy must allow it with worker-src blob:";
/** What a worker sends when a model needs a part that it lacks. It then waits to be replaced. */
type Need = "needs-search" | "needs-highs";

/** The program of the next worker, which only ever gains parts. */
const program = { glue: "", source: THREAD_SOURCE, highs: '() => new Promise(() => postMessage("needs-highs"))' };
let address: string | undefined;

/** A Blob needs no path, and is of the page's own origin. */
function addressOfProgram(): string {
  const parts = [program.glue, program.source, `\nthread.serve(self, ${program.highs});`];
  return (address ??= URL.createObjectURL(new Blob(parts, { type: "text/javascript" })));
}

async function fetchPart(need: Need): Promise<void> {
  if (need === "needs-search") program.source = (await import("./whole-thread.js")).THREAD_SOURCE;
  else {
    const { BINARY, GLUE } = await import("../backend/highs/packed.js");
    [program.glue, program.highs] = [GLUE, `async () => openHighs("${BINARY}")`];
  }
  address = undefined;
}

export function countCores(): number {
  return navigator.hardwareConcurrency ?? 1;
}

/**
 * A worker from a Blob can load no more code unless the page's policy lets it. So the page fetches the part, and starts
 * the task anew on a worker that has it in its program.
 */
class BrowserThread implements Thread {
  private worker: Worker;
  private isEnded: boolean = false;
  /** The present task and its abort, and how many points of it have been passed on and have come from this worker. */
  private requests: Request[] = [];
  private points = { passed: 0, seen: 0 };

  constructor(private readonly events: ThreadEvents) {
    this.worker = this.start();
  }

  send(request: Request): void {
    if (request.kind === "task") [this.requests, this.points] = [[], { passed: 0, seen: 0 }];
    if (request.kind !== "file" && request.kind !== "shared") this.requests.push(request);
    this.worker.postMessage(request);
  }

  hold(isHeld: boolean): void {
    if (!isHeld) this.requests = [];
  }

  terminate(): void {
    this.isEnded = true;
    this.worker.terminate();
  }

  private start(): Worker {
    const { onCrash } = this.events;
    const worker = new Worker(addressOfProgram(), { name: "qcqp" });
    worker.onmessage = ({ data }) =>
      typeof data === "string" ? this.restartWith(data as Need).catch(onCrash) : this.pass(data);
    // A message that was sent can only fail to arrive for want of memory.
    worker.onmessageerror = () => onCrash(new RangeError("out of memory"));
    worker.onerror = (event) => {
      event.preventDefault();
      onCrash(new Error(event.message || NOT_STARTED));
    };
    return worker;
  }

  private pass(reply: Reply): void {
    if ((reply.kind === "point" || reply.kind === "scenario") && ++this.points.seen <= this.points.passed) return;
    this.points.passed = Math.max(this.points.passed, this.points.seen);
    this.events.onReply(reply);
  }

  private async restartWith(need: Need): Promise<void> {
    await fetchPart(need);
    if (this.isEnded) return;
    this.worker.terminate();
    this.worker = this.start();
    this.points.seen = 0;
    for (const request of this.requests) this.worker.postMessage(request);
  }
}

/** The browser build has this in place of spawn-node.ts. */
export function spawn(events: ThreadEvents): Thread {
  return new BrowserThread(events);
}
