import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { renderResult } from "../../report/result.js";
import { toJson } from "../../report/text.js";
import type { Result } from "../../types.js";
import { diagnosticsOf, EXIT, failUsage } from "../faults.js";
import { extensionOf } from "../../formats/data/path.js";
import { Files, writeWhole } from "../files.js";
import { readInput, type InputFlags } from "../input.js";
import { solveWatched, type SolverFlags } from "../solving.js";
import type { Terminal } from "../terminal.js";
import { withDataWarnings } from "./shared.js";

interface SolveFlags extends InputFlags, SolverFlags {
  readonly json?: boolean;
  readonly full?: boolean;
  readonly out?: string;
}

/** A write that fails is reported beside the result, which is still printed. */
async function save(result: Result, file: string): Promise<Diagnostic[]> {
  try {
    writeWhole(
      file,
      extensionOf(file) === "json" ? toJson(result) : (await import("../../report/csv.js")).solutionCsv(result),
    );
    return [];
  } catch (fault) {
    return diagnosticsOf(fault);
  }
}

export async function solveCommand(flags: SolveFlags, terminal: Terminal): Promise<number> {
  const { out } = flags;
  if (out !== undefined && extensionOf(out) !== "csv" && extensionOf(out) !== "json") {
    failUsage(`--out takes a file that ends in .csv or .json, but it is given "${out}"`);
  }
  const input = await readInput(flags, new Files([out]), terminal);
  const [solved, warnings] = await withDataWarnings(input, () => solveWatched(input, input.data, flags, terminal));
  const result = { ...solved, diagnostics: [...warnings, ...solved.diagnostics] };
  const faults = out === undefined ? [] : await save(result, out);
  result.diagnostics.push(...faults);
  if (!flags.json) terminal.report(result.diagnostics);
  terminal.print(flags.json ? toJson(result) : renderResult(result, { style: terminal.style, isFull: flags.full }));
  return faults.length > 0 ? EXIT.error : EXIT[result.status];
}
