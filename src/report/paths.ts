import type { SweepPoint } from "../types.js";
import { entryName, inParts, listEntries } from "./entries.js";

/** The value of one entry of a variable at each point of a sweep that has one. */
export interface Path {
  readonly name: string;
  readonly values: (number | undefined)[];
}

/** Entries are matched by their indices, since labels may repeat, and a swept dimension changes how many there are. */
export function pathsOf(points: readonly SweepPoint[]): Path[] {
  const variables = new Map<string, Map<string, Path>>();
  points.forEach(({ result }, step) => {
    for (const entries of inParts(listEntries(result, "variables"))) {
      const paths = variables.get(entries.name) ?? new Map<string, Path>();
      variables.set(entries.name, paths);
      const columns = entries.shape[1] ?? 1;
      entries.values.forEach((value, k) => {
        const key = `${Math.floor(k / columns)} ${k % columns}`;
        const path = paths.get(key) ?? { name: entryName(entries, k), values: points.map(() => undefined) };
        paths.set(key, path);
        path.values[step] = value ?? undefined;
      });
    }
  });
  return [...variables.values()].flatMap((paths) => [...paths.values()]);
}
