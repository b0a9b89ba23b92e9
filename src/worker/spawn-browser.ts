import { THREAD_SOURCE } from "./generated/thread.js";
import type { Thread, ThreadEvents } from "./protocol.js";

const NOT_STARTED = "the worker of qcqp could not start; a content security policy must allow it with worker-src blob:";

let address: string | undefined;

export function countCores(): number {
  return navigator.hardwareConcurrency ?? 1;
}

/** The browser build has this in place of spawn-node.ts. A Blob needs no path, and is of the page's own origin. */
export function spawn({ onReply, onCrash }: ThreadEvents): Thread {
  address ??= URL.createObjectURL(new Blob([THREAD_SOURCE, "\nthread.serve(self);"], { type: "text/javascript" }));
  const worker = new Worker(address, { name: "qcqp" });
  worker.onmessage = ({ data }) => onReply(data);
  // A message that was sent can only fail to arrive for want of memory.
  worker.onmessageerror = () => onCrash(new RangeError("out of memory"));
  worker.onerror = (event) => {
    event.preventDefault();
    onCrash(new Error(event.message || NOT_STARTED));
  };
  return { send: (request) => worker.postMessage(request), hold: () => undefined, terminate: () => worker.terminate() };
}
