import { spawnSync } from "node:child_process";
import { covariance, denseForm, normals, type Problem } from "./problems.js";
import { figure, printTable } from "./report.js";

/** Our figures are medians over this many processes. A peer, which takes far longer, gets one. */
const PROCESSES = 5;
/** The peers run at their default accuracy. */
const RIGHT = 1e-3;

/** A user's program: plain Node.js and the built package, with the data in arrays before the clock starts. */
const PROGRAM = `
  import { readFileSync } from "node:fs";
  import { solve } from ${JSON.stringify(new URL("../dist/index.js", import.meta.url).href)};
  const [data] = JSON.parse(readFileSync(0, "utf8"));
  const calls = [];
  while (calls.length < 2) {
    const start = performance.now();
    const { status, objective } = await solve(process.argv[1], data);
    calls.push({ milliseconds: performance.now() - start, optimum: status === "optimal" ? objective : null });
  }
  console.log(JSON.stringify(calls));`;

interface Call {
  readonly milliseconds: number;
  readonly optimum: number | null;
}

/** Each name is also that of the model in cvxpy_peer.py. */
function denseModels(n: number): Problem[] {
  const draw = normals(10);
  const model = (name: string, source: string, data: Record<string, unknown>): Problem => ({
    name,
    source,
    format: "qcqp",
    runs: [data],
  });
  const market = { mu: draw(n).map((value) => 0.002 * value), S: covariance(draw, n, 50, 0.5, 0.01) };
  const few = Math.ceil(0.4 * n);
  const [Q1, Q2, Q3] = [1, 2, 3].map(() => covariance(draw, few, 100, 0.1, 1));
  return [
    denseForm(n),
    model("ellipsoid", "maximize c'x st x'Qx + q'x <= b3", {
      c: draw(n),
      Q: covariance(draw, n, 200, 0.1, 1),
      q: draw(n),
      b3: 10,
    }),
    model("ellipsoids", "maximize c'x st x'Q1 x + q'x <= 10, x'Q2 x <= 10, x'Q3 x <= 10", {
      c: draw(few),
      q: draw(few),
      ...{ Q1, Q2, Q3 },
    }),
    model("portfolio", "maximize mu'w - 2 w'S w st sum(w) == 1, w >= 0", market),
    model("risk_cap", "maximize mu'w st sum(w) == 1, w >= 0, w'S w <= 0.0002", market),
    model("lasso", "minimize ||A x - b||^2 + 20 ||x||_1", {
      A: Array.from({ length: 2 * n }, () => draw(Math.ceil(n / 5))),
      b: draw(2 * n),
    }),
  ];
}

function twoCalls(command: string, args: readonly string[], input: string): Call[] {
  const { stdout, stderr, status } = spawnSync(command, args, { input, encoding: "utf8" });
  if (status === 0) return JSON.parse(stdout) as Call[];
  console.error(`${command} ended early: ${stderr?.trim().split("\n").at(-1) ?? "it could not be started"}`);
  return [];
}

/** The median times of the first call, the second and the better of the two. A wrong answer has no time. */
function summarize(processes: readonly Call[][], expected: number): number[] {
  const timeOf = (call?: Call): number =>
    Math.abs((call?.optimum ?? NaN) / expected - 1) <= RIGHT ? (call as Call).milliseconds : Infinity;
  const times = processes.map(([a, b]) => [timeOf(a), timeOf(b), Math.min(timeOf(a), timeOf(b))]);
  return [0, 1, 2].map((k) => times.map((row) => row[k]).sort((a, b) => a - b)[times.length >> 1]);
}

/** Times the first two calls in a new process, on dense models of about n variables. */
export function runFirstCalls(n: number, python?: string, only: string = ""): void {
  const rows = denseModels(n)
    .filter(({ name }) => name.includes(only))
    .flatMap(({ name, source, runs, optima }) => {
      const input = JSON.stringify(runs);
      const own = Array.from({ length: PROCESSES }, () =>
        twoCalls(process.execPath, ["--input-type=module", "-e", PROGRAM, source as string], input),
      );
      const peers = (python ? ["SCS", "CLARABEL"] : []).map((solver): [string, Call[][]] => [
        `cvxpy-${solver.toLowerCase()}`,
        [twoCalls(python as string, ["bench/cvxpy_peer.py", name, solver, "first"], input)],
      ]);
      const expected = optima?.[0] ?? own[0][0]?.optimum ?? NaN;
      const ours = summarize(own, expected);
      return [["qcqp", own] as const, ...peers].map(([who, processes]) => {
        const times = summarize(processes, expected);
        return [`${name}, ${who}`, ...times.flatMap((time, k) => [figure(time), figure(time / ours[k])])];
      });
    });
  console.log(`\nfirst=${n}: the first two calls in a new process, from arrays`);
  printTable([["", "first ms", "÷ qcqp", "second ms", "÷ qcqp", "better ms", "÷ qcqp"], ...rows]);
}
