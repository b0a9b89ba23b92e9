import { isError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { SEARCH_FIELDS } from "../../report/csv.js";
import { entryName, inParts, listEntries } from "../../report/entries.js";
import type { Work } from "../../worker/in-order.js";
import type { ScenarioResult } from "../../worker/protocol.js";
import { scenarioOf, ScenarioSolver } from "../../worker/scenarios.js";
import type { Plan } from "./plan.js";
import { dataOf, scalarsOf, type Cell, type Layout, type Line } from "./scenario.js";

/** What is kept of a scenario. It survives a passage through JSON. */
export interface Row {
  readonly line: number;
  readonly given: readonly Cell[];
  readonly status: ScenarioResult["status"];
  readonly objective?: number;
  readonly values: readonly Cell[];
  readonly error?: string;
  readonly diagnostics: readonly Diagnostic[];
}

/** Labels may repeat, and a variable may be called `status`, but no two columns have one name. */
function namer(): (cell: Cell) => Cell {
  const taken = new Map(["status", "objective", "error"].map((name) => [name, 1]));
  return ([name, value]) => {
    const count = (taken.get(name) ?? 0) + 1;
    taken.set(name, count);
    return [count === 1 ? name : `${name} (${count})`, value];
  };
}

/** The bound and the gap of a search, and each entry of each variable. */
function valuesOf(result: ScenarioResult): Cell[] {
  if (result.status === "error") return [];
  const searched = result.bound === undefined ? [] : SEARCH_FIELDS.map((key): Cell => [key, result[key] ?? null]);
  const variables = inParts(listEntries(result, "variables")).flatMap((entries) =>
    entries.values.map((value, k): Cell => [entryName(entries, k), value]),
  );
  return [...searched, ...variables];
}

function rowOf({ number, text }: Line, result: ScenarioResult, layout: Layout): Row {
  const diagnostics = result.diagnostics.map((item) =>
    item.file === layout.file ? { ...item, line: number, endLine: number } : item,
  );
  const distinct = namer();
  // The variables are named first, so that their columns do not depend on what a scenario gives.
  const values = valuesOf(result).map(distinct);
  return {
    line: number,
    given: scalarsOf(text, layout).map(distinct),
    status: result.status,
    ...(result.status === "error" ? { error: diagnostics.find(isError)?.message } : { objective: result.objective }),
    values,
    diagnostics,
  };
}

/** Turns lines into rows on the threads of this process. It reads no file but those of the plan. */
export function rowSolver({ source, data, files, options, layout }: Plan, threads: number): Work<Line, Row> {
  const readFile = (path: string): Uint8Array => {
    const content = files.get(path);
    if (!content) throw new Error("it could not be read when the batch began");
    return content;
  };
  const solver = new ScenarioSolver(source, data, { ...options, readFile }, threads, true);
  return async (lines, signal) => {
    const scenarios = lines.map(({ text }) => scenarioOf(() => dataOf(text, layout)));
    return (await solver.solve(scenarios, signal)).map((result, k) => rowOf(lines[k], result, layout));
  };
}
