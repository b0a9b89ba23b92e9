import { createHash } from "node:crypto";
import { availableParallelism, hostname } from "node:os";
import { resolve } from "node:path";
import { extensionOf } from "../../formats/data/path.js";
import { formatCount } from "../../report/text.js";
import { inOrder } from "../../worker/in-order.js";
import { optimizeOnlyHotCode } from "../batch/compiler.js";
import { journalOf, Output } from "../batch/output.js";
import { fingerprintOf, planBatch, type Plan } from "../batch/plan.js";
import { rowSolver, type Row } from "../batch/rows.js";
import { isJsonLines, scenariosAfter, surveyScenarios, type Survey } from "../batch/scenario-file.js";
import type { Line } from "../batch/scenario.js";
import { Tally } from "../batch/tally.js";
import { EXIT, failUsage } from "../faults.js";
import { Files } from "../files.js";
import { readInput, type InputFlags } from "../input.js";
import { describeBatch, watch } from "../progress.js";
import { addressOf, type Address } from "../queue/address.js";
import type { Submission } from "../queue/submit.js";
import { solverOptions, type SolverFlags } from "../solving.js";
import type { Terminal } from "../terminal.js";

interface BatchFlags extends InputFlags, SolverFlags {
  readonly scenarios: string;
  readonly out: string;
  readonly jobs?: number;
  readonly queue?: string;
}

/** Two batches that differ only in where they write must not take each other's jobs. */
async function openQueue(address: Address, plan: Plan, fingerprint: string, out: string): Promise<Submission> {
  const { Submission } = await import("../queue/submit.js");
  const identity = JSON.stringify([fingerprint, hostname(), resolve(out), plan.options.file, plan.layout.file]);
  return Submission.open(address, createHash("sha256").update(identity).digest("hex").slice(0, 32), plan);
}

/** Writes the rows that `solve` gives for the scenarios that an earlier run has not done, and gives the exit code. */
async function collect(
  survey: Survey,
  out: string,
  fingerprint: string,
  terminal: Terminal,
  solve: (lines: AsyncIterable<Line>, signal: AbortSignal) => AsyncIterable<Row[]>,
): Promise<number> {
  const tally = new Tally(survey.file);
  const output = new Output(out, fingerprint, (row) => tally.add(row));
  const [earlier, total] = [output.count, survey.count];
  if (output.wasOutdated) terminal.note("the model, the data or a flag has changed, so the batch starts again");
  if (earlier > 0) terminal.note(`resuming after ${formatCount(earlier)} of ${formatCount(total)} scenarios`);

  const status = { delay: 0, text: (seconds: number): string => describeBatch(output.count, total, earlier, seconds) };
  try {
    await watch(terminal, status, async (signal) => {
      for await (const rows of solve(scenariosAfter(survey, earlier), signal)) output.add(rows);
    });
  } finally {
    output.close(output.count >= total);
  }
  terminal.report(tally.diagnostics());
  terminal.note(tally.summary(output.count, total));
  return output.count < total ? EXIT.stopped : tally.exitCode();
}

export async function batchCommand(flags: BatchFlags, terminal: Terminal): Promise<number> {
  const { scenarios, out, jobs = availableParallelism() } = flags;
  if (extensionOf(out) !== "csv" && !isJsonLines(out))
    failUsage(`--out takes a file that ends in .csv or .jsonl, but it is given "${out}"`);
  const address = flags.queue === undefined ? undefined : addressOf(flags.queue);
  const files = new Files([out, journalOf(out)]);
  files.checkInput(scenarios);
  const input = await readInput(flags, files, terminal);
  const survey = await surveyScenarios(scenarios);
  const [plan, warnings] = planBatch(input, survey, await solverOptions(flags), files);
  const fingerprint = fingerprintOf(plan, survey);
  terminal.report(warnings);
  if (!address) {
    optimizeOnlyHotCode(jobs);
    return collect(survey, out, fingerprint, terminal, (lines, signal) =>
      inOrder(lines, rowSolver(plan, jobs), jobs, signal),
    );
  }

  const queue = await openQueue(address, plan, fingerprint, out);
  try {
    if (await queue.lacksWorkers()) terminal.note("no worker is running yet; start qcqp work with the same --queue");
    return await collect(survey, out, fingerprint, terminal, (lines, signal) =>
      queue.rows(lines, survey.count, signal),
    );
  } finally {
    await queue.close();
  }
}
