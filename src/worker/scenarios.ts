import { entriesOfData, guarded } from "../api/options.js";
import { ModelError } from "../diagnostics/diagnostic.js";
import type { Data, ReadFile, SolveOptions, SourceOptions } from "../types.js";
import { call, type Watch } from "./call.js";
import { prepare } from "./prepare.js";
import type { Scenario, ScenarioResult, Task } from "./protocol.js";
import { snapshot, type Snapshot } from "./snapshot.js";
import { decodingWorkbooks } from "./workbooks.js";

let batches = 0;

/** A copy of the data that `read` gives, or else its fault. */
export function scenarioOf(read: () => Data): Scenario {
  try {
    return guarded(() => snapshot(entriesOfData(read())));
  } catch (fault) {
    if (fault instanceof ModelError) return { status: "error", diagnostics: fault.diagnostics };
    throw fault;
  }
}

/** Every thread sees the same content, even if the file changes on the way. */
function readingOnce(readFile: ReadFile | undefined): ReadFile | undefined {
  const contents = new Map<string, Promise<string | Uint8Array>>();
  return (
    readFile &&
    ((path) => {
      if (!contents.has(path)) contents.set(path, (async () => readFile(path))());
      return contents.get(path)!;
    })
  );
}

/** One model with the data that its scenarios share. A thread fetches that data once, with its first run. */
export class ScenarioSolver {
  private readonly id: number = ++batches;
  private readonly task: Snapshot<Task>;
  private readonly watch: Watch;

  /** With `isBrief`, results leave out their constraints and expressions. */
  constructor(
    source: string | Uint8Array,
    data: Data | undefined,
    options: SolveOptions & SourceOptions,
    threads: number,
    private readonly isBrief: boolean = false,
  ) {
    this.task = prepare(source, undefined, options);
    this.watch = {
      timeLimit: options.timeLimit,
      solver: options.solver,
      readFile: readingOnce(decodingWorkbooks(options.readFile)),
      shared: guarded(() => snapshot(entriesOfData(data))),
      threads,
    };
  }

  /** Solves in turn on one thread, so that each starts from the one before. After an abort, it has those that were finished. */
  async solve(scenarios: readonly Scenario[], signal?: AbortSignal): Promise<ScenarioResult[]> {
    const results: ScenarioResult[] = [];
    const watch = { ...this.watch, signal, onScenario: (result: ScenarioResult): void => void results.push(result) };
    // A scenario that overruns its time or its memory takes the thread with it, and the rest go to another.
    while (results.length < scenarios.length && !signal?.aborted) {
      const run = { batch: this.id, scenarios: scenarios.slice(results.length), isBrief: this.isBrief };
      const last = await call({ ...this.task, root: [{ ...this.task.root[0], run }] }, watch).catch(asOutOfMemory);
      if (last && !signal?.aborted && results.length < scenarios.length) results.push(last);
    }
    return results;
  }
}

function asOutOfMemory(fault: unknown): ScenarioResult {
  if (fault instanceof ModelError && fault.diagnostics.some(({ code }) => code === "out-of-memory"))
    return { status: "error", diagnostics: fault.diagnostics };
  throw fault;
}
