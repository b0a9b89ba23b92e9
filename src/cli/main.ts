import type { Worker } from "node:worker_threads";
import { diagnosticsOf, EXIT, reasonOf } from "./faults.js";
import { run } from "./program.js";
import { keepSpare } from "./spawn.js";
import { Terminal } from "./terminal.js";

/** `early` is a thread that was started before this module was loaded. */
export async function main(early?: Worker): Promise<void> {
  keepSpare(early);
  const terminal = new Terminal(process);

  process.on("uncaughtException", (fault) => {
    terminal.report(diagnosticsOf(fault));
    process.exit(EXIT.error);
  });

  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (fault: NodeJS.ErrnoException) => {
    // A reader such as `head` closes the pipe when it has all that it wants.
    if (fault.code === "EPIPE") process.exit();
    terminal.note(`error[unwritable-file]: cannot write to standard output: ${reasonOf(fault)}`);
    process.exit(EXIT.error);
  });

  // The process ends by itself, once its output has been flushed.
  process.exitCode = await run(process.argv.slice(2), terminal);
}
