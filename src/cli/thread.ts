import { SHARE_ENV, Worker } from "node:worker_threads";
import { SERVE } from "../worker/node-thread.js";

/** `transcode` decodes a long text several times as fast as `toString` does. */
const START = `const { parentPort, workerData: home } = require("node:worker_threads");
const { readFileSync } = require("node:fs");
const { Script } = require("node:vm");
const source = require("node:buffer").transcode(readFileSync(home + ".js"), "utf8", "utf16le").toString("utf16le");
const options = { filename: "qcqp-thread.js", cachedData: readFileSync(home + ".cache") };
new Script(source, options).runInThisContext({ displayErrors: false });
${SERVE}`;

/**
 * Runs the program that the build has put in `home`.js, with the bytecode that V8 made of it there. Another version of
 * V8 ignores that bytecode, and compiles anew.
 */
export function startThread(home: string): Worker {
  return new Worker(START, { eval: true, workerData: home, execArgv: [], env: SHARE_ENV });
}
