import { failOption } from "../api/options.js";
import type { Data, SolveOptions, SourceOptions } from "../types.js";
import { inOrder, MOST_JOBS } from "./in-order.js";
import type { Scenario, ScenarioResult } from "./protocol.js";
import { scenarioOf, ScenarioSolver } from "./scenarios.js";
import { countCores } from "./spawn-node.js";

/** `timeLimit` holds for each scenario. */
export interface BatchOptions extends Omit<SolveOptions, "onProgress">, SourceOptions {
  /** How many scenarios are solved at a time; by default, one for each core. */
  jobs?: number;
}

type Scenarios = Iterable<Data> | AsyncIterable<Data>;

async function* copies(scenarios: Scenarios): AsyncGenerator<Scenario> {
  for await (const data of scenarios) yield scenarioOf(() => data);
}

async function* oneByOne<Value>(runs: AsyncIterable<Value[]>): AsyncGenerator<Value, void> {
  for await (const run of runs) yield* run;
}

/**
 * Solves a model once for each scenario, whose values override `data`, and gives the results in the scenarios' order.
 * Scenarios are drawn only a bounded way ahead of the results that have been taken. An abort ends the results early.
 */
export function batch(
  source: string | Uint8Array,
  data: Data | undefined,
  scenarios: Scenarios,
  options: BatchOptions = {},
): AsyncGenerator<ScenarioResult, void> {
  const jobs = options?.jobs ?? countCores();
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > MOST_JOBS)
    failOption("jobs", `a whole number from 1 to ${MOST_JOBS}`, jobs);
  if (
    typeof scenarios !== "object" ||
    !scenarios ||
    !(Symbol.iterator in scenarios || Symbol.asyncIterator in scenarios)
  )
    failOption("scenarios", "an array or another iterable of data", scenarios);
  const solver = new ScenarioSolver(source, data, options, jobs);
  return oneByOne(inOrder(copies(scenarios), (run, signal) => solver.solve(run, signal), jobs, options.signal));
}
