import { CompiledModel } from "../../api/compiled-model.js";
import { openModel } from "../../api/open.js";
import { isError, ModelError } from "../../diagnostics/diagnostic.js";
import { formatReading, readingOf, type Reading } from "../../report/reading.js";
import { counted, toJson } from "../../report/text.js";
import { Files } from "../files.js";
import { dataWarnings, readingOptions, readInput, type InputFlags, type ReadingFlags } from "../input.js";
import type { Terminal } from "../terminal.js";

interface CheckFlags extends InputFlags, ReadingFlags {
  readonly json?: boolean;
}

export async function checkCommand(flags: CheckFlags, terminal: Terminal): Promise<number> {
  const input = await readInput(flags, new Files(), terminal);
  const options = { ...input.options, ...readingOptions(flags) };
  const readings = new Map<string, Reading | undefined>();
  const open = (): CompiledModel =>
    openModel(input.source, options, (name, table) => readings.set(name, readingOf(name, table)));
  const found = CompiledModel.diagnose(open, input.data, options);
  const tables = [...readings.values()].filter((reading) => reading !== undefined);
  // How a table was read often explains a fault, so it is shown in either case.
  if (!flags.json) for (const reading of tables) terminal.print(formatReading(reading, terminal.style));
  const diagnostics = [...found, ...(await dataWarnings(input))];
  if (diagnostics.some(isError)) throw new ModelError(diagnostics);
  if (flags.json) terminal.print(toJson({ status: "ok", diagnostics, ...(tables.length > 0 && { tables }) }));
  else {
    terminal.report(diagnostics);
    terminal.print(
      `${terminal.style.green("ok")}${diagnostics.length > 0 ? `, with ${counted(diagnostics.length, "warning")}` : ""}\n`,
    );
  }
  return 0;
}
