import { ModelError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { printableLines } from "../../report/text.js";
import { diagnosticsOf } from "../faults.js";
import { writeWhole } from "../files.js";
import { dataWarnings, type Input } from "../input.js";
import type { Terminal } from "../terminal.js";

/** The outcome of work on a model, with the warnings about its data. These join any fault too, which they often explain. */
export async function withDataWarnings<Value>(
  input: Input,
  work: () => Value | Promise<Value>,
): Promise<[Value, Diagnostic[]]> {
  const [outcome, found] = await Promise.allSettled([(async () => work())(), dataWarnings(input)]);
  const warnings = found.status === "fulfilled" ? found.value : [];
  if (outcome.status === "rejected") throw new ModelError([...diagnosticsOf(outcome.reason), ...warnings]);
  return [outcome.value, warnings];
}

/** The file that `--out` names, where `-` is standard output. */
export function fileOf(out: string | undefined): string | undefined {
  return out === "-" ? undefined : out;
}

export function deliver(text: string, file: string | undefined, terminal: Terminal): void {
  if (file === undefined) terminal.print(printableLines(text));
  else writeWhole(file, text);
}
