import { isError, ModelError } from "../../diagnostics/diagnostic.js";
import { check } from "../../index.js";
import { counted, toJson } from "../../report/text.js";
import { Files } from "../files.js";
import { dataWarnings, readingOptions, readInput, type InputFlags, type ReadingFlags } from "../input.js";
import type { Terminal } from "../terminal.js";

interface CheckFlags extends InputFlags, ReadingFlags {
  readonly json?: boolean;
}

export async function checkCommand(flags: CheckFlags, terminal: Terminal): Promise<number> {
  const input = await readInput(flags, new Files(), terminal);
  const found = check(input.source, input.data, { ...input.options, ...readingOptions(flags) });
  const diagnostics = [...found, ...(await dataWarnings(input))];
  if (diagnostics.some(isError)) throw new ModelError(diagnostics);
  if (flags.json) terminal.print(toJson({ status: "ok", diagnostics }));
  else {
    terminal.report(diagnostics);
    terminal.print(
      `${terminal.style.green("ok")}${diagnostics.length > 0 ? `, with ${counted(diagnostics.length, "warning")}` : ""}\n`,
    );
  }
  return 0;
}
