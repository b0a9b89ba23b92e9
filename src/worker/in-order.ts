export const MOST_JOBS = 1024;

/** A run should take about this many milliseconds: enough to hide the messages, and little to wait for at the end. */
const RUN_TIME = 200;
const LONGEST_RUN = 64;
/** For each job, how many runs may wait behind a slow one. This is what bounds the memory. */
const RUNS_AHEAD = 32;

/** After an abort, it gives the values of the first items that it finished. */
export type Work<Item, Value> = (items: Item[], signal: AbortSignal) => Promise<Value[]>;

/** Works on `jobs` runs of neighbouring items at a time, and gives their values in the order of the items. */
export async function* inOrder<Item, Value>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: Work<Item, Value>,
  jobs: number,
  signal?: AbortSignal,
): AsyncGenerator<Value[], void> {
  const runs: { readonly length: number; readonly values: Promise<Value[]> }[] = [];
  const running = new Set<AbortController>();
  const sleepers: (() => void)[] = [];
  const change = (): Promise<void> => new Promise((resume) => sleepers.push(resume));
  const wake = (): void => sleepers.splice(0).forEach((resume) => resume());
  let [runLength, isOver] = [1, signal?.aborted ?? false];
  let unread: { readonly fault: unknown } | undefined;

  const start = (run: Item[]): void => {
    if (isOver || run.length === 0) return;
    const [{ length }, controller, started] = [run, new AbortController(), performance.now()];
    const values = work(run, controller.signal);
    const finish = (): void => {
      const fitting = Math.floor((length * RUN_TIME) / (performance.now() - started));
      runLength = Math.max(1, Math.min(fitting, 2 * length, LONGEST_RUN));
      running.delete(controller);
      wake();
    };
    running.add(controller);
    runs.push({ length, values });
    values.then(finish, finish);
    wake();
  };
  const feed = async (): Promise<void> => {
    const run: Item[] = [];
    try {
      for await (const item of items) {
        if (run.push(item) >= runLength) start(run.splice(0));
        while (!isOver && (running.size >= jobs || runs.length >= RUNS_AHEAD * jobs)) await change();
        if (isOver) break;
      }
    } catch (fault) {
      unread = { fault };
    }
    start(run);
    isOver = true;
    wake();
  };
  const stop = (): void => {
    isOver = true;
    for (const controller of running) controller.abort();
    wake();
  };

  signal?.addEventListener("abort", stop);
  try {
    void feed();
    for (;;) {
      while (runs.length === 0 && !isOver) await change();
      const run = runs.shift();
      if (!run) break;
      wake();
      const values = await run.values;
      yield values;
      if (values.length < run.length) return;
    }
    if (unread) throw unread.fault;
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}
