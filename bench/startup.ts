import { spawnSync } from "node:child_process";
import { figure, printTable } from "./report.js";

const MODEL = "maximize 3x + 4y st x^2 + y^2 <= 25";
const ROUNDS = 9;

/** Each program prints the optimum, and then the milliseconds of its import, its first solve and its second. */
const LIBRARY = `const marks = [performance.now()];
const { solve } = await import("./dist/index.js");
marks.push(performance.now());
let result;
for (const source of ["${MODEL.replace("4y", "5y")}", "${MODEL}"]) {
  result = await solve(source);
  marks.push(performance.now());
}
console.log(result.objective, ...marks.slice(1).map((mark, k) => mark - marks[k]));`;
const CVXPY_SOLVE = `import cvxpy as cp
def solve(c):
    x, y = cp.Variable(), cp.Variable()
    return cp.Problem(cp.Maximize(3 * x + c * y), [x**2 + y**2 <= 25]).solve()`;
const CVXPY = `from time import perf_counter as now
marks = [now()]
${CVXPY_SOLVE}
marks.append(now())
for c in (5, 4):
    value = solve(c)
    marks.append(now())
print(value, *(1000 * (b - a) for a, b in zip(marks, marks[1:])))`;

type Program = readonly [name: string, command: string, ...args: string[]];

/** The milliseconds of the whole process and those that it prints, or nothing if its answer is wrong. */
function run([, command, ...args]: Program): number[] {
  const start = performance.now();
  const { stdout, status } = spawnSync(command, args, { encoding: "utf8" });
  const whole = performance.now() - start;
  if (status !== 0) return [];
  const [answer, ...parts] = stdout.startsWith("{") ? [JSON.parse(stdout).objective] : stdout.split(" ").map(Number);
  return Math.abs(answer - 25) < 1e-3 ? [whole, ...parts] : [];
}

/** For each program, the median of what `pick` takes from its times. They take turns, so that all meet the same load. */
function timeInTurns(programs: readonly Program[]): ((pick: (times: number[]) => number) => number)[] {
  const rounds = Array.from({ length: ROUNDS }, () => programs.map(run));
  return programs.map((_, k) => (pick) => {
    const values = rounds.map((round) => pick(round[k]));
    return values.every(Number.isFinite) ? values.sort((a, b) => a - b)[ROUNDS >> 1] : NaN;
  });
}

function runWholeProcess(python: string | undefined): void {
  const programs: Program[] = [
    ["qcqp", process.execPath, "dist/cli.js", "solve", "--json", "-e", MODEL],
    ["node, doing nothing", process.execPath, "-p", "25"],
  ];
  if (python) programs.push(["cvxpy", python, "-c", `${CVXPY_SOLVE}\nprint(solve(4))`]);
  const times = timeInTurns(programs).map((median) => median(([whole]) => whole));
  console.log("\nstartup: a whole process for a model of two variables");
  printTable([
    ["", "ms", "÷ qcqp"],
    ...times.map((time, k) => [programs[k][0], figure(time), figure(time / times[0])]),
  ]);
}

function runFirstCalls(python: string | undefined): void {
  const programs: Program[] = [["qcqp", process.execPath, "--input-type=module", "-e", LIBRARY]];
  if (python) programs.push(["cvxpy", python, "-c", CVXPY]);
  const medians = timeInTurns(programs);
  const steps: [string, (times: number[]) => number][] = [
    ["import", (times) => times[1]],
    ["first solve", (times) => times[2]],
    ["import and first solve", (times) => times[1] + times[2]],
    ["second solve, of another model", (times) => times[3]],
  ];
  console.log("\nstartup: the library in a new process, in ms");
  printTable([
    ["", ...programs.map(([name]) => name), ...(python ? ["cvxpy ÷ qcqp"] : [])],
    ...steps.map(([name, pick]) => {
      const times = medians.map((median) => median(pick));
      return [name, ...[...times, ...times.slice(1).map((time) => time / times[0])].map((time) => figure(time))];
    }),
  ]);
}

export function runStartup(python: string | undefined): void {
  runWholeProcess(python);
  runFirstCalls(python);
}
