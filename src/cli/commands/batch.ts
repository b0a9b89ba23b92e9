import { availableParallelism } from "node:os";
import { extensionOf } from "../../formats/data/path.js";
import { formatCount } from "../../report/text.js";
import { inOrder } from "../../worker/in-order.js";
import { journalOf, Output } from "../batch/output.js";
import { fingerprintOf, planBatch } from "../batch/plan.js";
import { rowSolver } from "../batch/rows.js";
import { isJsonLines, scenariosAfter, surveyScenarios } from "../batch/scenario-file.js";
import { Tally } from "../batch/tally.js";
import { EXIT, failUsage } from "../faults.js";
import { Files } from "../files.js";
import { readInput, type InputFlags } from "../input.js";
import { describeBatch, watch } from "../progress.js";
import { solverOptions, type SolverFlags } from "../solving.js";
import type { Terminal } from "../terminal.js";

interface BatchFlags extends InputFlags, SolverFlags {
  readonly scenarios: string;
  readonly out: string;
  readonly jobs?: number;
}

export async function batchCommand(flags: BatchFlags, terminal: Terminal): Promise<number> {
  const { scenarios, out, jobs = availableParallelism() } = flags;
  if (extensionOf(out) !== "csv" && !isJsonLines(out))
    failUsage(`--out takes a file that ends in .csv or .jsonl, but it is given "${out}"`);
  const files = new Files([out, journalOf(out)]);
  files.checkInput(scenarios);
  const input = await readInput(flags, files, terminal);
  const survey = await surveyScenarios(scenarios);
  const [plan, warnings] = planBatch(input, survey, await solverOptions(flags), files);
  terminal.report(warnings);

  const tally = new Tally(scenarios);
  const output = new Output(out, fingerprintOf(plan, survey), (row) => tally.add(row));
  const [earlier, total] = [output.count, survey.count];
  if (output.wasOutdated) terminal.note("the model, the data or a flag has changed, so the batch starts again");
  if (earlier > 0) terminal.note(`resuming after ${formatCount(earlier)} of ${formatCount(total)} scenarios`);

  const status = { delay: 0, text: (seconds: number): string => describeBatch(output.count, total, earlier, seconds) };
  try {
    await watch(terminal, status, async (signal) => {
      for await (const rows of inOrder(scenariosAfter(survey, earlier), rowSolver(plan, jobs), jobs, signal))
        output.add(rows);
    });
  } finally {
    output.close(output.count >= total);
  }
  terminal.report(tally.diagnostics());
  terminal.note(tally.summary(output.count, total));
  return output.count < total ? EXIT.stopped : tally.exitCode();
}
