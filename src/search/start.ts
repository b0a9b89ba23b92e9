import { fail } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { asDeclared, asPart } from "../ir/complex/parts.js";
import { columnOfEntry, countEntriesOf } from "../ir/layout.js";
import type { Model, Variable } from "../ir/model.js";
import { didYouMean } from "../ir/names/suggestion.js";
import type { Result, Start } from "../types.js";

function entriesOf(value: unknown, count: number, name: string): number[] {
  const entries: unknown[] = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : [value].flat(2);
  if (entries.length === count && entries.every(Number.isFinite)) return entries as number[];
  const wanted = count === 1 ? "one finite number" : `${count} finite numbers`;
  return fail("bad-option", NOWHERE, `the start needs ${wanted} for ${name}`);
}

/** A complex variable's value is `{ re, im }`, a list of such, or real. Each part is named as its real variable is. */
function partsOf(name: string, value: unknown): [string, unknown][] {
  const part = (item: unknown, key: "re" | "im"): unknown => {
    if (typeof item === "number") return key === "re" ? item : 0;
    if (Array.isArray(item) || ArrayBuffer.isView(item))
      return Array.from(item as unknown[], (entry) => part(entry, key));
    return (item as Record<string, unknown> | null | undefined)?.[key];
  };
  return [
    [asPart(name, "real").name, part(value, "re")],
    [asPart(name, "skew").name, part(value, "im")],
  ];
}

/** A Hermitian variable keeps its imaginary part above the diagonal alone, and the real part stands just before it. */
function aboveDiagonal(value: unknown, { layout }: Variable, name: string): number[] {
  const [order] = layout.lengths;
  return entriesOf(value, order * order, name).filter((_, k) => k % order > Math.floor(k / order));
}

/** The columns of a model from the option `start`, with NaN for those that it leaves out. */
export function startingPoint({ size, variables }: Model, start: Start): Float64Array {
  const values = typeof start.status === "string" ? ((start as Result).variables ?? {}) : start;
  const x = new Float64Array(size).fill(NaN);
  const places = new Map(variables.map(({ name }, place) => [name, place]));
  const complex = new Set(variables.map(({ part }) => part?.of));
  const given = Object.entries(values).flatMap(([name, value]) =>
    complex.has(name) ? partsOf(name, value) : [[name, value] as const],
  );
  for (const [name, value] of given) {
    const place =
      places.get(name) ??
      fail(
        "bad-option",
        NOWHERE,
        `the start has a value for ${name}, which is not a variable`,
        didYouMean(
          name,
          asDeclared(variables).map((variable) => variable.name),
        ),
      );
    const variable = variables[place];
    const entries =
      variable.part?.kind === "skew"
        ? aboveDiagonal(value, variables[place - 1], name)
        : entriesOf(value, countEntriesOf(variable.layout), name);
    entries.forEach((entry, k) => (x[columnOfEntry(variable, k)] = entry));
  }
  return x;
}
