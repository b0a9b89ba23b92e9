import { checkOptions, entriesOfData, guarded } from "../api/options.js";
import type { Data, SolveOptions, SourceOptions } from "../types.js";
import type { Task } from "./protocol.js";
import { snapshot, type Snapshot } from "./snapshot.js";

const CALLERS_OWN = new Set(["signal", "onProgress", "onPoint", "readFile"]);

/** A copy of the arguments of a call that can be sent to a thread. */
export function prepare(
  source: string | Uint8Array,
  data: Data | undefined,
  given: SolveOptions & SourceOptions,
  more?: Pick<Task, "range">,
): Snapshot<Task> {
  const { readFile } = checkOptions(given);
  const options = Object.fromEntries(Object.entries(given).filter(([name]) => !CALLERS_OWN.has(name)));
  return guarded(() =>
    snapshot({ source, data: entriesOfData(data), options, readsFiles: readFile !== undefined, ...more }),
  );
}
