import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { serialize } from "node:v8";
import { CLARABEL, clarabelArguments } from "./clarabel.js";
import { problemsOf, type Problem } from "./problems.js";
import { figure, printTable } from "./report.js";

const TIME_LIMIT = 120;
/** The peer runs at its default accuracy. */
const RIGHT = 1e-5;

/**
 * A whole program, around the statements that set `optimum` from `job`. On Linux, `maxRSS` starts from the size of the
 * parent, while VmHWM is the process's own.
 */
const programFor = (solving: string): string => `
  const { existsSync, readFileSync } = require("node:fs");
  const job = require("node:v8").deserialize(readFileSync(0));
  (async () => {
    ${solving}
    const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
    const kilobytes = Number(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
    console.log(JSON.stringify({ optimum, megabytes: kilobytes / 1024 }));
  })();`;

const IDLE = programFor("const optimum = null;");
const OURS = programFor(`
  const model = require("./dist/index.cjs").compile(job.source, { format: job.format });
  const result = await model.solve(job.data, job.options);
  const optimum = result.status === "optimal" ? result.objective : null;`);
const THEIRS = programFor(`
  const optimum = job.scale * (require("${CLARABEL}").solve(...job.args).obj_val ?? NaN) + job.offset;`);

interface Peak {
  readonly optimum: number | null;
  readonly megabytes: number;
}

function peakOf(program: string, job: unknown): Peak | undefined {
  const { stdout, stderr, status } = spawnSync(process.execPath, ["-e", program], { input: serialize(job) });
  if (status === 0) return JSON.parse(String(stdout)) as Peak;
  console.error(`a solve ended early: ${/^\w*Error.*/m.exec(String(stderr))?.[0] ?? "it was killed"}`);
  return undefined;
}

function ours({ source, format, runs: [data], accuracy, isNonconvex }: Problem): Peak | undefined {
  const options = { timeLimit: TIME_LIMIT, tolerance: accuracy, nonconvex: isNonconvex };
  return peakOf(OURS, { source, format, data, options });
}

/** Nothing, if the model has no SCS matrices that Clarabel can take. */
function clarabel({ source, format, runs: [data] }: Problem): Peak | undefined {
  const { compile, ModelError } = createRequire(import.meta.url)(
    "../dist/index.cjs",
  ) as typeof import("../src/index.js");
  try {
    const matrices = compile(source, { format }).toScs(data);
    const { scale, offset } = matrices.objective;
    return matrices.cone.s
      ? undefined
      : peakOf(THEIRS, { args: clarabelArguments(matrices, TIME_LIMIT), scale, offset });
  } catch (fault) {
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}

/** The peak resident memory of one solve of each problem of a suite, each in a new process. */
export function runMemory(suite: string, only: string = ""): void {
  const rows = problemsOf(suite)
    .filter(({ name }) => name.includes(only))
    .map((problem) => {
      const peaks = [ours(problem), clarabel(problem)];
      const expected = problem.optima?.[0] ?? peaks[0]?.optimum ?? NaN;
      const allowed = problem.tolerance ?? RIGHT * Math.abs(expected);
      const isRight = peaks.map((peak) => Math.abs((peak?.optimum ?? NaN) - expected) <= allowed);
      const [own, theirs] = peaks.map((peak) => peak?.megabytes ?? NaN);
      const cells = peaks.map((peak, k) => (peak ? `${isRight[k] ? "" : "unsolved, "}${figure(peak.megabytes)}` : "-"));
      return [problem.name, ...cells, figure(isRight.every(Boolean) ? theirs / own : NaN)];
    });
  console.log(`\npeak memory of ${basename(suite)}: qcqp from the model to the result, Clarabel from our matrices`);
  printTable([
    ["MB", "qcqp", "clarabel", "÷ qcqp"],
    ...rows,
    ["node, doing nothing", figure(peakOf(IDLE, null)?.megabytes ?? NaN), "", ""],
  ]);
}
