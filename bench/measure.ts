import { CONTENDERS, needsSearch, timeStages, type Contender, type Stages } from "./contenders.js";
import { problemsOf, type Problem } from "./problems.js";

/** One line of this program's output: one contender on one problem. */
export interface Measurement {
  readonly name: string;
  /** The median over the repeats, for each run. */
  readonly milliseconds: number;
  /** The first solve, in a process that has solved each earlier problem of the suite once. */
  readonly firstMilliseconds: number;
  /** The median of processor time, which other work on the machine disturbs less. */
  readonly cpuMilliseconds?: number;
  /** NaN becomes null in JSON. */
  readonly optima: readonly (number | null)[];
  /** The peak of this process up to the end of the first solve. */
  readonly megabytes: number;
  readonly stages?: Stages;
}

/** Repeats end after this many, or once they have taken this long for the whole suite. */
const MOST_REPEATS = 61;
const ENOUGH_MILLISECONDS = 8000;
const STAGE_ROUNDS = 5;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

interface Timing {
  readonly milliseconds: number;
  readonly cpuMilliseconds: number;
  readonly optima: number[];
}

/** For each run of the problem. Nothing, if the contender does not take it. */
async function timeOnce(problem: Problem, contender: Contender): Promise<Timing | undefined> {
  const work = await contender(problem);
  if (!work) return undefined;
  const [start, cpuStart] = [performance.now(), process.cpuUsage()];
  const optima = await work();
  const milliseconds = (performance.now() - start) / problem.runs.length;
  const { user, system } = process.cpuUsage(cpuStart);
  return { milliseconds, cpuMilliseconds: (user + system) / 1000 / problem.runs.length, optima };
}

async function repeat(problem: Problem, contender: Contender, budget: number): Promise<Timing> {
  const timings: Timing[] = [];
  const started = performance.now();
  while (timings.length < MOST_REPEATS && (timings.length < 2 || performance.now() - started < budget))
    timings.push((await timeOnce(problem, contender)) as Timing);
  return {
    milliseconds: median(timings.map(({ milliseconds }) => milliseconds)),
    cpuMilliseconds: median(timings.map(({ cpuMilliseconds }) => cpuMilliseconds)),
    optima: timings[timings.length - 1].optima,
  };
}

/** The stages are timed on the source, which the solves have not warmed. */
function warmStages(problem: Problem): Stages {
  const started = performance.now();
  let stages = timeStages(problem);
  for (let round = 1; round < STAGE_ROUNDS && performance.now() - started < 1000; round++) stages = timeStages(problem);
  return stages;
}

// Each problem is solved once, as a user would, before any is repeated. A later line replaces an earlier one.
const [suite, name, only = ""] = process.argv.slice(2);
const contender = CONTENDERS.get(name) as Contender;
const problems = problemsOf(suite).filter((item) => item.name.includes(only));
const print = (measurement: Measurement): void => console.log(JSON.stringify(measurement));
const reporting = (problem: Problem) => (fault: unknown) =>
  void console.error(`${name} failed on ${problem.name}: ${String(fault)}`);
const solved = new Map<Problem, Measurement>();
for (const problem of problems) {
  const first = await timeOnce(problem, contender).catch(reporting(problem));
  if (!first) continue;
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const measurement = { name: problem.name, ...first, firstMilliseconds: first.milliseconds, megabytes };
  print(measurement);
  if (name !== "reference" && !first.optima.some(Number.isNaN)) solved.set(problem, measurement);
}
for (const [problem, measurement] of solved) {
  const warm = await repeat(problem, contender, ENOUGH_MILLISECONDS / problems.length).catch(reporting(problem));
  const stages = name === "qcqp" && !needsSearch(problem) ? warmStages(problem) : undefined;
  print({ ...measurement, ...warm, stages });
}
