import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { sweepCsv } from "../../report/csv.js";
import { groupBy } from "../../report/group.js";
import { counted } from "../../report/text.js";
import type { SweepPoint, SweepRange } from "../../types.js";
import { sweep } from "../../worker/index.js";
import { EXIT, failUsage } from "../faults.js";
import { extensionOf } from "../../formats/data/path.js";
import { Files, writeWhole } from "../files.js";
import { readInput, type Input, type InputFlags } from "../input.js";
import { describeSweep, watch } from "../progress.js";
import { solverOptions, type SolverFlags } from "../solving.js";
import type { Terminal } from "../terminal.js";
import { deliver, fileOf, withDataWarnings } from "./shared.js";

interface SweepFlags extends SolverFlags {
  readonly out?: string;
  readonly plot?: string;
}

export function rangeOf(vary: string, steps: number): Required<SweepRange> {
  const [, name, ...ends] = /^\s*([^=\s]+)\s*=\s*(\S+?)\s*\.\.(?!\.)\s*(\S+)\s*$/.exec(vary) ?? [];
  const [from, to] = ends.map(Number);
  if (!Number.isFinite(from) || !Number.isFinite(to) || vary.includes("...")) {
    failUsage(
      `a sweep takes NAME=FROM..TO with two numbers, but it is given "${vary}"`,
      "for example, risk=0.01..0.09",
    );
  }
  return { name: name.normalize("NFC"), from, to, steps };
}

/** Each kind of warning at each place once, however many points have it. */
function distinctWarnings(points: readonly SweepPoint[]): Diagnostic[] {
  const all = points.flatMap(({ result }) => result.diagnostics);
  return [...new Map(all.map((item) => [`${item.code} ${item.file} ${item.line} ${item.column}`, item])).values()];
}

function summarize(points: readonly SweepPoint[], steps: number): string {
  const groups = groupBy(points, ({ result }) => result.status);
  const total = `${points.length < steps ? `stopped after ${points.length} of ` : ""}${counted(steps, "point")}`;
  return points.length === 0
    ? total
    : `${total}: ${[...groups].map(([status, { length }]) => `${length} ${status}`).join(", ")}`;
}

export async function runSweep(
  input: Input,
  range: Required<SweepRange>,
  flags: SweepFlags,
  terminal: Terminal,
): Promise<number> {
  const { out: file, plot } = flags;
  const points: SweepPoint[] = [];
  const options = {
    ...input.options,
    ...(await solverOptions(flags)),
    onPoint: (point: SweepPoint): void => void points.push(point),
  };
  const status = { delay: 0, text: (seconds: number): string => describeSweep(points.length, range.steps, seconds) };
  try {
    const [, warnings] = await withDataWarnings(
      { ...input, data: new Map(input.data).set(range.name, range.from) },
      () => watch(terminal, status, (signal) => sweep(input.source, input.data, range, { ...options, signal })),
    );
    terminal.report([...warnings, ...distinctWarnings(points)]);
  } finally {
    // The rows so far outlive Ctrl-C, and also a value at which the model has a fault.
    if (points.length > 0) deliver(sweepCsv(range.name, points), file, terminal);
    if (points.length > 0 && plot !== undefined)
      writeWhole(plot, (await import("../../report/plot.js")).sweepSvg(range.name, points));
  }
  if (file !== undefined || points.length < range.steps) terminal.note(summarize(points, range.steps));
  const isSettled = points.length === range.steps && points.every(({ result }) => EXIT[result.status] !== EXIT.stopped);
  return isSettled ? 0 : EXIT.stopped;
}

export async function sweepCommand(
  flags: InputFlags & SweepFlags & { vary: string; steps: number },
  terminal: Terminal,
): Promise<number> {
  const [range, out, { plot }] = [rangeOf(flags.vary, flags.steps), fileOf(flags.out), flags];
  if (plot !== undefined && extensionOf(plot) !== "svg")
    failUsage(`--plot takes a file that ends in .svg, but it is given "${plot}"`);
  return runSweep(await readInput(flags, new Files([out, plot]), terminal), range, { ...flags, out }, terminal);
}
