import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { Redis } from "ioredis";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const REPORT_MEMORY = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
/** With `--jobs 1` alone, V8 still compiles and collects garbage on the other cores. */
const ON_ONE_CORE = ["taskset", "--cpu-list", "0"];
const [ASSETS, WINDOW] = [50, 120];
const BACKTEST = `param R[days, assets] from "returns.csv"
param t
var 0 <= w[assets] <= 0.1
let past = R[t..t + ${WINDOW - 1}, :]
maximize mean(past, 1)'w st sum(w) == 1, w'cov(past) w <= 0.003^2`;
const SMALL = "param t\nmaximize 3x + 4y st x^2 + y^2 <= t";

const flags = new Command("npm run bench:batch --")
  .description("Times qcqp batch on one core and on all, and compares its memory at two lengths.")
  .option("--days <count>", "the length of the backtest; 0 skips it", Number, 3000)
  .option("--scenarios <count>", "the longer of the two batches for memory; 0 skips them", Number, 100_000)
  .option("--queue", "send those two through a redis-server from the PATH, which is started on loopback")
  .parse()
  .opts<{ days: number; scenarios: number; queue?: boolean }>();

const folder = mkdtempSync(join(tmpdir(), "qcqp-batch-"));

/** Starts the command, and gives its peak memory in MB once it has ended. */
function qcqp(args: readonly string[], prefix: readonly string[] = []): [ChildProcess, Promise<number>] {
  const [command, ...rest] = [...prefix, process.execPath, "--import", REPORT_MEMORY, CLI, ...args];
  const child = spawn(command, rest, { cwd: folder });
  let [output, notes] = ["", ""];
  child.stdout.on("data", (text) => (output += text));
  child.stderr.on("data", (text) => (notes += text));
  const peak = once(child, "close").then(([status]) => {
    if (status !== 0 || /infeasible|unbounded/.test(notes)) throw new Error(notes);
    return Number(output) / 1024;
  });
  return [child, peak];
}

function batch(model: string, count: number, more: readonly string[], prefix?: readonly string[]): Promise<number> {
  writeFileSync(join(folder, "t.csv"), ["t", ...Array.from({ length: count }, (_, k) => k + 1)].join("\n"));
  return qcqp(["batch", "-e", model, "--scenarios", "t.csv", "--out", "out.csv", ...more], prefix)[1];
}

/** Uniform returns from Lehmer's generator, so that every run has the same. */
function returns(days: number): string {
  let state = 1;
  const next = (): string => (0.04 * ((state = (state * 48271) % 2147483647) / 2147483647 - 0.49)).toFixed(6);
  return Array.from({ length: days }, () => Array.from({ length: ASSETS }, next).join(",")).join("\n");
}

async function compareCores(days: number): Promise<void> {
  writeFileSync(join(folder, "returns.csv"), returns(days + WINDOW));
  const secondsOf = async (more: readonly string[], prefix?: readonly string[]): Promise<number> => {
    const started = performance.now();
    await batch(BACKTEST, days, more, prefix);
    return (performance.now() - started) / 1000;
  };
  const all = await secondsOf([]);
  console.log(`${days} days of ${ASSETS} assets on ${availableParallelism()} cores: ${all.toFixed(1)} s`);
  const compare = (name: string, seconds: number): void =>
    console.log(`${name}: ${seconds.toFixed(1)} s, ${(seconds / all).toFixed(2)} times as long`);
  if (spawnSync(ON_ONE_CORE[0], [...ON_ONE_CORE.slice(1), "true"]).status === 0)
    compare("on one core", await secondsOf(["--jobs", "1"], ON_ONE_CORE));
  compare("with --jobs 1 and every core", await secondsOf(["--jobs", "1"]));
}

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

/** The peak memory of each process, in MB. */
async function peaksOnQueue(count: number): Promise<Record<string, number>> {
  const port = await freePort();
  const server = spawn("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""], { stdio: "ignore" });
  const redis = new Redis(port, "127.0.0.1").on("error", () => undefined);
  let worker: ChildProcess | undefined;
  try {
    await redis.ping();
    const queue = ["--queue", `redis://127.0.0.1:${port}`];
    const [child, work] = qcqp(["work", ...queue]);
    worker = child;
    const peaks = { batch: await batch(SMALL, count, queue) };
    worker.kill();
    const stored = Number(/used_memory_peak:(\d+)/.exec(await redis.info("memory"))![1]);
    return { ...peaks, work: await work, Redis: stored / 2 ** 20 };
  } finally {
    worker?.kill();
    redis.disconnect();
    server.kill();
  }
}

async function compareLengths(longest: number): Promise<void> {
  for (const count of [Math.ceil(longest / 5), longest]) {
    const peaks = flags.queue ? await peaksOnQueue(count) : { batch: await batch(SMALL, count, []) };
    const listed = Object.entries(peaks).map(([name, megabytes]) => `${name} ${megabytes.toFixed(0)} MB`);
    console.log(`peak memory for ${count} scenarios: ${listed.join(", ")}`);
  }
}

try {
  if (flags.days > 0) await compareCores(flags.days);
  if (flags.scenarios > 0) await compareLengths(flags.scenarios);
} finally {
  rmSync(folder, { recursive: true });
}
