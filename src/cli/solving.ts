import type { Data, Progress, Result, SolveOptions } from "../types.js";
import { solve } from "../worker/index.js";
import { readingOptions, type ReadingFlags } from "./input.js";
import type { ModelText } from "./model-text.js";
import { describeSolve, watch } from "./progress.js";
import type { Terminal } from "./terminal.js";

export type SolverFlags = ReadingFlags &
  Pick<SolveOptions, "solver" | "tolerance" | "timeLimit" | "gap"> & {
    readonly conflict?: boolean;
    readonly conflictTime?: number;
    readonly start?: string;
  };

export async function solverOptions(flags: SolverFlags): Promise<SolveOptions> {
  const { solver, tolerance, timeLimit, gap, conflict, conflictTime } = flags;
  const start = flags.start === undefined ? undefined : (await import("./start-values.js")).readStart(flags.start);
  return {
    ...readingOptions(flags),
    solver,
    tolerance,
    timeLimit,
    gap,
    start,
    conflict: conflict === true && (conflictTime ?? true),
  };
}

/** Solves off the main thread, so that Ctrl-C is answered at any moment. Progress shows after a second. */
export async function solveWatched(
  { source, options }: ModelText,
  data: Data,
  flags: SolverFlags,
  terminal: Terminal,
): Promise<Result> {
  const chosen = await solverOptions(flags);
  let latest: Progress | undefined;
  const onProgress = terminal.isScreen(terminal.streams.stderr)
    ? (progress: Progress): void => void (latest = progress)
    : undefined;
  const status = { delay: 1, text: (seconds: number): string => describeSolve(latest, seconds) };
  const result = await watch(terminal, status, (signal) =>
    solve(source, data, { ...options, ...chosen, signal, onProgress }),
  );
  const diagnostics = result.diagnostics.map((item) =>
    item.code === "conflict-not-minimal"
      ? { ...item, hint: "give the search more seconds with --conflict-time" }
      : item,
  );
  return { ...result, diagnostics };
}
