import { counted, formatGap, formatNumber, shorten } from "../report/text.js";
import type { Progress } from "../types.js";
import type { Terminal } from "./terminal.js";

const REDRAW_EVERY = 100;
const CLEAR_LINE = "\r\x1b[K";
const BAR_WIDTH = 30;

export interface StatusLine {
  /** Seconds for which nothing is shown. */
  readonly delay: number;
  text(seconds: number): string;
}

/** Runs work that Ctrl-C cancels, under a line of progress if standard error is a terminal. */
export async function watch<Value>(
  terminal: Terminal,
  status: StatusLine,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const { stderr } = terminal.streams;
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const started = performance.now();
  let isDrawn = false;
  const draw = (): void => {
    const seconds = (performance.now() - started) / 1000;
    if (seconds < status.delay) return;
    stderr.write(CLEAR_LINE + shorten(status.text(seconds), (stderr.columns || 80) - 1));
    isDrawn = true;
  };
  const timer = terminal.isScreen(stderr) ? setInterval(draw, REDRAW_EVERY) : undefined;
  process.on("SIGINT", cancel);
  try {
    return await work(controller.signal);
  } finally {
    process.off("SIGINT", cancel);
    clearInterval(timer);
    if (isDrawn) stderr.write(CLEAR_LINE);
  }
}

function describeSearch({ objective, bound, nodes = 0 }: Progress): string {
  const gap = Math.abs(((objective ?? NaN) - (bound ?? NaN)) / (objective ?? NaN));
  return [
    objective === undefined ? "no point yet" : `best ${formatNumber(objective)}`,
    ...(bound === undefined ? [] : [`bound ${formatNumber(bound)}`]),
    ...(Number.isFinite(gap) ? [`gap ${formatGap(gap)}`] : []),
    counted(nodes, "node"),
  ].join(", ");
}

export function describeSolve(progress: Progress | undefined, seconds: number): string {
  const doing = !progress
    ? "preparing the model"
    : progress.stage === "conflict"
      ? "infeasible; looking for the constraints that conflict"
      : progress.nodes !== undefined
        ? describeSearch(progress)
        : `solving with ${progress.solver}: iteration ${progress.iteration}, residual ${progress.residual.toExponential(1)}`;
  return `${seconds.toFixed(1)} s  ${doing}  (Ctrl-C stops)`;
}

function bar(done: number, total: number): string {
  const filled = Math.min(BAR_WIDTH, Math.floor((BAR_WIDTH * done) / total));
  return `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${done}/${total}`;
}

export function describeSweep(done: number, steps: number, seconds: number): string {
  return `${bar(done, steps)}  ${seconds.toFixed(1)} s  (Ctrl-C stops)`;
}

function formatDuration(seconds: number): string {
  const [whole, minutes] = [Math.ceil(seconds), Math.round(seconds / 60)];
  return whole < 100
    ? `${whole} s`
    : minutes < 100
      ? `${minutes} min`
      : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The `earlier` rows of a run that was stopped say nothing about the speed. */
export function describeBatch(done: number, total: number, earlier: number, seconds: number): string {
  const left = done > earlier ? `${formatDuration(((total - done) * seconds) / (done - earlier))} left` : "starting";
  return `${bar(done, total)}  ${left}  (Ctrl-C stops)`;
}
