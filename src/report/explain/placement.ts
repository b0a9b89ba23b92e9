import { unrotated } from "../../canon/reduction/4-rotation.js";
import type { Cone } from "../../cones/cone.js";
import { groupBy } from "../group.js";
import { formatCount } from "../text.js";
import type { Trace } from "./trace.js";
import { listed } from "./words.js";

/** The SCS rows from `start` up to `end`: one cone, or linear rows of one owner that follow each other. */
export interface Run {
  /** `zero`, `nonnegative`, or the family of `cone`. */
  readonly kind: string;
  readonly cone?: Cone;
  readonly start: number;
  readonly end: number;
  readonly owner: number;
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
  const take = (kind: string, length: number, cone?: Cone): void =>
    void runs.push({ kind, cone, owner: owners[row], start: row, end: (row += length) });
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
  for (const cone of steps.program.cones.curved.map(unrotated)) take(cone.family.name, cone.size, cone);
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

function describeCones(runs: readonly Run[]): string {
  const [{ kind, cone }] = runs;
  if (!cone) return `the ${kind} cone`;
  const cones = runs.length === 1 ? `one ${kind} cone` : `${formatCount(runs.length)} ${kind} cones`;
  if (cone.family.hasOneSize) return cones;
  const sizes = [...new Set(runs.map((run) => run.cone?.order ?? run.end - run.start))].sort((a, b) => a - b);
  return `${cones} of ${cone.order ? "order" : "size"} ${sizes.length > 1 ? `${formatCount(sizes[0])} to ` : ""}${formatCount(sizes[sizes.length - 1])}`;
}

/** One line for each kind of cone among some runs. */
export function describeRuns(runs: readonly Run[]): string[] {
  return [...groupBy(runs, ({ kind }) => kind)].map(([, group]) => `${describeRows(group)}: ${describeCones(group)}`);
}
