import { resolve } from "node:path";
import { Worker } from "node:worker_threads";
import { THREAD_SOURCE } from "./generated/thread.js";
import { SERVE, threadOf } from "./node-thread.js";
import type { Thread, ThreadEvents } from "./protocol.js";

export { countCores } from "./node-thread.js";

/** This starts sooner than a worker that is given the long text as its program. */
const START = `const { parentPort, workerData: { source, home } } = require("node:worker_threads");
require("node:vm").runInThisContext(source, { filename: "qcqp-thread.js", displayErrors: false });
${SERVE}`;

/** The thread's program is text, not a file, so it is still found after an application has been bundled. */
export function spawn(events: ThreadEvents): Thread {
  const home = typeof __filename === "string" ? __filename : resolve(process.argv[1] ?? "qcqp.js");
  // Flags such as --input-type and --import are meant for the caller's program.
  return threadOf(new Worker(START, { eval: true, workerData: { source: THREAD_SOURCE, home }, execArgv: [] }), events);
}
