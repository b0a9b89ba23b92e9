import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import type { Thread, ThreadEvents } from "./protocol.js";

export const countCores: () => number = availableParallelism;

/** How a thread that is started from text begins to serve. `home` names a file of this package, from which `highs` is found. */
export const SERVE = 'thread.serve(parentPort, async () => require("node:module").createRequire(home)("highs"));';

export function threadOf(worker: Worker, { onReply, onCrash }: ThreadEvents): Thread {
  worker.on("message", onReply);
  worker.on("error", (fault: Error & { code?: string }) =>
    onCrash(fault.code === "ERR_WORKER_OUT_OF_MEMORY" ? new RangeError("out of memory") : fault),
  );
  worker.on("exit", (code) => onCrash(new Error(`the worker of qcqp ended with the code ${code}`)));
  return {
    send: (request) => worker.postMessage(request),
    hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}
