/** The whole numbers from the first to the last. */
export type Run = readonly [first: number, last: number];

/** A set of whole numbers, as rising runs that do not overlap. */
export type Runs = readonly Run[];

export function unite(runs: readonly Run[]): Runs {
  const united: [number, number][] = [];
  for (const [first, last] of runs.toSorted((a, b) => a[0] - b[0])) {
    const before = united.at(-1);
    if (before && first <= before[1] + 1) before[1] = Math.max(before[1], last);
    else united.push([first, last]);
  }
  return united;
}

export function runsOf(values: readonly number[]): Runs {
  return unite(values.map((value) => [value, value]));
}

export function intersect(a: Runs, b: Runs): Runs {
  const common: Run[] = [];
  for (let p = 0, q = 0; p < a.length && q < b.length;) {
    const [first, last] = [Math.max(a[p][0], b[q][0]), Math.min(a[p][1], b[q][1])];
    if (first <= last) common.push([first, last]);
    if (a[p][1] < b[q][1]) p += 1;
    else q += 1;
  }
  return common;
}

export function countIn(runs: Runs): number {
  return runs.reduce((count, [first, last]) => count + last - first + 1, 0);
}
