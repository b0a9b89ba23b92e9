import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

/** Milliseconds. A thread that starts under other flags cannot use its stored bytecode, so the first ones start before. */
const DELAY = 750;

/**
 * Each thread has V8 optimize its own copy of the solver, in the background. With no core to spare that takes a third of
 * the time of a short batch, much of it for functions that are barely warm, so V8 is told to wait longer. Later versions
 * of V8 have a cheaper compiler for those, and not these flags.
 */
export function optimizeOnlyHotCode(jobs: number): void {
  if (jobs < availableParallelism() || !process.versions.v8.startsWith("11.3.")) return;
  setTimeout(() => setFlagsFromString("--interrupt-budget=500000 --max-bytecode-size-for-early-opt=0"), DELAY).unref();
}
