import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { THREAD_SOURCE } from "./generated/thread.js";
import type { Thread, ThreadEvents } from "./protocol.js";

/** This starts sooner than a worker that is given the long text as its program. */
const START = `const { parentPort, workerData } = require("node:worker_threads");
require("node:vm").runInThisContext(workerData, { filename: "qcqp-thread.js", displayErrors: false });
thread.serve(parentPort);`;

export const countCores: () => number = availableParallelism;

/** The thread's program is text, not a file, so it is still found after an application has been bundled. */
export function spawn({ onReply, onCrash }: ThreadEvents): Thread {
  // Flags such as --input-type and --import are meant for the caller's program.
  const worker = new Worker(START, { eval: true, workerData: THREAD_SOURCE, execArgv: [] });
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
