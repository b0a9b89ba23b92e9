import { fail } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { columnOfEntry, countEntriesOf } from "../ir/layout.js";
import type { Model } from "../ir/model.js";
import { didYouMean } from "../ir/names/suggestion.js";
import type { Result, Start } from "../types.js";

/** The columns of a model from the option `start`, with NaN for those that it leaves out. */
export function startingPoint({ size, variables }: Model, start: Start): Float64Array {
  const values = typeof start.status === "string" ? ((start as Result).variables ?? {}) : start;
  const x = new Float64Array(size).fill(NaN);
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  const complex = new Set(variables.map(({ part }) => part?.of));
  for (const [name, value] of Object.entries(values)) {
    // A complex variable is never whole, so its value decides nothing.
    if (complex.has(name)) continue;
    const variable =
      byName.get(name) ??
      fail(
        "bad-option",
        NOWHERE,
        `the start has a value for ${name}, which is not a variable`,
        didYouMean(name, byName.keys()),
      );
    const entries: unknown[] = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : [value].flat(2);
    const count = countEntriesOf(variable.layout);
    if (entries.length !== count || !entries.every(Number.isFinite))
      fail(
        "bad-option",
        NOWHERE,
        `the start needs ${count === 1 ? "one finite number" : `${count} finite numbers`} for ${name}`,
      );
    entries.forEach((entry, k) => (x[columnOfEntry(variable, k)] = entry as number));
  }
  return x;
}
