import type { Measurement } from "./measure.js";
import type { Problem } from "./problems.js";

type Time = "firstMilliseconds" | "milliseconds" | "cpuMilliseconds";

const SHIFT = 10;
/** Peers run at their default accuracy, so an answer counts as right within this share of the optimum. */
const RIGHT = 1e-5;

function isRight({ optima }: Measurement, problem: Problem, reference: Measurement | undefined): boolean {
  return optima.every((optimum, k) => {
    const expected = problem.optima?.[k] ?? reference?.optima[k] ?? NaN;
    return optimum !== null && Math.abs(optimum - expected) <= (problem.tolerance ?? RIGHT * Math.abs(expected));
  });
}

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const shiftedMean = (times: readonly number[]): number =>
  Math.exp(sum(times.map((time) => Math.log(time + SHIFT))) / times.length) - SHIFT;

export function figure(value: number): string {
  return Number.isFinite(value) ? Number(value.toPrecision(3)).toLocaleString("en-US") : "-";
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  for (const row of rows)
    console.log(`  ${row.map((cell, k) => (k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]))).join("  ")}`);
}

/** Each contender beside qcqp, over the problems that both got right. */
export function reportSuite(
  title: string,
  problems: readonly Problem[],
  printed: ReadonlyMap<string, readonly Measurement[]>,
  isVerbose: boolean,
): void {
  const latest = (list: readonly Measurement[]): Measurement[] => [
    ...new Map(list.map((item) => [item.name, item])).values(),
  ];
  const results = new Map([...printed].map(([name, list]) => [name, latest(list)]));
  const find = (contender: string, { name }: Problem): Measurement | undefined =>
    results.get(contender)?.find((item) => item.name === name);
  const timeOf = (contender: string, problem: Problem): number => {
    const measurement = find(contender, problem);
    return measurement && isRight(measurement, problem, find("reference", problem)) ? measurement.milliseconds : NaN;
  };
  const contenders = [...results].filter(([name, list]) => name !== "reference" && list.length > 0);
  console.log(`\n${title}`);
  printTable([
    ["", "right", "first ms", "÷ qcqp", "first total", "÷ qcqp", "warm ms", "÷ qcqp", "CPU ms", "peak MB"],
    ...contenders.map(([name, list]) => {
      const shared = problems.filter((problem) => timeOf(name, problem) + timeOf("qcqp", problem) >= 0);
      const right = problems.filter((problem) => timeOf(name, problem) >= 0).length;
      const compared = (field: Time, summary: (times: number[]) => number): number[] => {
        const [theirs, ours] = [name, "qcqp"].map((who) =>
          summary(shared.map((problem) => find(who, problem)?.[field] ?? NaN)),
        );
        return [theirs || NaN, theirs / ours];
      };
      const figures = [
        ...compared("firstMilliseconds", shiftedMean),
        ...compared("firstMilliseconds", sum),
        ...compared("milliseconds", shiftedMean),
        compared("cpuMilliseconds", shiftedMean)[0],
        Math.max(...list.map((item) => item.megabytes)),
      ];
      return [name, `${right}/${list.length}`, ...figures.map(figure)];
    }),
  ]);
  const own = results.get("qcqp") ?? [];
  const [build, lower, reduce, entries, work] = (
    ["build", "lower", "reduce", "factorEntries", "factorWork"] as const
  ).map((stage) => sum(own.map(({ stages }) => stages?.[stage] ?? 0)));
  if (problems[0].runs.length === 1) {
    console.log(
      `  qcqp before the engine, in ms: IR ${figure(build)}, cones ${figure(lower)}, presolve and scaling ${figure(reduce)}`,
    );
    console.log(`  one factorization: ${figure(entries)} entries, ${figure(work)} operations`);
  }
  if (!isVerbose || problems.length === 1) return;
  const both = (name: string, problem: Problem): string =>
    timeOf(name, problem) >= 0
      ? `${figure(find(name, problem)?.firstMilliseconds ?? NaN)} / ${figure(timeOf(name, problem))}`
      : "-";
  printTable([
    ["first / warm ms", ...contenders.map(([name]) => name)],
    ...problems.map((problem) => [problem.name, ...contenders.map(([name]) => both(name, problem))]),
  ]);
}
