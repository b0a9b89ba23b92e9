import { groupBy } from "../group.js";
import { formatCount } from "../text.js";
import type { Trace } from "./trace.js";
import { listed } from "./words.js";

export type ScsConeKind = "zero" | "nonnegative" | "second-order" | "exponential" | "power";

/** The SCS rows from `start` up to `end`: one cone, or linear rows of one owner that follow each other. */
export interface Run {
  readonly kind: ScsConeKind;
  readonly start: number;
  readonly end: number;
  readonly owner: number;
}

export function isLinearKind(kind: ScsConeKind): boolean {
  return kind === "zero" || kind === "nonnegative";
}

/** Every row of the SCS matrices, in order, with the constraint that it came from. */
export function runsOf({ lowered, steps, scs: { b, cones } }: Trace): Run[] {
  const owners = new Int32Array(b.length);
  lowered.owners.forEach((owner, row) => {
    const place = steps.rowOf(row);
    if (place >= 0) owners[place] = owner;
  });
  const runs: Run[] = [];
  let row = 0;
  const take = (kind: ScsConeKind, length: number): void =>
    void runs.push({ kind, owner: owners[row], start: row, end: (row += length) });
  for (const [kind, end] of [
    ["zero", cones.zero],
    ["nonnegative", cones.zero + cones.nonnegative],
  ] as const) {
    while (row < end) {
      let length = 1;
      while (row + length < end && owners[row + length] === owners[row]) length += 1;
      take(kind, length);
    }
  }
  for (const length of cones.secondOrder) take("second-order", length);
  for (let k = 0; k < cones.exponential; k++) take("exponential", 3);
  for (let k = 0; k < cones.power.length; k++) take("power", 3);
  return runs;
}

export function countRows(runs: readonly Run[]): number {
  return runs.reduce((count, { start, end }) => count + end - start, 0);
}

/** Such as "rows 3–5 and 9", counted from 1. */
function describeRows(runs: readonly Run[]): string {
  const ranges: [number, number][] = [];
  for (const { start, end } of runs) {
    if (ranges.at(-1)?.[1] === start) ranges[ranges.length - 1][1] = end;
    else ranges.push([start, end]);
  }
  const texts = ranges.map(([start, end]) =>
    end === start + 1 ? formatCount(end) : `${formatCount(start + 1)}–${formatCount(end)}`,
  );
  return `${countRows(runs) === 1 ? "row" : "rows"} ${listed(texts, 4)}`;
}

function describeCones(kind: ScsConeKind, runs: readonly Run[]): string {
  if (isLinearKind(kind)) return `the ${kind} cone`;
  const cones = runs.length === 1 ? `one ${kind} cone` : `${formatCount(runs.length)} ${kind} cones`;
  if (kind !== "second-order") return cones;
  const sizes = [...new Set(runs.map(({ start, end }) => end - start))].sort((a, b) => a - b);
  return `${cones} of size ${sizes.length > 1 ? `${formatCount(sizes[0])} to ` : ""}${formatCount(sizes[sizes.length - 1])}`;
}

/** One line for each kind of cone among some runs. */
export function describeRuns(runs: readonly Run[]): string[] {
  return [...groupBy(runs, ({ kind }) => kind)].map(
    ([kind, group]) => `${describeRows(group)}: ${describeCones(kind, group)}`,
  );
}
