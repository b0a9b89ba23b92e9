import type { Data, Progress, Result, SolveOptions } from "../types.js";
import { solve } from "../worker/index.js";
import type { ModelText } from "./input.js";
import { describeSolve, watch } from "./progress.js";
import type { Terminal } from "./terminal.js";

export type SolverFlags = Pick<SolveOptions, "solver" | "reduction" | "tolerance" | "timeLimit"> & {
  readonly conflict?: boolean;
  readonly conflictTime?: number;
};

export function solverOptions({
  solver,
  reduction,
  tolerance,
  timeLimit,
  conflict,
  conflictTime,
}: SolverFlags): SolveOptions {
  return { solver, reduction, tolerance, timeLimit, conflict: conflict === true && (conflictTime ?? true) };
}

/** Solves off the main thread, so that Ctrl-C is answered at any moment. Progress shows after a second. */
export async function solveWatched(
  { source, options }: ModelText,
  data: Data,
  flags: SolverFlags,
  terminal: Terminal,
): Promise<Result> {
  let latest: Progress | undefined;
  const onProgress = terminal.isScreen(terminal.streams.stderr)
    ? (progress: Progress): void => void (latest = progress)
    : undefined;
  const status = { delay: 1, text: (seconds: number): string => describeSolve(latest, seconds) };
  const result = await watch(terminal, status, (signal) =>
    solve(source, data, { ...options, ...solverOptions(flags), signal, onProgress }),
  );
  const diagnostics = result.diagnostics.map((item) =>
    item.code === "conflict-not-minimal"
      ? { ...item, hint: "give the search more seconds with --conflict-time" }
      : item,
  );
  return { ...result, diagnostics };
}
