import { DEFAULT_STEPS, valueAtStep } from "../api/sweep-range.js";
import type { Data, Result, SolveOptions, SourceOptions, SweepOptions, SweepPoint, SweepRange } from "../types.js";
import { call } from "./call.js";
import { prepare } from "./prepare.js";
import { decodingWorkbooks } from "./workbooks.js";

export { ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
export type {
  Data,
  Progress,
  Result,
  SolveOptions,
  SourceOptions,
  SweepOptions,
  SweepPoint,
  SweepRange,
} from "../types.js";
export { batch, type BatchOptions } from "./batch.js";
export type { ScenarioResult } from "./protocol.js";

/** As the `solve` of `qcqp`, on another thread. The data is copied before this returns. */
export async function solve(
  source: string | Uint8Array,
  data?: Data,
  options: SolveOptions & SourceOptions = {},
): Promise<Result> {
  return (await call(prepare(source, data, options), {
    ...options,
    readFile: decodingWorkbooks(options.readFile),
    onPoint: undefined,
  }))!;
}

/** As the `sweep` of a compiled model, on another thread. After an abort, it has the points that were finished. */
export async function sweep(
  source: string | Uint8Array,
  data: Data | undefined,
  range: SweepRange,
  options: SweepOptions & SourceOptions = {},
): Promise<SweepPoint[]> {
  const taken = prepare(source, data, options, { range });
  const { onPoint, ...watch } = { ...options, readFile: decodingWorkbooks(options.readFile) };
  const points: SweepPoint[] = [];
  const add = (point: SweepPoint, steps: number): void => {
    points.push(point);
    onPoint?.(point, points.length, steps);
  };
  let result = await call(taken, { ...watch, onPoint: add });
  if (!result || watch.signal?.aborted) return points;

  // A point overran its time limit and took the thread with it, so the others are solved one by one.
  const { range: kept, ...task } = taken.root[0];
  const { name, steps = DEFAULT_STEPS } = kept!;
  for (let k = points.length; k < steps; k++, result = undefined) {
    const value = valueAtStep(kept!, k);
    const single = {
      ...task,
      data: new Map(task.data).set(name, value),
      options: { conflict: false, ...task.options },
    };
    result ??= (await call({ ...taken, root: [single] }, watch))!;
    if (watch.signal?.aborted) break;
    add({ value, result }, steps);
  }
  return points;
}
