import { openModel } from "../../api/open.js";
import { printableLines } from "../../report/text.js";
import type { Data, Model } from "../../types.js";
import { Files } from "../files.js";
import { readingOptions, readInput, type InputFlags, type ReadingFlags } from "../input.js";
import type { Terminal } from "../terminal.js";
import { withDataWarnings } from "./shared.js";

interface ExplainOptions extends ReadingFlags {
  readonly latex?: boolean;
}

export function explainText(model: Model, data: Data, flags: ExplainOptions): string {
  const { text, latex } = model.explain(data, readingOptions(flags));
  const displays = [latex.model, latex.cones].map((mathematics) => `\\[\n${mathematics.trim()}\n\\]`);
  return printableLines(`${flags.latex ? displays.join("\n\n") : text.trimEnd()}\n`);
}

export async function explainCommand(flags: InputFlags & ExplainOptions, terminal: Terminal): Promise<number> {
  const input = await readInput(flags, new Files(), terminal);
  const [text, warnings] = await withDataWarnings(input, () =>
    explainText(openModel(input.source, input.options), input.data, flags),
  );
  terminal.report(warnings);
  terminal.print(text);
  return 0;
}
