import { CONTENDERS, needsSearch, timeStages, type Contender, type Stages } from "./contenders.js";
import { problemsOf, type Problem } from "./problems.js";

/** One line of this program's output: one contender on one problem. */
export interface Measurement {
  readonly name: string;
  /** The median over the repeats, for each run. */
  readonly milliseconds: number;
  /** The first repeat, when little has been compiled by the JavaScript engine. */
  readonly firstMilliseconds: number;
  /** The median of processor time, which other work on the machine disturbs less. */
  readonly cpuMilliseconds?: number;
  /** NaN becomes null in JSON. */
  readonly optima: readonly (number | null)[];
  /** The peak of this process so far. */
  readonly megabytes: number;
  readonly stages?: Stages;
}

/** Repeats end after this many, or once they have taken this long for the whole suite. */
const MOST_REPEATS = 61;
const ENOUGH_MILLISECONDS = 8000;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

async function measure(
  problem: Problem,
  contender: Contender,
  repeats: number,
  budget: number,
): Promise<Measurement | undefined> {
  const times: number[] = [];
  const cpuTimes: number[] = [];
  let optima: number[] = [];
  let megabytes = 0;
  for (
    const started = performance.now();
    times.length < repeats && (times.length < 3 || performance.now() - started < budget);
  ) {
    const work = await contender(problem);
    if (!work) return undefined;
    const [start, cpuStart] = [performance.now(), process.cpuUsage()];
    optima = await work();
    times.push((performance.now() - start) / problem.runs.length);
    const { user, system } = process.cpuUsage(cpuStart);
    cpuTimes.push((user + system) / 1000 / problem.runs.length);
    megabytes ||= process.resourceUsage().maxRSS / 1024;
    if (optima.some(Number.isNaN)) break;
  }
  return {
    name: problem.name,
    firstMilliseconds: times[0],
    milliseconds: median(times),
    cpuMilliseconds: median(cpuTimes),
    optima,
    megabytes,
  };
}

const [suite, name, only = ""] = process.argv.slice(2);
const contender = CONTENDERS.get(name) as Contender;
const problems = problemsOf(suite).filter((item) => item.name.includes(only));
for (const problem of problems) {
  const measurement = await measure(
    problem,
    contender,
    name === "reference" ? 1 : MOST_REPEATS,
    ENOUGH_MILLISECONDS / problems.length,
  ).catch((fault: unknown) => console.error(`${name} failed on ${problem.name}: ${String(fault)}`));
  const stages =
    measurement && name === "qcqp" && !needsSearch(problem)
      ? [timeStages(problem), timeStages(problem)].sort((a, b) => a.lower - b.lower)[0]
      : undefined;
  if (measurement) console.log(JSON.stringify({ ...measurement, stages }));
}
