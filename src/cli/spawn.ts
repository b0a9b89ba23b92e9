import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { SERVE, threadOf } from "../worker/node-thread.js";
import type { Thread, ThreadEvents } from "../worker/protocol.js";

/**
 * The command's bundle has this in place of worker/spawn-node.ts. Its thread runs a file that the build has put beside
 * it, with the bytecode that V8 made of it there. Another version of V8 ignores that bytecode, and compiles anew.
 */
export { countCores } from "../worker/node-thread.js";

const START = `const { parentPort, workerData: home } = require("node:worker_threads");
const { readFileSync } = require("node:fs");
const { Script } = require("node:vm");
const options = { filename: "qcqp-thread.js", cachedData: readFileSync(home + ".cache") };
new Script(readFileSync(home + ".js", "utf8"), options).runInThisContext({ displayErrors: false });
${SERVE}`;

let early: Worker | undefined;

function start(): Worker {
  return new Worker(START, { eval: true, workerData: fileURLToPath(new URL("thread", import.meta.url)), execArgv: [] });
}

/** Lets a thread load while the command line is still being read. If it fails, the next one reports why. */
export function startEarly(): void {
  const worker = (early = start());
  worker.on("error", () => (early = undefined)).unref();
}

export function spawn(events: ThreadEvents): Thread {
  const worker = early ?? start();
  early = undefined;
  return threadOf(worker, events);
}
