import { fileURLToPath } from "node:url";
import type { Worker } from "node:worker_threads";
import { threadOf } from "../worker/node-thread.js";
import type { Thread, ThreadEvents } from "../worker/protocol.js";
import { startThread } from "./thread.js";

export { countCores } from "../worker/node-thread.js";

let spare: Worker | undefined;

/** Keeps a thread that is already loading for the first task. */
export function keepSpare(worker: Worker | undefined): void {
  spare = worker;
}

/** The command's bundle has this in place of worker/spawn-node.ts. */
export function spawn(events: ThreadEvents): Thread {
  // The id of a thread that has ended is −1.
  const worker = spare && spare.threadId >= 0 ? spare : startThread(fileURLToPath(new URL("thread", import.meta.url)));
  spare = undefined;
  return threadOf(worker, events);
}
