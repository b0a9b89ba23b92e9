import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Command } from "commander";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const REPORT_MEMORY = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
const [ASSETS, WINDOW] = [50, 120];
const BACKTEST = `param R[days, assets] from "returns.csv"
param t
var 0 <= w[assets] <= 0.1
let past = R[t..t + ${WINDOW - 1}, :]
maximize mean(past, 1)'w st sum(w) == 1, w'cov(past) w <= 0.003^2`;
const SMALL = "param t\nmaximize 3x + 4y st x^2 + y^2 <= t";

const flags = new Command("npm run bench:batch --")
  .description("Times qcqp batch with one job and with one for each core, and compares its memory at two lengths.")
  .option("--days <count>", "the length of the backtest; 0 skips it", Number, 3000)
  .option("--scenarios <count>", "the longer of the two batches for memory; 0 skips them", Number, 100_000)
  .parse()
  .opts<{ days: number; scenarios: number }>();

const folder = mkdtempSync(join(tmpdir(), "qcqp-batch-"));

function run(model: string, count: number, jobs: number): { seconds: number; megabytes: number } {
  writeFileSync(join(folder, "t.csv"), ["t", ...Array.from({ length: count }, (_, k) => k + 1)].join("\n"));
  const args = ["batch", "-e", model, "--scenarios", "t.csv", "--out", "out.csv", "--jobs", String(jobs)];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_MEMORY, CLI, ...args], {
    cwd: folder,
    encoding: "utf8",
  });
  if (status !== 0 || /infeasible|unbounded/.test(stderr)) throw new Error(stderr);
  const measured = { seconds: (performance.now() - started) / 1000, megabytes: Number(stdout) / 1024 };
  console.log(
    `${count} scenarios, --jobs ${jobs}: ${measured.seconds.toFixed(1)} s, ${measured.megabytes.toFixed(0)} MB`,
  );
  return measured;
}

/** Uniform returns from Lehmer's generator, so that every run has the same. */
function returns(days: number): string {
  let state = 1;
  const next = (): string => (0.04 * ((state = (state * 48271) % 2147483647) / 2147483647 - 0.49)).toFixed(6);
  return Array.from({ length: days }, () => Array.from({ length: ASSETS }, next).join(",")).join("\n");
}

try {
  const cores = availableParallelism();
  if (flags.days > 0) {
    writeFileSync(join(folder, "returns.csv"), returns(flags.days + WINDOW));
    const [one, all] = [1, cores].map((jobs) => run(BACKTEST, flags.days, jobs));
    console.log(
      `a backtest of ${ASSETS} assets is ${(one.seconds / all.seconds).toFixed(2)} times as fast on ${cores} cores`,
    );
  }
  if (flags.scenarios > 0) {
    const [short, long] = [Math.ceil(flags.scenarios / 5), flags.scenarios].map((count) => run(SMALL, count, cores));
    console.log(`five times the scenarios take ${(long.megabytes / short.megabytes).toFixed(2)} times the peak memory`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
