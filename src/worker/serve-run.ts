import { markUnchanging } from "../api/files.js";
import { Front } from "../api/front.js";
import { asModelError } from "../api/options.js";
import { error, isError, ModelError } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import type { Model, ReadFile, SolveOptions } from "../types.js";
import type { Run, ScenarioResult, Task } from "./protocol.js";
import { restore } from "./snapshot.js";

/** Seconds before which the progress of a scenario is not worth a message. */
const QUIET_TIME = 0.1;

/** What a thread keeps of a batch from one run of scenarios to the next. */
export class BatchServer {
  private readonly files: Map<string, ReturnType<ReadFile>> = new Map();

  /** A fault of syntax is no scenario's own, so it refuses the batch. */
  constructor(
    readonly batch: number,
    { source, options }: Task,
    private readonly shared: ReadonlyMap<string, unknown>,
  ) {
    const faults = (options.format ?? "qcqp") === "qcqp" ? new Front(source, options).syntaxFaults : [];
    if (faults.some(isError)) throw new ModelError([...faults]);
  }

  async solve(model: Model, run: Run, given: SolveOptions, send: (result: ScenarioResult) => void): Promise<void> {
    const { readFile, onProgress, signal } = given;
    const options: SolveOptions = {
      ...given,
      conflict: given.conflict ?? false,
      readFile: readFile && ((path) => this.read(path, readFile)),
      onProgress: (progress) => progress.seconds > QUIET_TIME && onProgress?.(progress),
    };
    for (const scenario of run.scenarios) {
      const result =
        "status" in scenario
          ? scenario
          : await model.solve(new Map([...this.shared, ...restore(scenario)]), options).catch(asResult);
      // An abort may have cut any part of this solve short.
      if (signal?.aborted) return;
      send(run.isBrief && result.status !== "error" ? { ...result, constraints: {}, expressions: {} } : result);
    }
  }

  private read(path: string, readFile: ReadFile): ReturnType<ReadFile> {
    if (!this.files.has(path)) this.files.set(path, Promise.resolve(readFile(path)).then(markUnchanging));
    return this.files.get(path)!;
  }
}

/** Running out of memory is thrown on, since it has to end the thread. */
function asResult(thrown: unknown): ScenarioResult {
  const fault = asModelError(thrown);
  const diagnostics =
    fault instanceof ModelError
      ? fault.diagnostics
      : [error("internal", NOWHERE, `qcqp failed unexpectedly: ${fault instanceof Error ? fault.message : fault}`)];
  if (diagnostics.some(({ code }) => code === "out-of-memory")) throw fault;
  return { status: "error", diagnostics };
}
