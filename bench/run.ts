import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Command } from "commander";
import { buildSync } from "esbuild";
import { runController } from "./controller.js";
import { runFirstCalls } from "./first-calls.js";
import type { Measurement } from "./measure.js";
import { runMemory } from "./memory.js";
import { problemsOf } from "./problems.js";
import { reportSuite } from "./report.js";
import { runStartup } from "./startup.js";

interface Flags {
  readonly corpus?: string[];
  readonly suites?: string[];
  readonly contenders?: string[];
  readonly frontier?: string;
  readonly python?: string;
  readonly only?: string;
  readonly verbose?: boolean;
}

const flags = new Command("npm run bench --")
  .description("Times qcqp beside its peers, each in a process of its own, counting only answers that are right.")
  .option("--corpus <folders...>", "folders of MPS, LP, CBF or SDPA files, in place of the generated problems")
  .option(
    "--suites <suites...>",
    "generated problems: first=N, dense=N, discs=N, frontier, controller, control=T, factor=N, storage=T, centred=N, covariance=N, neighbours=N, cut=N, dualcut=N, startup, and for peak memory memory=SUITE or memory=corpus=FOLDER",
  )
  .option("--contenders <names...>", "beside qcqp: clarabel, highs, csdp, scip, qcqp-scs, qcqp-ipm")
  .option("--frontier <file>", "a JSON file with mu and Sigma, for the re-solves")
  .option("--python <path>", "a Python that has CVXPY")
  .option("--only <text>", "only the problems with this in their name")
  .option("--verbose", "a line for each problem of a corpus")
  .parse()
  .opts<Flags>();

const GENERATED = [
  "first=1000",
  "dense=1000",
  "discs=1000",
  `frontier=${flags.frontier ?? ""}`,
  "controller",
  "control=1000",
  "control=10000",
  "factor=10000",
  "factor=100000",
  "memory=factor=100000",
  "startup",
];
const WITH_CVXPY = ["dense", "discs", "frontier"];
const LONGEST_PROCESS = 15 * 60_000;

/** A peer that crashes or hangs keeps the measurements that it has printed. */
function measurements(command: string, args: readonly string[], input?: string): Measurement[] {
  const { stdout, stderr, status } = spawnSync(command, args, {
    input,
    encoding: "utf8",
    timeout: LONGEST_PROCESS,
    maxBuffer: 2 ** 28,
  });
  for (const line of stderr?.match(/^.* failed on .*/gm) ?? []) console.error(line);
  if (status !== 0)
    console.error(
      `${args.slice(1).join(" ")} ended early: ${stderr?.trim().split("\n").at(-1) ?? "it could not be started"}`,
    );
  return (stdout ?? "")
    .split("\n")
    .filter((line) => line.startsWith('{"name"'))
    .map((line) => JSON.parse(line) as Measurement);
}

function runSuite(suite: string, program: string): void {
  const problems = problemsOf(suite).filter(({ name }) => name.includes(flags.only ?? ""));
  if (problems.length === 0) return console.error(`${suite} has no problems`);
  const names = [
    "qcqp",
    ...(flags.contenders ?? ["clarabel", "highs", "csdp", "scip"]),
    ...(problems.every(({ optima }) => optima) ? [] : ["reference"]),
  ];
  const results = new Map(
    names.map((name) => [name, measurements(process.execPath, [program, suite, name, flags.only ?? ""])]),
  );
  const [{ name, runs }] = problems;
  for (const solver of flags.python && WITH_CVXPY.includes(name) ? ["SCS", "CLARABEL"] : []) {
    results.set(
      `cvxpy-${solver.toLowerCase()}`,
      measurements(flags.python as string, ["bench/cvxpy_peer.py", name, solver], JSON.stringify(runs)),
    );
  }
  reportSuite(
    suite.startsWith("corpus=") ? basename(suite) : suite.replace(/=$/, ""),
    problems,
    results,
    flags.verbose ?? false,
  );
}

const folder = mkdtempSync(join(tmpdir(), "qcqp-bench-"));
try {
  const program = join(folder, "measure.mjs");
  const prelude =
    'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url), __dirname = ".", __filename = ".";';
  buildSync({
    entryPoints: ["bench/measure.ts"],
    bundle: true,
    platform: "node",
    format: "esm",
    banner: { js: prelude },
    outfile: program,
  });
  console.log(
    `Node.js ${process.versions.node} on ${cpus()[0]?.model}. Means are geometric, shifted by 10 ms; a ratio above 1 favours qcqp.`,
  );
  const suites = [
    ...(flags.suites ?? (flags.corpus ? [] : GENERATED)),
    ...(flags.corpus ?? []).map((path) => `corpus=${path}`),
  ];
  for (const suite of suites) {
    if (suite === "startup") runStartup(flags.python);
    else if (suite.startsWith("first=")) runFirstCalls(Number(suite.split("=")[1]), flags.python, flags.only);
    else if (suite === "controller") await runController(flags.python);
    else if (suite.startsWith("memory=")) runMemory(suite.slice("memory=".length), flags.only);
    else runSuite(suite, program);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
