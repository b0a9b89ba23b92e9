import { openModel } from "../../api/open.js";
import { toJson } from "../../report/text.js";
import type { Data, Model } from "../../types.js";
import { failUsage } from "../faults.js";
import { extensionOf } from "../../formats/data/path.js";
import { Files } from "../files.js";
import { formatOf, readingOptions, readInput, type InputFlags, type ReadingFlags } from "../input.js";
import type { TARGETS } from "../options.js";
import type { Terminal } from "../terminal.js";
import { deliver, fileOf, withDataWarnings } from "./shared.js";

export type Target = (typeof TARGETS)[number];

interface EmitFlags extends InputFlags, ReadingFlags {
  readonly to?: Target;
  readonly out?: string;
}

export function targetOf(file: string): Target | undefined {
  const format = formatOf(file);
  return format !== "qcqp" ? format : extensionOf(file) === "json" ? "scs" : undefined;
}

export function emitText(model: Model, data: Data, target: Target, flags: ReadingFlags): string {
  const options = readingOptions(flags);
  return target === "scs" ? toJson(model.toScs(data, options)) : model.toFormat(target, data, options);
}

export async function emitCommand(flags: EmitFlags, terminal: Terminal): Promise<number> {
  const file = fileOf(flags.out);
  const target =
    flags.to ?? targetOf(file ?? "") ?? failUsage("emit needs a format", "add --to scs, mps, lp, cbf or sdpa");
  const input = await readInput(flags, new Files([file]), terminal);
  const [text, warnings] = await withDataWarnings(input, () =>
    emitText(openModel(input.source, input.options), input.data, target, flags),
  );
  terminal.report(warnings);
  deliver(text, file, terminal);
  return 0;
}
